// The part of Changes that reads one function.
#include <llvm/ADT/DenseSet.h>

#include <set>
#include <tuple>

#include "analysis/change_kind.hpp"
#include "analysis/changes.hpp"
#include "analysis/copying.hpp"
#include "analysis/evaluated.hpp"
#include "analysis/signature.hpp"
#include "analysis/threading.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The type of the object that `operand` denotes or points to, before any conversion to a base.
QualType type_behind(const Expr& operand, bool is_pointer) {
  const QualType type = operand.IgnoreParenImpCasts()->getType();
  if (!is_pointer) return type;
  return type->isPointerType() || type->isArrayType() ? QualType(type->getPointeeOrArrayElementType(), 0)
                                                      : operand.getType()->getPointeeType();
}

QualType type_of_object(const Call& call) {
  return type_behind(*call.object, call.object->getType()->isPointerType());
}

/// Assigning to one of these assigns to what it stands for.
bool is_proxy(QualType type) {
  const StringRef name = standard_name(type);
  return name.ends_with("insert_iterator") || is_one_of(name, {"_Bit_reference", "reference"});
}

bool is_member_of_wrapper(const Call& call) {
  return call.callee && standard_name(class_of(*call.callee)) == "function";
}

const CallExpr* as_tie(const Expr& expression) {
  const auto* call = dyn_cast<CallExpr>(expression.IgnoreUnlessSpelledInSource());
  return call && standard_name(call->getDirectCallee()) == "tie" ? call : nullptr;
}

}  // namespace

/// Builds the summary of one function.
class Changes::Scan {
 public:
  Scan(Changes& changes, const FunctionDecl& function)
      : changes_(changes), origins_(changes.origins_), function_(function) {}

  Summary run() {
    origins_.enter(function_);
    for_each_evaluated(function_, [&](const Stmt& stmt) { scan_built_in(stmt); });
    for (const Call& call : changes_.graph_.calls_in(function_)) scan_call(call);
    return std::move(summary_);
  }

 private:
  void scan_built_in(const Stmt& stmt) {
    const auto* binary = dyn_cast<BinaryOperator>(&stmt);
    const auto* unary = dyn_cast<UnaryOperator>(&stmt);
    if (binary && binary->isAssignmentOp()) {
      add_write(*binary->getLHS(), *binary);
    } else if (unary && unary->isIncrementDecrementOp()) {
      add_write(*unary->getSubExpr(), *unary);
    } else if (const auto* atomic = dyn_cast<AtomicExpr>(&stmt)) {
      if (atomic->getOpAsString().contains("load")) return;
      add(Change::Kind::atomic, origins_.referent_of(*atomic->getPtr()), &stmt, atomic->getExprLoc());
    } else if (const auto* deletion = dyn_cast<CXXDeleteExpr>(&stmt)) {
      add(Change::Kind::release, origins_.referent_of(*deletion->getArgument()), &stmt,
          deletion->getExprLoc());
    } else if (const auto* made = dyn_cast<CXXNewExpr>(&stmt); made && made->getNumPlacementArgs() == 1) {
      const Origin place = origins_.referent_of(*made->getPlacementArg(0));
      add(kind_of_change(made->getAllocatedType()), place, &stmt, made->getExprLoc());
    }
  }

  void add_write(const Expr& target, const Expr& site) {
    const Origin origin = origins_.storage_of(target);
    // A class that copies itself by hand keeps its storage behind its pointers.
    const bool takes_storage = target.getType()->isPointerType() && origin.kind == Origin::Kind::object &&
                               own_copy_constructor(*cast<CXXRecordDecl>(origin.root));
    add(takes_storage ? Change::Kind::grow : kind_of_change(target.getType()), origin, &site,
        site.getExprLoc());
  }

  void scan_call(const Call& call) {
    if (locking_by(call) == Locking::once) return;  // Its body is process code.
    const bool is_recant = call.callee && changes_.graph_.provider(*call.callee) == Provider::recant;
    if (is_recant)
      return call.object && !message_index(call.callee) ? apply_signature(call) : scan_api_call(call);
    Functions bodies = call.is_virtual ? changes_.graph_.overriders_of(*call.callee) : wrapped_bodies(call);
    if (call.callee && !is_judged_by_signature(*call.callee)) bodies.push_back(call.callee);
    for (const FunctionDecl* body : bodies) apply_summary(*body, call);
    if (bodies.empty()) apply_signature(call);
  }

  void scan_api_call(const Call& call) {
    if (!message_index(call.callee) && !spawns(api_of(call.callee))) return;
    for (const Expr* value : call.arguments) {
      if (!value->isXValue() || is_plain_data(value->getType()) || value->getType().isConstQualified())
        continue;
      add(Change::Kind::release, origins_.storage_of(*value), call.site, call.where);
    }
  }

  void apply_summary(const FunctionDecl& callee, const Call& call) {
    for (const Change* change : changes_.seen_by_callers(callee)) {
      if (!Origins::is_given_to(callee, change->origin)) {
        pass_on(*change);
      } else if (const Origin origin = origins_.bind(change->origin, call); origin.root) {
        add(refined_kind(*change, call), origin, call.site, call.where, change);
      }
    }
  }

  /// A library's container is judged as a whole. Only the caller knows which kind of stream it hands over.
  std::optional<Change::Kind> refined_kind(const Change& change, const Call& call) {
    if (change.kind == Change::Kind::write && call.object && change.origin.kind == Origin::Kind::object &&
        own_copy_constructor(*cast<CXXRecordDecl>(change.origin.root)) &&
        changes_.graph_.provider(*call.callee) == Provider::library) {
      return kind_of_change(type_of_object(call), call.callee);
    }
    const auto* parameter = dyn_cast<ParmVarDecl>(change.origin.root);
    if (change.kind != Change::Kind::stream || !parameter) return change.kind;
    const Expr& argument = *call.arguments[parameter->getFunctionScopeIndex()];
    const QualType type = type_behind(argument, argument.getType()->isPointerType());
    return is_stream(type) ? kind_of_change(type) : change.kind;
  }

