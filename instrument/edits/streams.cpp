#include <clang/AST/ExprCXX.h>

#include "analysis/context.hpp"
#include "analysis/variables.hpp"
#include "edits/arguments.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

enum class StreamKind : std::uint8_t { none, in_memory, other };

StreamKind stream_kind(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr || !record->hasDefinition()) return StreamKind::none;
  const StringRef name = record->isInStdNamespace() ? record->getName() : "";
  if (name == "basic_ios" || name == "ios_base") return StreamKind::other;
  if (name.ends_with("stringstream") || name.ends_with("spanstream") || name == "basic_osyncstream") {
    return StreamKind::in_memory;
  }
  for (const CXXBaseSpecifier& base : record->bases()) {
    if (const StreamKind kind = stream_kind(base.getType()); kind != StreamKind::none) return kind;
  }
  return StreamKind::none;
}

/// A stream that may lead out of the actor.
bool is_stream(QualType type) { return stream_kind(type) == StreamKind::other; }

/// Of a type that std::cout has.
bool may_be_standard_output(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return record != nullptr && record->isInStdNamespace() &&
         llvm::is_contained({"basic_ostream", "basic_ios", "ios_base"}, record->getName());
}

bool is_file_pointer(QualType type, const ASTContext& context) {
  return type->isPointerType() && !context.getFILEType().isNull() &&
         context.hasSameType(type->getPointeeType(), context.getFILEType());
}

bool is_shift(const Expr& expr) {
  const auto* op = dyn_cast<CXXOperatorCallExpr>(&expr);
  return op != nullptr && (op->getOperator() == OO_LessLess || op->getOperator() == OO_GreaterGreater);
}

/// Output to these is held, whenever it is made.
bool is_standard_output(const Expr& expr) {
  const VarDecl* variable = variable_of(&expr);
  return variable != nullptr && (variable->isInStdNamespace() || variable->isExternC()) &&
         llvm::is_contained({"cout", "cerr", "clog", "stdout", "stderr"}, variable->getName());
}

/// These only look at flags, so there is nothing to wait for.
bool only_asks_state(const FunctionDecl& function) {
  if (isa<CXXConversionDecl, CXXDestructorDecl>(function) || function.getOverloadedOperator() == OO_Exclaim)
    return true;
  return function.getIdentifier() != nullptr &&
         llvm::is_contained({"good", "eof", "fail", "bad", "rdstate", "is_open", "gcount", "feof", "ferror"},
                            function.getName());
}

/// As in `std::move` or `push_back`, which take any type and know nothing of streams.
bool takes_anything(const FunctionDecl& function, unsigned parameter) {
  if (parameter >= function.getNumParams()) return true;
  const FunctionDecl* pattern = function.getTemplateInstantiationPattern();
  if (pattern == nullptr || pattern->param_empty()) return false;
  const ParmVarDecl* declared = pattern->getParamDecl(std::min(parameter, pattern->getNumParams() - 1));
  const QualType type = declared->getType().getNonPackExpansionType().getNonReferenceType();
  return type->isDependentType() && !type->getAs<TemplateSpecializationType>();
}

