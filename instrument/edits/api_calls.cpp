#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/MapVector.h>

#include "analysis/context.hpp"
#include "edits/rules.hpp"
#include "source/api.hpp"
#include "source/text.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// What the user would call the actor that runs `callable`; empty if it has no name.
std::string actor_name(const Expr& callable) {
  const Expr* bare = callable.IgnoreParenCasts();
  if (const auto* address = dyn_cast<UnaryOperator>(bare)) bare = address->getSubExpr()->IgnoreParenCasts();
  const auto* name = dyn_cast<DeclRefExpr>(bare);
  const ValueDecl* named = name ? name->getDecl() : nullptr;
  if (const auto* method = dyn_cast_or_null<CXXMethodDecl>(named)) {
    return method->getParent()->getNameAsString() + "::" + method->getNameAsString();
  }
  if (isa_and_nonnull<FunctionDecl>(named)) return named->getNameAsString();
  const CXXRecordDecl* functor = bare->getType()->getAsCXXRecordDecl();
  if (functor == nullptr || functor->isInStdNamespace()) return "";
  if (!functor->isLambda()) return functor->getNameAsString();
  return named != nullptr && !isa<ParmVarDecl>(named) ? named->getNameAsString() : "";
}

std::string actor_name(Api api, const CallExpr& call) {
  if (!starts_actor(api)) return "";
  const unsigned callable = actor_index(*call.getDirectCallee());
  return callable < call.getNumArgs() ? actor_name(*call.getArg(callable)) : "";
}

/// The test by which rt::api_or tells an API call from a call of another function with the same name.
bool starts_with_api_type(const CallExpr& call) {
  if (call.getNumArgs() == 0) return false;
  const QualType type = call.getArg(0)->IgnoreUnlessSpelledInSource()->getType();
  return is_recant_class(type, "Pid") || is_recant_class(type, "Checkpoint");
}

