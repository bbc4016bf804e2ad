#include "edits/library_exceptions.hpp"

#include <clang/AST/DeclTemplate.h>
#include <clang/AST/ExprCXX.h>
#include <llvm/Support/Path.h>

#include "edits/callees.hpp"
#include "edits/exception_copies.hpp"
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

class LibraryScan {
 public:
  explicit LibraryScan(const Unit& unit) : unit_(unit) {}

  std::vector<QualType> run() {
    for (const FunctionDecl* function : unit_.instantiations) scan_function(*function);
    scan_scope(*unit_.context.getTranslationUnitDecl());
    for (const CXXRecordDecl* record : classes_) {
      if (belongs_to_called_library(*record))
        types_.push_back(unit_.context.getTypeDeclType(cast<TypeDecl>(record)));
    }
    return std::move(types_);
  }

 private:
  void scan_scope(const DeclContext& scope) {
    for (const Decl* decl : scope.decls()) {
      if (const auto* space = dyn_cast<NamespaceDecl>(decl)) {
        // The runtime knows what the standard library throws outside its templates.
        if (!space->isStdNamespace() && !space->getName().starts_with("__")) scan_scope(*space);
      } else if (const auto* linkage = dyn_cast<LinkageSpecDecl>(decl)) {
        scan_scope(*linkage);
      } else if (const auto* record = dyn_cast<CXXRecordDecl>(decl)) {
        if (!record->isThisDeclarationADefinition() || record->isDependentContext()) continue;
        if (derives_from_standard_exception(*record)) classes_.push_back(record);
        scan_scope(*record);
      } else if (const auto* function = dyn_cast<FunctionDecl>(decl); function && function->isUsed(false)) {
        scan_function(*function);
      }
    }
  }

  void scan_function(const FunctionDecl& function) {
    if (function.isDependentContext() || is_in_recant(function)) return;
    if (!function.isDefined() && function.isUserProvided() && !function.isExternC()) {
      called_.insert(library_of(function));
      called_headers_.insert(file_of(function));
    }
    if (unit_.is_user(function) || !function.doesThisDeclarationHaveABody()) return;
    // libstdc++ makes this exception without throwing it.
    if (function.isInStdNamespace() && function.getIdentifier() &&
        function.getName() == "make_exception_ptr") {
      types_.push_back(function.getParamDecl(0)->getType());
    }
    for (const Stmt* part : code_of(function)) {
      for_each_below(part, [&](const Stmt& stmt) {
        const auto* thrown = dyn_cast<CXXThrowExpr>(&stmt);
        if (thrown != nullptr && thrown->getSubExpr() != nullptr)
          types_.push_back(thrown->getSubExpr()->getType());
        return true;
      });
    }
  }

  [[nodiscard]] StringRef file_of(const Decl& decl) const {
    return unit_.sources.getFilename(unit_.sources.getExpansionLoc(decl.getLocation()));
  }

  /// A library is taken to be a namespace or, in the global one, a folder of headers.
  [[nodiscard]] std::pair<const DeclContext*, StringRef> library_of(const Decl& decl) const {
    const DeclContext* space = decl.getDeclContext()->getEnclosingNamespaceContext();
    return {space, space->isTranslationUnit() ? llvm::sys::path::parent_path(file_of(decl)) : ""};
  }

  /// Registering a class whose library the program does not link would break the link. The user's own
  /// namespace may span targets, so there only the class's header is evidence enough.
  [[nodiscard]] bool belongs_to_called_library(const CXXRecordDecl& record) const {
    if (unit_.sources.isWrittenInMainFile(unit_.sources.getExpansionLoc(record.getLocation()))) return false;
    if (!called_.contains(library_of(record))) return false;
    const bool is_own_namespace = !unit_.is_user(record) && !library_of(record).first->isTranslationUnit();
    return is_own_namespace || called_headers_.contains(file_of(record)) ||
           !needs_its_library(unit_.context.getTypeDeclType(cast<TypeDecl>(&record)));
  }

  const Unit& unit_;
  std::vector<QualType> types_;
  std::vector<const CXXRecordDecl*> classes_;
  std::set<std::pair<const DeclContext*, StringRef>> called_;
  std::set<StringRef> called_headers_;
};

}  // namespace

std::vector<QualType> library_exceptions(const Unit& unit) { return LibraryScan(unit).run(); }

}  // namespace recant::instrument
