#include "analysis/vocabulary.hpp"

#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

std::string qualified_name(const NamedDecl& decl) {
  std::string name = decl.getNameAsString();
  for (const DeclContext* scope = decl.getDeclContext(); scope; scope = scope->getParent()) {
    const auto* space = dyn_cast<NamespaceDecl>(scope);
    if (space && !space->isAnonymousNamespace() && !space->isInline())
      name.insert(0, space->getName().str() + "::");
  }
  return name;
}

}  // namespace

Provider provider_of(const Unit& unit, const Decl& decl) {
  if (unit.is_user(decl)) return Provider::user;
  if (is_standard(decl)) return Provider::standard;
  return is_in_recant(decl) ? Provider::recant : Provider::library;
}

bool is_standard(const Decl& decl) {
  const NamespaceDecl* outermost = nullptr;
  for (const DeclContext* scope = decl.getDeclContext(); scope; scope = scope->getParent()) {
    if (const auto* space = dyn_cast<NamespaceDecl>(scope)) outermost = space;
  }
  if (outermost)
    return is_one_of(identifier_of(*outermost), {"std", "__gnu_cxx", "__gnu_debug", "__cxxabiv1"});
  const auto* function = dyn_cast<FunctionDecl>(&decl);
  return function && identifier_of(*function).starts_with("__gthread");
}

StringRef identifier_of(const NamedDecl& decl) { return decl.getIdentifier() ? decl.getName() : StringRef(); }

StringRef standard_name(const NamedDecl* decl) {
  return decl && is_standard(*decl) ? identifier_of(*decl) : StringRef();
}

StringRef standard_name(QualType type) {
  return standard_name(type.getNonReferenceType()->getAsCXXRecordDecl());
}

StringRef c_name(const FunctionDecl* function) {
  return function && function->isExternC() ? identifier_of(*function) : StringRef();
}

bool is_one_of(StringRef name, std::initializer_list<StringRef> names) {
  return llvm::is_contained(names, name);
}

const CXXRecordDecl* class_of(QualType type) {
  const CXXRecordDecl* record = type.getNonReferenceType()->getAsCXXRecordDecl();
  return record ? record->getDefinition() : nullptr;
}

const CXXRecordDecl* class_of(const FunctionDecl& function) {
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  return method ? method->getParent() : nullptr;
}

const NamedDecl* find_member(const CXXRecordDecl& record, StringRef name) {
  if (!record.hasDefinition()) return nullptr;
  const auto found = record.lookup(&record.getASTContext().Idents.get(name));
  if (!found.empty()) return found.front();
  for (const CXXBaseSpecifier& base : record.bases()) {
    const CXXRecordDecl* parent = class_of(base.getType());
    if (const NamedDecl* member = parent ? find_member(*parent, name) : nullptr) return member;
  }
  return nullptr;
}

std::string quoted(const NamedDecl& decl) {
  const auto* record = dyn_cast<CXXRecordDecl>(decl.getDeclContext());
  if (record && record->isLambda()) return "a lambda";
  if (decl.getDeclContext()->isNamespace()) return "'" + qualified_name(decl) + "'";
  if (!record || !record->getIdentifier()) return "'" + decl.getNameAsString() + "'";
  const std::string owner = record->getName().str();
  if (isa<CXXConstructorDecl>(decl)) return "the constructor of '" + owner + "'";
  if (isa<CXXDestructorDecl>(decl)) return "the destructor of '" + owner + "'";
  return "'" + owner + "::" + decl.getNameAsString() + "'";
}

std::string quoted(QualType type, const ASTContext& context) {
  PrintingPolicy policy = context.getPrintingPolicy();
  policy.SuppressTagKeyword = true;
  policy.SuppressUnwrittenScope = true;
  policy.AnonymousTagLocations = false;
  return "'" + type.getNonReferenceType().getUnqualifiedType().getAsString(policy) + "'";
}

}  // namespace recant::instrument
