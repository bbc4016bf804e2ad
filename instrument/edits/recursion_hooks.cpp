#include <clang/AST/Attr.h>
#include <clang/AST/ExprCXX.h>
#include <clang/AST/StmtCXX.h>

#include "analysis/call_cycles.hpp"
#include "analysis/context.hpp"
#include "analysis/evaluated.hpp"
#include "analysis/sweeps.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// Hooks the recursive calls of one function. The hook goes with the call, not at the function's start, so
/// that the leaves of a recursion, which are most of its calls, have none.
class FunctionHooks {
 public:
  FunctionHooks(const Unit& unit, CallCycles& cycles, const FunctionDecl& function)
      : unit_(unit), cycles_(cycles), function_(function) {}

  void run() {
    bool hooked = false;
    for (const Stmt* part : code_of(function_)) hooked = visit(part, hooked);
  }

 private:
  /// `hooked` says whether every path to `stmt` has passed a hook. Returns the same for the paths from it.
  bool visit(const Stmt* stmt, bool hooked) {
    if (stmt == nullptr || hooked || isa<LambdaExpr, UnaryExprOrTypeTraitExpr, CXXNoexceptExpr>(stmt))
      return hooked;
    if (is_real_loop(*stmt, unit_.context)) return visit_loop(*stmt);
    if (must_be_tail_call(*stmt)) return hook_function();
    if (cycles_.is_recursive(function_, *stmt)) return hook_call(*cast<Expr>(stmt));
    const auto* logic = dyn_cast<BinaryOperator>(stmt);
    const bool branches =
        isa<IfStmt, AbstractConditionalOperator, CXXTryStmt>(stmt) || (logic && logic->isLogicalOp());
    if (const auto* choice = dyn_cast<SwitchStmt>(stmt)) return visit_switch(*choice);
    for (const Stmt* child : stmt->children()) {
      const bool after = visit(child, hooked);
      if (!branches) hooked = after;
    }
    return hooked;
  }

  /// A recursive call is not cheap, so the body of this loop has its own hook.
  bool visit_loop(const Stmt& loop) {
    for (const Stmt* child : loop.children()) {
      if (child != round_of(loop).back()) visit(child, false);
    }
    return false;
  }

  /// A case label can be reached without the statements before it.
  bool visit_switch(const SwitchStmt& choice) {
    if (visit(choice.getInit(), false) || visit(choice.getCond(), false)) return true;
    for (const Stmt* child : choice.getBody()->children()) visit(child, false);
    return false;
  }

  static bool must_be_tail_call(const Stmt& stmt) {
    const auto* attributed = dyn_cast<AttributedStmt>(&stmt);
    return attributed != nullptr && hasSpecificAttr<MustTailAttr>(attributed->getAttrs());
  }

  /// Whether the call is `f(…)` in the source, and not a conversion, an operator or the `begin` of a loop.
  /// Nor is a hook worth writing out a macro such as `assert`.
  [[nodiscard]] bool is_written_out(const Expr& expr) const {
    const auto* call = dyn_cast<CallExpr>(&expr);
    if (call == nullptr || isa_and_nonnull<CXXConversionDecl>(call->getDirectCallee())) return false;
    if (const auto* op = dyn_cast<CXXOperatorCallExpr>(call); op && op->getOperator() != OO_Call)
      return false;
    const std::optional<TokenIndex> last = unit_.tokens.find(call->getEndLoc());
    return last && unit_.tokens.all()[*last].is(tok::r_paren) && call->getBeginLoc() != call->getEndLoc() &&
           call->getEndLoc().isFileID();
  }

  bool hook_call(const Expr& call) {
    if (is_written_out(call)) {
      unit_.edits.wrap(call.getSourceRange(), "(::recant::rt::hook(), ", ")");
      return true;
    }
    // Copies recurse only as deep as the data that they copy.
    const auto* construct = dyn_cast<CXXConstructExpr>(&call);
    if (construct == nullptr || !construct->getConstructor()->isCopyOrMoveConstructor())
      return hook_function();
    return llvm::any_of(call.children(), [&](const Stmt* child) { return visit(child, false); });
  }

  bool hook_function() {
    const Stmt* body = function_.getBody();
    if (const auto* attempt = dyn_cast<CXXTryStmt>(body)) body = attempt->getTryBlock();
    const auto* block = dyn_cast<CompoundStmt>(body);
    if (block != nullptr) unit_.edits.insert_after(block->getLBracLoc(), " ::recant::rt::hook();");
    return block != nullptr;
  }

  const Unit& unit_;
  CallCycles& cycles_;
  const FunctionDecl& function_;
};

class RecursionHooks : public Rule {
 public:
  RecursionHooks(const Unit& unit, CallGraph& graph) : unit_(unit), graph_(graph) {}

  void visit_decl(const Decl& decl, const Place& place) override {
    const auto* function = dyn_cast<FunctionDecl>(&decl);
    if (function == nullptr || !function->doesThisDeclarationHaveABody() || function->isImplicit()) return;
    if (!function->isDefaulted() && may_run_in_actor(function, place)) functions_.push_back(function);
  }

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    const auto* name = dyn_cast<DeclRefExpr>(&stmt);
    const auto* function = name ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr;
    if (function != nullptr && call_of(*name, place) == nullptr)
      address_taken_.insert(function->getCanonicalDecl());
  }

  void finish() override {
    CallCycles cycles(graph_, functions_, address_taken_);
    for (const FunctionDecl* function : functions_) FunctionHooks(unit_, cycles, *function).run();
  }

 private:
  const Unit& unit_;
  CallGraph& graph_;
  std::vector<const FunctionDecl*> functions_;
  llvm::DenseSet<const FunctionDecl*> address_taken_;
};

}  // namespace

std::unique_ptr<Rule> hook_recursion(const Unit& unit, CallGraph& graph) {
  return std::make_unique<RecursionHooks>(unit, graph);
}

}  // namespace recant::instrument
