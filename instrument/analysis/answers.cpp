#include "analysis/answers.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/evaluated.hpp"
#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The type of the callable that a clause runs for a message. Null for `after`.
QualType handler_type(QualType clause) {
  const CXXRecordDecl* record = class_of(clause);
  if (record == nullptr || !is_in_recant(*record)) return clause;
  return identifier_of(*record) == "When" ? type_arguments(*record).back() : QualType();
}

void add_result(QualType signature, const FunctionDecl* handler, const Expr& clause,
                std::vector<HandlerResult>& out) {
  const auto* function = signature->getAs<FunctionProtoType>();
  if (function == nullptr || function->getNumParams() == 0 || function->getReturnType()->isVoidType() ||
      is_recant_class(function->getParamType(0).getNonReferenceType(), "Request"))
    return;
  const QualType type = function->getReturnType().getNonReferenceType().getUnqualifiedType();
  if (handler == nullptr) return out.push_back({type, &clause, nullptr});
  for_each_evaluated(*handler, [&](const Stmt& stmt) {
    const auto* exit = dyn_cast<ReturnStmt>(&stmt);
    if (exit != nullptr && exit->getRetValue() != nullptr)
      out.push_back({type, exit->getRetValue(), handler});
  });
}

/// Those that another file defines, which `call_operators` leaves out.
void add_declared_results(const CXXRecordDecl& record, const Expr& clause, std::vector<HandlerResult>& out) {
  for (const CXXMethodDecl* method : record.methods()) {
    if (method->getOverloadedOperator() == OO_Call && !method->hasBody())
      add_result(method->getType(), nullptr, clause, out);
  }
}

}  // namespace

std::vector<HandlerResult> results_of_handlers(const Call& serve) {
  std::vector<HandlerResult> results;
  for (const Expr* clause : serve.arguments) {
    const QualType type = handler_type(clause->getType());
    if (type.isNull()) continue;
    if (const CXXRecordDecl* record = class_of(type)) {
      for (const FunctionDecl* body : call_operators(*record))
        add_result(body->getType(), is_standard(*record) ? nullptr : body, *clause, results);
      add_declared_results(*record, *clause, results);
      continue;
    }
    const Functions bodies = type == clause->getType() ? bodies_of(*clause) : Functions();
    add_result(type->isPointerType() ? type->getPointeeType() : type,
               bodies.size() == 1 ? bodies.front() : nullptr, *clause, results);
  }
  return results;
}

}  // namespace recant::instrument
