#include <clang/AST/ExprCXX.h>

#include "analysis/context.hpp"
#include "edits/arguments.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

bool is_resource_pointer(QualType type) {
  const CXXRecordDecl* record = type->getPointeeCXXRecordDecl();
  if (record == nullptr || !type->isPointerType() || type->getPointeeType().isConstQualified()) return false;
  return record->getName() == "memory_resource" &&
         record->getQualifiedNameAsString() == "std::pmr::memory_resource";
}

/// Also a pointer to a derived class, which a forwarding function such as `make_unique` passes on as it is.
bool points_to_resource(QualType type, const ASTContext& context) {
  const CXXRecordDecl* record = type->isPointerType() ? type->getPointeeCXXRecordDecl() : nullptr;
  if (record == nullptr || !record->hasDefinition() || type->getPointeeType().isConstQualified())
    return false;
  return is_resource_pointer(type) || llvm::any_of(record->bases(), [&](const CXXBaseSpecifier& base) {
           return points_to_resource(context.getPointerType(base.getType()), context);
         });
}

class Resources : public Rule {
 public:
  explicit Resources(const Unit& unit) : unit_(unit) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    const FunctionDecl* callee = callee_of(stmt);
    if (callee == nullptr || unit_.is_user(*callee)) return;
    const auto* member_call = dyn_cast<CXXMemberCallExpr>(&stmt);
    for (const Expr* argument : arguments_of(cast<Expr>(stmt))) {
      if (member_call != nullptr && argument == member_call->getImplicitObjectArgument()) continue;
      const Expr* written = as_written(unit_, argument);
      if (written == nullptr || !points_to_resource(written->IgnoreImpCasts()->getType(), unit_.context))
        continue;
      if (!may_run_in_actor(place.function, place) || !is_in_running_code(stmt, place)) continue;
      if (unit_.reporter.is_allowed(written->getBeginLoc())) continue;
      unit_.edits.wrap(written->getSourceRange(),
                       "::recant::rt::resource<::std::pmr::memory_resource>(RECANT_SITE, ", ")");
    }
  }

 private:
  const Unit& unit_;
};

}  // namespace

std::unique_ptr<Rule> watch_resources(const Unit& unit) { return std::make_unique<Resources>(unit); }

}  // namespace recant::instrument
