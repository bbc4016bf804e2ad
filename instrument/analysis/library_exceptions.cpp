#include "analysis/library_exceptions.hpp"

#include <clang/AST/DeclTemplate.h>
#include <clang/AST/ExprCXX.h>
#include <llvm/Support/Path.h>

#include "analysis/evaluated.hpp"
#include "analysis/exception_copies.hpp"
#include "source/api.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

bool derives_from_standard_exception(const CXXRecordDecl& record) {
  return llvm::any_of(record.bases(), [](const CXXBaseSpecifier& base) {
    const CXXRecordDecl* parent = base.getType()->getAsCXXRecordDecl();
    return parent != nullptr &&
           (is_standard_exception(base.getType()) || derives_from_standard_exception(*parent));
  });
}

/// Whether copying the class takes a symbol that only its library has.
bool needs_its_library(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr || !record->hasDefinition() || record->isInStdNamespace() ||
      is_standard_exception(type)) {
    return false;
  }
  const auto is_elsewhere = [](const CXXMethodDecl* method) {
    const auto* constructor = dyn_cast<CXXConstructorDecl>(method);
    const bool is_needed = method->isVirtual() || isa<CXXDestructorDecl>(method) ||
                           (constructor && constructor->isCopyConstructor());
    return is_needed && method->isUserProvided() && !method->isDefined() &&
           !method->getTemplateInstantiationPattern();
  };
  return llvm::any_of(record->methods(), is_elsewhere) ||
         llvm::any_of(record->bases(),
                      [](const CXXBaseSpecifier& base) { return needs_its_library(base.getType()); }) ||
         llvm::any_of(record->fields(),
                      [](const FieldDecl* field) { return needs_its_library(field->getType()); });
}

}  // namespace

void LibraryExceptions::reach(const Decl* decl) {
  if (decl != nullptr && reached_.insert(decl->getCanonicalDecl()).second) pending_.push_back(decl);
}

void LibraryExceptions::follow(const Stmt& stmt) {
  const auto* name = dyn_cast<DeclRefExpr>(&stmt);
  if (name != nullptr && name->isNonOdrUse() == NOUR_None) reach(name->getDecl());
  if (const auto* member = dyn_cast<MemberExpr>(&stmt)) reach(member->getMemberDecl());
  if (const auto* construct = dyn_cast<CXXConstructExpr>(&stmt)) reach(construct->getConstructor());
  if (const auto* inherited = dyn_cast<CXXInheritedCtorInitExpr>(&stmt)) reach(inherited->getConstructor());
}

void LibraryExceptions::scan(const Stmt* code) {
  for_each_below(code, [&](const Stmt& stmt) {
    follow(stmt);
    const auto* thrown = dyn_cast<CXXThrowExpr>(&stmt);
    if (thrown != nullptr && thrown->getSubExpr() != nullptr)
      types_.push_back(thrown->getSubExpr()->getType());
    return true;
  });
}

void LibraryExceptions::scan(const FunctionDecl& function) {
  if (!function.isDefined() && function.isUserProvided() && !function.isExternC()) {
    called_libraries_.insert(library_of(function));
    called_headers_.insert(file_of(function));
  }
  // Making an object makes all its virtual functions callable.
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&function)) {
    for (const CXXMethodDecl* method : constructor->getParent()->methods()) {
      if (method->isVirtual() && !method->isPureVirtual()) reach(method);
    }
  }
  // libstdc++ makes this exception without throwing it.
  if (function.isInStdNamespace() && function.getIdentifier() && function.getName() == "make_exception_ptr") {
    types_.push_back(function.getParamDecl(0)->getType());
  }
  for (const Stmt* part : code_of(function)) {
    if (!unit_.is_user(*function.getDefinition())) scan(part);
  }
}

std::vector<QualType> LibraryExceptions::find() {
  while (!pending_.empty()) {
    const Decl* decl = pending_.back();
    pending_.pop_back();
    if (const auto* function = dyn_cast<FunctionDecl>(decl); function && !function->isDependentContext())
      scan(*function);
    const auto* table = dyn_cast<VarDecl>(decl);
    if (table != nullptr && table->isFileVarDecl() && !unit_.is_user(*table))
      scan(table->getAnyInitializer());
  }
  add_classes_of_called_libraries(*unit_.context.getTranslationUnitDecl());
  return std::move(types_);
}

void LibraryExceptions::add_classes_of_called_libraries(const DeclContext& scope) {
  for (const Decl* decl : scope.decls()) {
    const auto* record = dyn_cast<CXXRecordDecl>(decl);
    if (record != nullptr && record->isThisDeclarationADefinition() && !record->isDependentContext()) {
      if (derives_from_standard_exception(*record) && belongs_to_called_library(*record)) {
        types_.push_back(unit_.context.getTypeDeclType(cast<TypeDecl>(record)));
      }
      add_classes_of_called_libraries(*record);
    } else if (const auto* space = dyn_cast<NamespaceDecl>(decl)) {
      // The runtime knows what the compiled part of the standard library throws.
      if (!space->isStdNamespace() && !space->getName().starts_with("__"))
        add_classes_of_called_libraries(*space);
    } else if (const auto* linkage = dyn_cast<LinkageSpecDecl>(decl)) {
      add_classes_of_called_libraries(*linkage);
    }
  }
}

/// The user's own namespace may span several targets, so there only the class's header shows that it is
/// linked.
bool LibraryExceptions::belongs_to_called_library(const CXXRecordDecl& record) const {
  if (unit_.sources.isWrittenInMainFile(unit_.sources.getExpansionLoc(record.getLocation()))) return false;
  if (is_in_recant(record) || !called_libraries_.contains(library_of(record))) return false;
  const bool is_own_namespace = !unit_.is_user(record) && !library_of(record).first->isTranslationUnit();
  return is_own_namespace || called_headers_.contains(file_of(record)) ||
         !needs_its_library(unit_.context.getTypeDeclType(cast<TypeDecl>(&record)));
}

StringRef LibraryExceptions::file_of(const Decl& decl) const {
  return unit_.sources.getFilename(unit_.sources.getExpansionLoc(decl.getLocation()));
}

LibraryExceptions::Library LibraryExceptions::library_of(const Decl& decl) const {
  const DeclContext* space = decl.getDeclContext()->getEnclosingNamespaceContext();
  return {space, space->isTranslationUnit() ? llvm::sys::path::parent_path(file_of(decl)) : ""};
}

}  // namespace recant::instrument