class Streams : public Rule {
 public:
  Streams(const Unit& unit, CallGraph& graph) : unit_(unit), receiving_(unit, graph) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    if (const auto* comparison = dyn_cast<BinaryOperator>(&stmt)) visit_comparison(*comparison, place);
    const FunctionDecl* callee = callee_of(stmt);
    if (callee == nullptr) return;
    const auto& call = cast<Expr>(stmt);
    if (only_asks_state(*callee)) {
      const SmallVector<const Expr*> arguments = arguments_of(call);
      if (!arguments.empty() && !isa<CXXDestructorDecl>(callee)) ask(*arguments.front(), place);
      return;
    }
    if (unit_.is_user(*callee) && !is_shift(call)) return;  // it has its own edits
    const SmallVector<const Expr*> arguments = arguments_of(call);
    const auto* method = dyn_cast<CXXMethodDecl>(callee);
    const bool has_object = method != nullptr && method->isInstance() && !isa<CXXConstructorDecl>(method);
    for (unsigned i = 0; i < arguments.size(); ++i) {
      const bool is_object = i == 0 && (has_object || is_shift(call));
      if (!is_stream_or_file(*arguments[i], is_object)) continue;
      if (!is_object && takes_anything(*callee, has_object ? i - 1 : i)) continue;
      if (may_run_in_actor(place.function, place) && is_in_running_code(stmt, place)) use(call, arguments, i);
    }
  }

 private:
  /// `&out == &std::cout` must hold for the actor's own stream too.
  void visit_comparison(const BinaryOperator& comparison, const Place& place) {
    const auto is_address = [](const Expr* side) {
      const QualType type = side->IgnoreParenImpCasts()->getType();
      return type->isPointerType() && may_be_standard_output(type->getPointeeType());
    };
    if (!comparison.isEqualityOp() || !is_address(comparison.getLHS()) || !is_address(comparison.getRHS()))
      return;
    ask(*comparison.getLHS(), place);
    ask(*comparison.getRHS(), place);
  }

  /// `asked` is a stream, or a pointer to one.
  void ask(const Expr& asked, const Place& place) {
    const QualType type = asked.IgnoreParenImpCasts()->getType();
    if (!may_be_standard_output(type->isPointerType() ? type->getPointeeType() : type)) return;
    if (asked.isImplicitCXXThis() || previous_link(asked) != nullptr || as_written(unit_, &asked) == nullptr)
      return;
    if (!may_run_in_actor(place.function, place) || !is_in_running_code(asked, place)) return;
    const std::string form = type->isPointerType() ? "stream_at" : "stream";
    unit_.edits.wrap(range_of(*asked.IgnoreImpCasts()), "::recant::rt::" + form + "(::recant::rt::Asking(), ",
                     ")");
  }

  [[nodiscard]] bool is_stream_or_file(const Expr& argument, bool is_object) const {
    const QualType type = argument.IgnoreParenImpCasts()->getType();
    if (is_object && type->isPointerType()) return is_stream(type->getPointeeType());
    return is_stream(type) || (!is_object && is_file_pointer(type, unit_.context));
  }

  /// For `out << a`, the stream `out`; otherwise null.
  static const Expr* previous_link(const Expr& stream) {
    const Expr* link = stream.IgnoreParenImpCasts();
    const Expr* left = is_shift(*link) ? cast<CallExpr>(link)->getArg(0) : nullptr;
    return left != nullptr && stream_kind(left->IgnoreParenImpCasts()->getType()) != StreamKind::none
               ? left
               : nullptr;
  }

  void use(const Expr& call, SmallVector<const Expr*> arguments, unsigned index) {
    const Expr* used = arguments[index];
    if (used->isImplicitCXXThis()) {
      unit_.edits.wrap(call.getSourceRange(), "(::recant::rt::stream(RECANT_SITE, *this), ", ")");
    } else if (previous_link(*used) == nullptr && as_written(unit_, used) != nullptr) {
      const QualType type = used->getType();
      const std::string form = is_file_pointer(type, unit_.context) ? "file"
                               : type->isPointerType()              ? "stream_at"
                                                                    : "stream";
      unit_.edits.wrap(range_of(*used->IgnoreImpCasts()), "::recant::rt::" + form + "(RECANT_SITE, ", ")");
    }
    arguments.erase(arguments.begin() + index);
    if (llvm::any_of(arguments, [&](const Expr* argument) { return receiving_.may_happen_in(argument); })) {
      use_again_after(arguments, used);
    }
  }

  void use_again_after(ArrayRef<const Expr*> arguments, const Expr* used) {
    while (const Expr* left = previous_link(*used)) used = left;
    const Expr& start = *used->IgnoreImpCasts();
    if (used->isDefaultArgument() || is_standard_output(start) || !can_repeat(start)) return;
    if (stream_kind(start.getType()) == StreamKind::in_memory) return;
    const bool by_arrow =
        start.getType()->isPointerType() && !is_file_pointer(start.getType(), unit_.context);
    const std::string text = start.isImplicitCXXThis() ? "this" : spelling_of(unit_, range_of(start));
    wrap_receiving_arguments(
        unit_, receiving_, arguments,
        "::recant::rt::then_use(RECANT_SITE, " + std::string(by_arrow ? "*" : "") + text + ", ");
  }

  /// For `pointer->close()` on a smart pointer, the pointer without its arrow.
  static SourceRange range_of(const Expr& expr) {
    const auto* op = dyn_cast<CXXOperatorCallExpr>(&expr);
    return op != nullptr && op->getOperator() == OO_Arrow ? range_of(*op->getArg(0)) : expr.getSourceRange();
  }

  bool can_repeat(const Expr& expr) { return !expr.HasSideEffects(unit_.context, false) && is_place(expr); }

  /// A variable, or a member or element of one.
  bool is_place(const Expr& expr) {
    const Expr* bare = expr.IgnoreParenImpCasts();
    if (isa<DeclRefExpr, CXXThisExpr, IntegerLiteral>(bare)) return true;
    const auto are_places = [&](auto&& parts) {
      return llvm::all_of(parts, [&](const Stmt* part) { return is_place(*cast<Expr>(part)); });
    };
    if (isa<MemberExpr, ArraySubscriptExpr, UnaryOperator>(bare)) return are_places(bare->children());
    const auto* call = dyn_cast<CallExpr>(bare);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    if (callee == nullptr || unit_.is_user(*callee)) return false;
    const bool looks_up =
        llvm::is_contained({OO_Star, OO_Arrow, OO_Subscript}, callee->getOverloadedOperator()) ||
        llvm::is_contained({"get", "at", "value"}, callee->getNameAsString());
    return looks_up && are_places(arguments_of(*call));
  }

  const Unit& unit_;
  Receiving receiving_;
};

}  // namespace

std::unique_ptr<Rule> watch_streams(const Unit& unit, CallGraph& graph) {
  return std::make_unique<Streams>(unit, graph);
}

}  // namespace recant::instrument
