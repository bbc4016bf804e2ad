#include <clang/AST/ExprCXX.h>
#include <clang/AST/StmtCXX.h>

#include "analysis/context.hpp"
#include "edits/arguments.hpp"
#include "edits/io_functions.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

constexpr const char* settled = "::recant::rt::settled(RECANT_SITE, ";

/// As `std::ofstream(path)`, and not its default or move constructor.
bool opens_file(const CXXConstructExpr& construct) {
  const CXXRecordDecl* record = construct.getConstructor()->getParent();
  return record->isInStdNamespace() && record->getName().starts_with("basic_") &&
         record->getName().ends_with("fstream") && !construct.getConstructor()->isCopyOrMoveConstructor();
}

class IoCalls : public Rule {
 public:
  IoCalls(const Unit& unit, CallGraph& graph) : unit_(unit), receiving_(unit, graph) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    const auto* name = dyn_cast<DeclRefExpr>(&stmt);
    const FunctionDecl* function = name ? dyn_cast<FunctionDecl>(name->getDecl()) : callee_of(stmt);
    if (function == nullptr || (function->hasBody() && unit_.is_user(*function->getDefinition()))) return;
    if (name != nullptr) {
      visit_name(*name, *function, place);
      return;
    }
    const auto* construct = dyn_cast<CXXConstructExpr>(&stmt);
    const Io io = construct != nullptr && opens_file(*construct) ? Io::other : io_of(*function);
    if (io == Io::none || !may_run_in_actor(place.function, place) || !is_in_running_code(stmt, place))
      return;
    if (construct != nullptr) {
      settle_before_construction(*construct);
    } else {
      settle_before_call(cast<CallExpr>(stmt), io, place);
    }
  }

 private:
  void settle_before_call(const CallExpr& call, Io io, const Place& place) {
    const auto* loop = dyn_cast_or_null<CXXForRangeStmt>(place.parent());
    if (loop != nullptr && loop->getInc() == &call) return;  // not written
    if (io == Io::other && wrap_receiving_arguments(unit_, receiving_, arguments_of(call), settled)) return;
    const std::string settle = io == Io::input ? "settle_before_input" : "settle_before_io";
    unit_.edits.wrap(call.getSourceRange(), "(::recant::rt::" + settle + "(RECANT_SITE), ", ")");
  }

  /// A declaration cannot be wrapped, but its argument can.
  void settle_before_construction(const CXXConstructExpr& construct) {
    const SmallVector<const Expr*> arguments = arguments_of(construct);
    if (arguments.empty() || wrap_receiving_arguments(unit_, receiving_, arguments, settled)) return;
    if (const Expr* path = as_written(unit_, arguments.front()))
      unit_.edits.wrap(path->getSourceRange(), settled, ")");
  }

  /// Whoever is given `fclose`, as a `unique_ptr` is, calls it where the rewriter cannot.
  void visit_name(const DeclRefExpr& name, const FunctionDecl& function, const Place& place) {
    if (!function.isExternC() || function.isVariadic() || name.hadMultipleCandidates()) return;
    if (call_of(name, place) != nullptr || name.isNonOdrUse() == NOUR_Unevaluated) return;
    if (io_of(function) != Io::other && function.getName() != "fclose") return;
    const auto needs_the_function_itself = [](const Stmt* parent) {
      const auto* comparison = dyn_cast<BinaryOperator>(parent);
      return isa<SubstNonTypeTemplateParmExpr>(parent) ||
             (comparison != nullptr && comparison->isEqualityOp());
    };
    if (llvm::any_of(place.parents.take_back(3), needs_the_function_itself)) return;
    if (!may_run_in_actor(place.function, place) || !is_in_running_code(name, place)) return;
    unit_.edits.wrap(name.getSourceRange(), "RECANT_SETTLING(", ")");
  }

  const Unit& unit_;
  Receiving receiving_;
};

}  // namespace

std::unique_ptr<Rule> settle_io_calls(const Unit& unit, CallGraph& graph) {
  return std::make_unique<IoCalls>(unit, graph);
}

}  // namespace recant::instrument
