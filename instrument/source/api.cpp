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
      .Default(Api::none);
}

}  // namespace

bool is_api_name(DeclarationName name) { return api_named(name) != Api::none; }

Api api_of(const Decl* decl) {
  const auto* named = dyn_cast_or_null<NamedDecl>(decl);
  const FunctionDecl* function = named ? named->getUnderlyingDecl()->getAsFunction() : nullptr;
  const bool is_recants = function != nullptr && is_recant_namespace(function->getDeclContext());
  return is_recants ? api_named(function->getDeclName()) : Api::none;
}

Api api_of(const CallExpr& call) { return api_of(call.getDirectCallee()); }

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
