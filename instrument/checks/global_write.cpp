// Writing a trivially copyable global or an atomic: it does no damage, but it stays after a rollback.
#include "checks/global.hpp"

namespace recant::instrument {

Effects find_global_writes(Program& program, const clang::FunctionDecl& function) {
  Effects effects;
  for (GlobalChange& global : global_changes_in(program, function)) {
    if (!global.is_plain) continue;
    effects.push_back(
        {Severity::warning, global.change.site, global.change.where, "writes " + global.name,
         "and that is not undone by a rollback; write it in on_commit(), or in outside() if it should "
         "stay",
         std::move(global.notes)});
  }
  return effects;
}

}  // namespace recant::instrument
