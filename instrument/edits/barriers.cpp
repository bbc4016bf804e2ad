#include <clang/AST/StmtCXX.h>
#include <llvm/ADT/MapVector.h>

#include "analysis/context.hpp"
#include "analysis/kernels.hpp"
#include "analysis/stores.hpp"
#include "analysis/sweeps.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// A store without a barrier is undone all the same, so every doubt is decided against one.
class Barriers : public Rule {
 public:
  Barriers(const Unit& unit, CallGraph& graph) : unit_(unit), kernels_(unit, graph) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    if (place.function == nullptr || place.function->isDependentContext()) return;
    const std::optional<Store> store = as_store(stmt, unit_.context);
    if (!store) return;
    const StoreForm form = is_wanted(*store, stmt, place) ? store->form : StoreForm::none;
    const SourceRange range = store->target->getSourceRange();
    const auto [known, is_new] = stores_.insert({{range.getBegin(), range.getEnd()}, form});
    if (known->second != form) known->second = StoreForm::none;  // The instantiations disagree.
  }

  void finish() override {
    for (const auto& [range, form] : stores_) {
      if (form == StoreForm::none) continue;
      const std::string name = form == StoreForm::scalar  ? "stored"
                               : form == StoreForm::bytes ? "stored_bytes"
                                                          : "stored_text";
      unit_.edits.wrap({range.first, range.second}, "::recant::rt::" + name + "(", ")");
    }
  }

 private:
  bool is_wanted(const Store& store, const Stmt& stmt, const Place& place) {
    const FunctionDecl& function = *place.function;
    if (store.form == StoreForm::none || is_in_variable(*store.target) ||
        !may_run_in_actor(&function, place) || !is_in_running_code(stmt, place) ||
        !can_take_barriers(function))
      return false;
    if (stmt.getBeginLoc().isMacroID() || stmt.getEndLoc().isMacroID() ||
        store.target->getBeginLoc().isMacroID() || store.target->getEndLoc().isMacroID())
      return false;
    return !kernels_.contain(*store.target, function, innermost_loop(place));
  }

  /// A constructor writes to new memory. A pragma, such as `omp atomic`, may need a statement as it is.
  bool can_take_barriers(const FunctionDecl& function) {
    const auto [known, is_new] = functions_.try_emplace(&function);
    if (!is_new) return known->second;
    const Stmt* body = function.getBody();
    if (body == nullptr || isa<CoroutineBodyStmt>(body) || isa<CXXConstructorDecl>(function) ||
        function.isDefaulted())
      return false;
    const StringRef text = text_of(unit_, body->getSourceRange());
    return known->second = !text.contains("pragma") && !text.contains("_Pragma");
  }

  [[nodiscard]] const Stmt* innermost_loop(const Place& place) const {
    for (const Stmt* parent : llvm::reverse(place.parents)) {
      if (isa<LambdaExpr>(parent)) break;
      if (is_real_loop(*parent, unit_.context)) return parent;
    }
    return nullptr;
  }

  const Unit& unit_;
  Kernels kernels_;
  llvm::DenseMap<const FunctionDecl*, bool> functions_;
  llvm::MapVector<std::pair<SourceLocation, SourceLocation>, StoreForm> stores_;
};

}  // namespace

std::unique_ptr<Rule> add_write_barriers(const Unit& unit, CallGraph& graph) {
  return std::make_unique<Barriers>(unit, graph);
}

}  // namespace recant::instrument