  void apply_signature(const Call& call) {
    const auto add_at_call = [&](std::optional<Change::Kind> kind, const Origin& origin) {
      add(kind, origin, call.site, call.where);
    };
    if (call.object && call.callee) apply_signature_to_object(call);
    for (const auto [index, argument] : llvm::enumerate(call.arguments)) {
      if (changes_argument(call, index)) {
        add_at_call(kind_of_change(type_behind(*argument, false)), origins_.storage_of(*argument));
      } else if (changes_pointee(call, index)) {
        add_at_call(kind_of_change(type_behind(*argument, true)), origins_.referent_of(*argument));
      } else if (copies_argument(call, index) && shares_ownership(argument->getType()) && is_kept(call)) {
        add_at_call(Change::Kind::share, origins_.storage_of(*argument));
      }
    }
    if (is_member_of_wrapper(call) && call.arguments.size() == 1)
      pass_on_captured_locals(*call.arguments.front());
  }

  /// Nobody can tell whether a std::function is called as actor code. The changes to captured locals are
  /// passed on all the same: if the caller of `run` owns those, a run-time check in the lambda decides.
  void pass_on_captured_locals(const Expr& callable) {
    for (const FunctionDecl* body : bodies_of(callable)) {
      for (const Change* change : changes_.seen_by_callers(*body)) {
        if (change->origin.variable() && !isa<ParmVarDecl>(change->origin.root)) pass_on(*change);
      }
    }
  }

  /// What a call of a local std::function runs.
  Functions wrapped_bodies(const Call& call) {
    if (!is_member_of_wrapper(call) || call.callee->getOverloadedOperator() != OO_Call) return {};
    const auto* name = dyn_cast<DeclRefExpr>(call.object->IgnoreParenImpCasts());
    const auto* variable = name ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
    if (!variable || !variable->isLocalVarDecl()) return {};
    const Expr* value = origins_.locals().assigned_before(*variable, name).value_or(variable->getInit());
    const Expr* callable = value ? value->IgnoreUnlessSpelledInSource() : nullptr;
    return isa_and_nonnull<LambdaExpr>(callable) ? bodies_of(*callable) : Functions();
  }

  void apply_signature_to_object(const Call& call) {
    const QualType type = type_of_object(call);
    if (changes_object(*call.callee)) {
      const Origin object = origins_.object_of(call);
      if (is_proxy(type) && call.callee->getOverloadedOperator() == OO_Equal && !call.callee->isImplicit()) {
        const bool inserts = standard_name(type).ends_with("iterator");
        return add(inserts ? Change::Kind::grow : Change::Kind::write, origins_.through(object), call.site,
                   call.where);
      }
      add(kind_of_change(type, call.callee), object, call.site, call.where);
      const CallExpr* tie = as_tie(*call.object);
      if (!tie) return;
      for (const Expr* target : tie->arguments()) add_write(*target, *cast<Expr>(call.site));
    } else if (is_standard(*call.callee) && standard_name(call.callee->getReturnType()) == "shared_ptr" &&
               !call.callee->getReturnType()->isReferenceType()) {
      add(Change::Kind::share, origins_.object_of(call), call.site, call.where);
    }
  }

  /// False for the construction of a view or a reference, which copies nothing.
  bool is_kept(const Call& call) {
    const QualType made = call.object ? type_of_object(call) : cast<Expr>(call.site)->getType();
    return shares_ownership(made);
  }

  bool shares_ownership(QualType type) {
    return llvm::any_of(origins_.references_in(type),
                        [](const SharedPart& part) { return part.kind == SharedPart::Kind::shared_owner; });
  }

  void add(std::optional<Change::Kind> kind, const Origin& origin, const Stmt* site, SourceLocation where,
           const Change* cause = nullptr) {
    if (!kind || !origin.root || origin.is_constant() || is_own_variable(origin)) return;
    const Change& change =
        changes_.changes_.emplace_back(Change{*kind, origin, &function_, site, where, cause});
    summary_.made.push_back(&change);
    pass_on(change);
  }

  void pass_on(const Change& change) {
    const Origin& origin = change.origin;
    if (origin.kind == Origin::Kind::process || is_own_variable(origin)) return;
    const bool is_new = Origins::is_given_to(function_, origin)
                            ? given_.emplace(origin.root, origin.depth, change.kind).second
                            : captured_.insert(&change).second;
    if (is_new) summary_.exported.push_back(&change);
  }

  [[nodiscard]] bool is_own_variable(const Origin& origin) const {
    if (origin.kind != Origin::Kind::local) return false;
    const VarDecl& variable = present(origin.variable(), "a local origin is a variable");
    if (variable.isInitCapture()) return true;
    if (variable.getDeclContext() != &function_) return false;
    return !isa<ParmVarDecl>(variable) || (origin.depth == 0 && !variable.getType()->isReferenceType());
  }

  Changes& changes_;
  Origins& origins_;
  const FunctionDecl& function_;
  Summary summary_;
  std::set<std::tuple<const Decl*, unsigned, Change::Kind>> given_;
  llvm::DenseSet<const Change*> captured_;
};

Changes::Summary Changes::scan(const FunctionDecl& function) { return Scan(*this, function).run(); }

}  // namespace recant::instrument
