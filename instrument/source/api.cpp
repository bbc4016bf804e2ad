#include "source/api.hpp"

#include <clang/AST/DeclCXX.h>
#include <llvm/ADT/StringSwitch.h>

namespace recant::instrument {
namespace {

using namespace clang;

bool is_recant_namespace(const DeclContext* context) {
  while (context->isInlineNamespace()) context = context->getParent();
  const auto* space = dyn_cast<NamespaceDecl>(context);
  return space != nullptr && space->getName() == "recant" &&
         space->getParent()->getRedeclContext()->isTranslationUnit();
}

Api api_named(DeclarationName name) {
  if (name.getAsIdentifierInfo() == nullptr) return Api::none;
  return llvm::StringSwitch<Api>(name.getAsIdentifierInfo()->getName())
      .Case("run", Api::run)
      .Case("spawn", Api::spawn)
      .Case("spawn_on", Api::spawn_on)
      .Case("send", Api::send)
      .Case("receive", Api::receive)
      .Case("sleep_for", Api::sleep_for)
      .Case("watch", Api::watch)
      .Case("quit", Api::quit)
      .Case("check", Api::check)
      .Case("commit", Api::commit)
      .Case("rollback", Api::rollback)
      .Case("on_commit", Api::on_commit)
      .Case("settle", Api::settle)
      .Case("outside", Api::outside)
      .Case("ask", Api::ask)
      .Case("ask_later", Api::ask_later)
      .Case("serve", Api::serve)
      .Case("send_after", Api::send_after)
      .Case("send_every", Api::send_every)
      .Case("stop", Api::stop)
      .Case("supervise", Api::supervise)
      .Default(Api::none);
}

Api api_of_member(const CXXMethodDecl& method) {
  const CXXRecordDecl& record = *method.getParent();
  if (method.getIdentifier() == nullptr || !is_recant_namespace(record.getDeclContext())) return Api::none;
  const StringRef name = method.getName();
  if (record.getName() == "Pending") return name == "get" ? Api::get : Api::none;
  if (record.getName() != "Request") return Api::none;
  return name == "reply" ? Api::reply : name == "fail" ? Api::fail : Api::none;
}

}  // namespace

bool is_api_name(DeclarationName name) { return api_named(name) != Api::none; }

Api api_of(const Decl* decl) {
  const auto* named = dyn_cast_or_null<NamedDecl>(decl);
  const FunctionDecl* function = named ? named->getUnderlyingDecl()->getAsFunction() : nullptr;
  if (const auto* method = dyn_cast_or_null<CXXMethodDecl>(function)) return api_of_member(*method);
  const bool is_recants = function != nullptr && is_recant_namespace(function->getDeclContext());
  return is_recants ? api_named(function->getDeclName()) : Api::none;
}

Api api_of(const CallExpr& call) { return api_of(call.getDirectCallee()); }

bool spawns(Api api) { return api == Api::spawn || api == Api::spawn_on || api == Api::supervise; }

bool receives(Api api) { return takes_clauses(api) || api == Api::ask || api == Api::get; }

std::optional<unsigned> message_index(const FunctionDecl* callee) {
  switch (api_of(callee)) {
    case Api::reply:
      return callee->getPrimaryTemplate() != nullptr ? std::optional(0U) : std::nullopt;
    case Api::send:
    case Api::ask:
    case Api::ask_later:
      return 1;
    case Api::send_after:
    case Api::send_every:
      return 2;
    default:
      return std::nullopt;
  }
}

unsigned actor_index(const FunctionDecl& callee) {
  const Api api = api_of(&callee);
  const bool has_limit =
      api == Api::supervise && is_recant_class(callee.getParamDecl(0)->getType(), "Restarts");
  return api == Api::spawn_on || has_limit ? 1 : 0;
}

bool is_in_recant(const Decl& decl) {
  for (const DeclContext* context = decl.getDeclContext(); context; context = context->getParent()) {
    if (is_recant_namespace(context)) return true;
  }
  return false;
}

bool is_recant_class(QualType type, StringRef name) {
  const CXXRecordDecl* record = type.isNull() ? nullptr : type->getAsCXXRecordDecl();
  return record != nullptr && record->getName() == name && is_recant_namespace(record->getDeclContext());
}

}  // namespace recant::instrument
