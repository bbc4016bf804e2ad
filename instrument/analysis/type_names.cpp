#include "analysis/type_names.hpp"

#include <clang/AST/DeclTemplate.h>
#include <clang/Sema/Lookup.h>
#include <llvm/ADT/StringExtras.h>

namespace recant::instrument {
namespace {

using namespace clang;
using Name = std::optional<std::string>;

/// The scope through which a member of `context` is named.
DeclContext* named_scope(DeclContext* context) {
  context = context->getRedeclContext();
  const auto* space = dyn_cast<NamespaceDecl>(context);
  const bool is_unwritten = space != nullptr && (space->isInline() || space->isAnonymousNamespace());
  return is_unwritten ? named_scope(context->getParent()) : context;
}

bool is_found_in(const Unit& unit, DeclContext* scope, const NamedDecl& decl) {
  LookupResult found(unit.sema, decl.getDeclName(), decl.getLocation(), Sema::LookupOrdinaryName);
  found.suppressDiagnostics();
  unit.sema.LookupQualifiedName(found, scope);
  return found.isSingleResult() && declaresSameEntity(found.getFoundDecl(), &decl);
}

bool add_arguments(const Unit& unit, ArrayRef<TemplateArgument> arguments, std::vector<std::string>& names) {
  for (const TemplateArgument& argument : arguments) {
    Name name;
    if (argument.getKind() == TemplateArgument::Pack) {
      if (add_arguments(unit, argument.getPackAsArray(), names)) continue;
    } else if (argument.getKind() == TemplateArgument::Type) {
      name = name_at_end_of_file(unit, argument.getAsType());
    } else if (argument.getKind() == TemplateArgument::Template) {
      const TemplateDecl* decl = argument.getAsTemplate().getAsTemplateDecl();
      if (decl != nullptr) name = name_at_end_of_file(unit, *decl);
    } else if (argument.getKind() == TemplateArgument::Integral) {
      const llvm::APSInt value = argument.getAsIntegral();
      const Name type =
          value.getBitWidth() <= 64 ? name_at_end_of_file(unit, argument.getIntegralType()) : Name();
      if (type)
        name =
            "static_cast<" + *type + ">(" + llvm::toString(value, 10) + (value.isSigned() ? "LL)" : "ULL)");
    }
    if (!name) return false;
    names.push_back(*name);
  }
  return true;
}

}  // namespace

Name name_at_end_of_file(const Unit& unit, const NamedDecl& decl) {
  if (const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&decl)) {
    const Name name = name_at_end_of_file(unit, *instance->getSpecializedTemplate());
    std::vector<std::string> arguments;
    if (!name || !add_arguments(unit, instance->getTemplateArgs().asArray(), arguments)) return std::nullopt;
    return *name + "<" + llvm::join(arguments, ", ") + ">";
  }
  const IdentifierInfo* identifier = decl.getIdentifier();
  if (identifier == nullptr || identifier->hasMacroDefinition() || decl.isDeprecated()) return std::nullopt;
  DeclContext* scope = named_scope(const_cast<NamedDecl&>(decl).getDeclContext());
  if (scope->isFunctionOrMethod() || (scope->isRecord() && decl.getAccess() != AS_public))
    return std::nullopt;
  const Name outer = scope->isTranslationUnit() ? "" : name_at_end_of_file(unit, *cast<NamedDecl>(scope));
  if (!outer || !is_found_in(unit, scope, decl)) return std::nullopt;
  return *outer + "::" + identifier->getName().str();
}

Name name_at_end_of_file(const Unit& unit, QualType type) {
  Name name;
  if (const TagDecl* tag = type->getAsTagDecl()) {
    name = name_at_end_of_file(unit, *tag);
  } else if (type->isPointerType()) {
    name = name_at_end_of_file(unit, type->getPointeeType());
    if (name) *name += "*";
  } else if (type->isNullPtrType()) {
    name = "decltype(nullptr)";
  } else if (const auto* builtin = type->getAs<BuiltinType>(); builtin && !builtin->isDependentType()) {
    // -Wpedantic objects to __int128.
    if (!type->isIntegerType() || unit.context.getIntWidth(type) <= 64) {
      name = builtin->getName(unit.context.getPrintingPolicy()).str();
    }
  }
  if (name && type.isConstQualified()) *name += " const";
  return type.isVolatileQualified() ? std::nullopt : name;
}

}  // namespace recant::instrument
