// Changing a global that owns storage: what it takes comes from the actor's heap, which a rollback puts back.
#include "checks/global.hpp"

namespace recant::instrument {

Effects find_global_changes(Program& program, const clang::FunctionDecl& function) {
  Effects effects;
  for (GlobalChange& global : global_changes_in(program, function)) {
    if (global.is_plain) continue;
    const Change& change = global.change;
    Effect effect{
        Severity::error,
        change.site,
        change.where,
        "changes " + global.name,
        "and a rollback cannot undo that; do this in outside(), or in on_commit() if it should wait until "
        "it is final",
        std::move(global.notes)};
    if (change.kind == Change::Kind::share) {
      effect.action = "copies a shared_ptr from " + global.name;
      effect.advice =
          "and a rollback cannot undo the count of its owners; take a reference, or use it in "
          "outside() or on_commit()";
    } else if (is_left_to_callback(change)) {
      effect.severity = Severity::warning;
      effect.action = "lets a callback change " + global.name;
      effect.advice = "and a rollback cannot undo that; pass it as const, or call the callback in outside()";
    }
    effects.push_back(std::move(effect));
  }
  return effects;
}

}  // namespace recant::instrument