class ApiCalls : public Rule {
 public:
  explicit ApiCalls(const Unit& unit) : unit_(unit) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    if (const auto* name = dyn_cast<DeclRefExpr>(&stmt)) visit_resolved(*name, place);
    if (const auto* name = dyn_cast<UnresolvedLookupExpr>(&stmt)) visit_dependent(*name, place);
  }

  void finish() override {
    for (const auto& [where, use] : uses_) {
      if (use.means_api && use.other != nullptr) {
        rewrite_mixed(use);
      } else if (use.means_api || (use.may_mean_api && use.other == nullptr)) {
        rewrite(use);
      }
    }
    for (const FunctionDecl* function : unit_.instantiations) {
      if (!unit_.is_user(*function) && !is_in_recant(*function)) refuse_calls_in_library(*function);
    }
  }

 private:
  /// One name in the source, with what it turned out to be in each instantiation.
  struct Use {
    SourceRange range;  ///< With its qualifier, without template arguments.
    std::string name;
    std::optional<std::string> actor;
    bool means_api = false;
    bool may_mean_api = false;  ///< In a template, where only API functions are in sight.
    const FunctionDecl* other = nullptr;
    bool first_argument_decides = true;
  };

  template <class Name>
  Use& use_of(const Name& name) {
    Use& use = uses_[name.getNameInfo().getLoc()];
    use.range = {name.getBeginLoc(), name.getNameInfo().getLoc()};
    use.name = name.getNameInfo().getAsString();
    return use;
  }

  void visit_resolved(const DeclRefExpr& name, const Place& place) {
    const auto* function = dyn_cast<FunctionDecl>(name.getDecl());
    if (function == nullptr || isa<CXXMethodDecl>(function) || name.isNonOdrUse() == NOUR_Unevaluated) return;
    const Api api = api_of(function);
    if (api == Api::none && !is_api_name(function->getDeclName())) return;
    const CallExpr* call = call_of(name, place);
    if (call == nullptr) {
      if (api != Api::none) rewrite_address(name, api, place);
      return;
    }
    Use& use = use_of(name);
    use.first_argument_decides &=
        !name.hasExplicitTemplateArgs() && starts_with_api_type(*call) == (api != Api::none);
    if (api == Api::none) {
      use.other = function;
      return;
    }
    use.means_api = true;
    const std::string actor = actor_name(api, *call);
    use.actor = use.actor.value_or(actor) == actor ? actor : "";
  }

  /// A template that Clang never instantiates may still be used in a branch that only GCC takes.
  void visit_dependent(const UnresolvedLookupExpr& name, const Place& place) {
    if (!is_api_name(name.getName()) || name.getNumDecls() == 0) return;
    if (call_of(name, place) == nullptr || !is_in_running_code(name, place)) return;
    if (llvm::all_of(name.decls(), [](const NamedDecl* decl) { return api_of(decl) != Api::none; })) {
      use_of(name).may_mean_api = true;
    }
  }

  void rewrite(const Use& use) {
    const std::string actor = use.actor.value_or("");
    const std::string named = actor.empty() ? "" : "named(" + string_literal(actor) + ").";
    unit_.edits.replace(use.range, "RECANT_HERE." + named + use.name);
  }

  void rewrite_mixed(const Use& use) {
    if (use.first_argument_decides) {
      unit_.edits.wrap(use.range, "RECANT_API_OR(" + use.name + ", ", ")");
      return;
    }
    unit_.reporter.report(
        {.where = use.range.getEnd(),
         .text = "cannot rewrite this call: it is to 'recant::" + use.name +
                 "' in one instantiation and to another function in another; choose with 'if constexpr', or "
                 "rename the other",
         .notes = {{use.other->getLocation(), "the other function is declared here"}}});
  }

  /// A library's template can find the API by argument-dependent lookup.
  void refuse_calls_in_library(const FunctionDecl& function) {
    for_each_below(function.getBody(), [&](const Stmt& stmt) {
      if (isa<SubstNonTypeTemplateParmExpr>(stmt)) return false;
      const auto* name = dyn_cast<DeclRefExpr>(&stmt);
      if (name == nullptr || api_of(name->getDecl()) == Api::none || name->isNonOdrUse()) return true;
      unit_.reporter.report(
          {.where = name->getLocation(),
           .text = "cannot rewrite this use of 'recant::" + name->getNameInfo().getAsString() +
                   "' in a system header; include <recant/actor.hpp> there, or name its "
                   "folder with -I",
           .notes = {{function.getPointOfInstantiation(), "instantiated from here"}}});
      return true;
    });
  }

  void rewrite_address(const DeclRefExpr& name, Api api, const Place& place) {
    // An instantiation repeats its template argument, which is rewritten where it was written.
    const auto is_substituted = [](const Stmt* parent) { return isa<SubstNonTypeTemplateParmExpr>(parent); };
    if (llvm::any_of(place.parents, is_substituted)) return;
    const std::string recording = "RECANT_RECORDING(" + name.getNameInfo().getAsString() + ")";
    const bool is_overloaded =
        llvm::is_contained({Api::receive, Api::rollback, Api::ask, Api::supervise}, api);
    const bool is_deduced =
        name.getDecl()->getAsFunction()->getPrimaryTemplate() && !name.hasExplicitTemplateArgs();
    if (!is_overloaded && !is_deduced) {
      unit_.edits.wrap(name.getSourceRange(), "::recant::rt::function_like(", ", " + recording + ")");
      return;
    }
    const auto* address = dyn_cast_or_null<UnaryOperator>(place.parent());
    const SourceRange whole = address ? address->getSourceRange() : name.getSourceRange();
    unit_.edits.replace(whole, "::recant::rt::overloads(" + recording + ")");
  }

  const Unit& unit_;
  llvm::MapVector<SourceLocation, Use> uses_;
};

}  // namespace

std::unique_ptr<Rule> rewrite_api_calls(const Unit& unit) { return std::make_unique<ApiCalls>(unit); }

}  // namespace recant::instrument
