#include <clang/AST/DeclTemplate.h>
#include <clang/AST/ExprCXX.h>
#include <clang/AST/StmtCXX.h>
#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/SetVector.h>

#include "analysis/exception_copies.hpp"
#include "analysis/library_exceptions.hpp"
#include "analysis/type_names.hpp"
#include "edits/arguments.hpp"
#include "edits/rules.hpp"
#include "source/api.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

QualType bare_type(QualType type) {
  return type.getNonReferenceType().getCanonicalType().getUnqualifiedType();
}

/// A `throw` registers its own operand, which works for a type that has no name outside its function. What
/// libraries throw is registered by name at the end of the file.
class ThrownTypes : public Rule {
 public:
  explicit ThrownTypes(const Unit& unit) : unit_(unit) {}

  void visit_stmt(const Stmt& stmt, const Place& /*place*/) override {
    libraries_.follow(stmt);
    if (const auto* thrown = dyn_cast<CXXThrowExpr>(&stmt)) visit_throw(*thrown);
    if (const auto* call = dyn_cast<CallExpr>(&stmt)) visit_call(*call);
    const auto* handler = dyn_cast<CXXCatchStmt>(&stmt);
    if (handler != nullptr && handler->getExceptionDecl() != nullptr)
      caught_.insert(bare_type(handler->getCaughtType()));
  }

  void finish() override {
    if (!unit_.context.getLangOpts().RTTI) return;
    for (const auto& [where, site] : throws_) register_at_throw(site);
    for (const QualType type : libraries_.find()) register_unseen(bare_type(type));
    for (const QualType type : caught_) {
      if (type->isRecordType() && !is_in_main_file(type)) register_unseen(type);
    }
    if (!is_needed_) return;
    unit_.edits.append("#include <recant/rt/thrown.hpp>");
    for (const auto& [index, call] : llvm::enumerate(registrations_)) {
      unit_.edits.append("[[maybe_unused]] static const bool recant_carries_" + std::to_string(index + 1) +
                         " = " + call + ";");
    }
  }

 private:
  /// One `throw` in the source, with its type in each instantiation.
  struct Throw {
    SourceRange operand;
    llvm::SmallSetVector<QualType, 1> types;
    bool can_wrap = true;
  };

  void visit_throw(const CXXThrowExpr& thrown) {
    const Expr* operand = thrown.getSubExpr();
    if (operand == nullptr || operand->isInstantiationDependent()) return;
    Throw& site = throws_[thrown.getThrowLoc()];
    site.operand = operand->getSourceRange();
    site.types.insert(bare_type(operand->getType()));
    // No reference binds to a bit-field or to a member of a packed struct.
    site.can_wrap &= operand->getType()->isRecordType() || !isa<MemberExpr>(operand->IgnoreParenImpCasts());
  }

  /// Notes what is given to functions such as `std::throw_with_nested`.
  void visit_call(const CallExpr& call) {
    const FunctionDecl* callee = call.getDirectCallee();
    if (callee == nullptr || callee->getIdentifier() == nullptr || call.getNumArgs() == 0) return;
    const bool throws_argument = callee->getName().starts_with("throw_") ||
                                 callee->getName() == "make_exception_ptr" || api_of(callee) == Api::fail;
    if (!throws_argument || unit_.is_user(*callee)) return;
    if (const Expr* argument = as_written(unit_, call.getArg(0))) {
      handed_over_[bare_type(argument->getType())].push_back(argument->getSourceRange());
    }
  }

  [[nodiscard]] bool is_in_main_file(QualType type) const {
    return unit_.sources.isWrittenInMainFile(
        unit_.sources.getExpansionLoc(type->getAsTagDecl()->getLocation()));
  }

  void wrap(SourceRange operand, const std::string& form, const ExceptionCopy& copy) {
    const std::string arguments = copy.as_arguments();
    unit_.edits.wrap(operand, "::recant::rt::" + form + "(",
                     arguments.empty() ? ")" : ", " + arguments + ")");
    is_needed_ = true;
  }

  void register_at_throw(const Throw& site) {
    if (llvm::all_of(site.types, is_standard_exception)) return;
    std::vector<ExceptionCopy> copies;
    for (const QualType type : site.types) copies.push_back(judge_copy(unit_, type));
    const auto worst =
        llvm::max_element(copies, [](const auto& a, const auto& b) { return a.kind < b.kind; });
    const bool can_wrap = site.can_wrap && worst->kind != ExceptionCopy::Kind::impossible;
    if (can_wrap) wrap(site.operand, "carried", *worst);
    // The runtime keeps the first registration of a type, and those by name come first.
    for (const auto& [type, copy] : llvm::zip(site.types, copies)) {
      if (!can_wrap || copy.kind != worst->kind) register_by_name(type);
    }
  }

  bool register_by_name(QualType type) {
    const std::optional<std::string> name = name_at_end_of_file(unit_, type);
    if (!name) return false;
    const ExceptionCopy copy = judge_copy(unit_, type);
    if (copy.kind == ExceptionCopy::Kind::impossible || is_standard_exception(type)) return true;
    registrations_.insert("::recant::rt::carry<" + *name + ">(" + copy.as_arguments() + ")");
    is_needed_ = true;
    return true;
  }

  void register_unseen(QualType type) {
    if (type->isDependentType() || type->isIncompleteType() || is_standard_exception(type)) return;
    if (register_by_name(type)) return;
    const ExceptionCopy copy = judge_copy(unit_, type);
    if (copy.kind == ExceptionCopy::Kind::impossible) return;
    for (const SourceRange argument : handed_over_.lookup(type)) wrap(argument, "carried", copy);

    // As std::_Nested_exception<Local>.
    const auto* wrapper = dyn_cast_or_null<ClassTemplateSpecializationDecl>(type->getAsCXXRecordDecl());
    if (wrapper == nullptr || wrapper->getTemplateArgs().size() != 1) return;
    const TemplateArgument& wrapped = wrapper->getTemplateArgs()[0];
    const std::optional<std::string> name = name_at_end_of_file(unit_, *wrapper->getSpecializedTemplate());
    if (!name || wrapped.getKind() != TemplateArgument::Type) return;
    for (const SourceRange argument : handed_over_.lookup(bare_type(wrapped.getAsType()))) {
      wrap(argument, "carried_in<" + *name + ">", copy);
    }
  }

  const Unit& unit_;
  LibraryExceptions libraries_{unit_};  // NOLINT(bugprone-throw-keyword-missing): a finder
  llvm::MapVector<SourceLocation, Throw> throws_;
  llvm::SetVector<QualType> caught_;
  llvm::DenseMap<QualType, std::vector<SourceRange>> handed_over_;
  llvm::SetVector<std::string, std::vector<std::string>, std::set<std::string>> registrations_;
  bool is_needed_ = false;
};

}  // namespace

std::unique_ptr<Rule> register_thrown_types(const Unit& unit) { return std::make_unique<ThrownTypes>(unit); }

}  // namespace recant::instrument
