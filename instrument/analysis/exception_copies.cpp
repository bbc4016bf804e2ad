#include "analysis/exception_copies.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "source/text.hpp"

namespace recant::instrument {
namespace {

using namespace clang;
using CopyKind = ExceptionCopy::Kind;

ExceptionCopy worse(ExceptionCopy a, ExceptionCopy b) {
  return b.kind > a.kind ? std::move(b) : std::move(a);
}

class CopyJudge {
 public:
  explicit CopyJudge(const Unit& unit) : unit_(unit) {}

  /// `hidden`: the value lies behind a container, where the runtime cannot look.
  ExceptionCopy judge(QualType type, const std::string& field, bool hidden) {
    type = unit_.context.getBaseElementType(type);
    const ExceptionCopy shares{hidden ? CopyKind::indirect : CopyKind::direct, field};
    if ((type->isPointerType() && !type->isFunctionPointerType()) || type->isReferenceType()) return shares;
    CXXRecordDecl* record = type->getAsCXXRecordDecl();
    if (record == nullptr || !record->hasDefinition() || !seen_.insert({record, hidden}).second) return {};
    record = record->getDefinition();
    if (is_one_of(identifier_of(*record), {"shared_ptr", "weak_ptr", "intrusive_ptr", "exception_ptr"}))
      return shares;
    if (is_self_contained(*record)) return {};
    if (is_one_of(standard_name(record), {"function", "any"})) return {CopyKind::indirect, field};

    const CXXConstructorDecl* copy = unit_.sema.LookupCopyingConstructor(record, Qualifiers::Const);
    if (copy == nullptr || copy->isDeleted()) return {CopyKind::impossible, field};
    if (holds_arguments_inline(*record)) return judge_arguments(*record, field, hidden);
    if (is_container(*record)) return judge_arguments(*record, field, true);
    ExceptionCopy members = judge_members(*record, field, hidden, copy->isUserProvided());
    // Its author knows how to copy it. It may still count references, which the runtime can find out.
    if (copy->isUserProvided() && members.kind == CopyKind::impossible) members = {};
    return copy->isUserProvided() && !hidden ? worse(members, shares) : members;
  }

 private:
  /// These point only to static data, or the runtime copies what they point to.
  static bool is_self_contained(const CXXRecordDecl& record) {
    return is_standard_exception(record.getASTContext().getTypeDeclType(cast<TypeDecl>(&record))) ||
           (is_one_of(standard_name(&record), {"nested_exception", "error_code", "error_condition", "path",
                                               "source_location", "type_index", "locale"}));
  }

  static bool holds_arguments_inline(const CXXRecordDecl& record) {
    return is_one_of(standard_name(&record), {"optional", "variant", "expected", "tuple", "pair", "array"});
  }

  [[nodiscard]] bool is_container(const CXXRecordDecl& record) const {
    const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
    if (instance == nullptr || unit_.is_user(record)) return false;
    const auto declares = [&](StringRef name) {
      return !record.lookup(&unit_.context.Idents.get(name)).empty();
    };
    return declares("allocator_type");
  }

  ExceptionCopy judge_arguments(const CXXRecordDecl& record, const std::string& field, bool hidden) {
    ExceptionCopy result;
    for (const QualType argument : type_arguments(record))
      result = worse(result, judge(argument, field, hidden));
    return result;
  }

  ExceptionCopy judge_members(const CXXRecordDecl& record, const std::string& path, bool hidden,
                              bool owns_pointers) {
    ExceptionCopy result;
    for (const CXXBaseSpecifier& base : record.bases())
      result = worse(result, judge(base.getType(), path, hidden));
    for (const FieldDecl* field : record.fields()) {
      if (owns_pointers && (field->getType()->isPointerType() || field->getType()->isUnionType())) continue;
      const bool is_shown = path.empty() || unit_.is_user(*field);
      const std::string name = is_shown ? (path.empty() ? "" : path + ".") + field->getNameAsString() : path;
      result = worse(result, judge(field->getType(), name, hidden));
    }
    return result;
  }

  const Unit& unit_;
  std::set<std::pair<const CXXRecordDecl*, bool>> seen_;
};

}  // namespace

std::string ExceptionCopy::as_arguments() const {
  if (kind == Kind::none) return "";
  return std::string("::recant::rt::Aliasing::") + (kind == Kind::direct ? "direct, " : "indirect, ") +
         string_literal(field);
}

ExceptionCopy judge_copy(const Unit& unit, QualType type) { return CopyJudge(unit).judge(type, "", false); }

bool is_standard_exception(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return is_one_of(standard_name(record),
                   {"exception",           "bad_alloc",          "bad_array_new_length", "bad_cast",
                    "bad_any_cast",        "bad_typeid",         "bad_exception",        "bad_function_call",
                    "bad_optional_access", "bad_variant_access", "bad_weak_ptr",         "logic_error",
                    "domain_error",        "invalid_argument",   "length_error",         "out_of_range",
                    "future_error",        "runtime_error",      "range_error",          "overflow_error",
                    "underflow_error",     "regex_error",        "system_error",         "failure",
                    "filesystem_error"});
}

}  // namespace recant::instrument
