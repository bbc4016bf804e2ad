#include "analysis/constants.hpp"

#include <llvm/ADT/SmallPtrSet.h>

#include "analysis/holders.hpp"
#include "analysis/shared_parts.hpp"
#include "analysis/vocabulary.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Null for a type that is no such handle.
QualType target_of_handle(QualType handle) {
  if (handle->isPointerType() || handle->isReferenceType()) return handle->getPointeeType();
  const StringRef name = standard_name(handle);
  if (!is_one_of(name, {"basic_string_view", "span", "reference_wrapper", "shared_ptr"})) return {};
  const QualType target = type_arguments(*handle->getAsCXXRecordDecl()).front();
  return name == "basic_string_view" ? target.withConst() : target;
}

class Constness {
 public:
  explicit Constness(const Unit& unit) : unit_(unit) {}

  bool holds_behind(QualType handle) {
    const QualType target = target_of_handle(handle);
    if (target.isNull() || !unit_.context.getBaseElementType(target).isConstQualified()) return false;
    if (!seen_.insert(target.getCanonicalType().getTypePtr()).second) return true;
    return !has_mutable_field(target) &&
           llvm::all_of(shared_parts(target), [&](const SharedPart& part) { return holds_for(part); });
  }

 private:
  /// `const` stops at a pointer. And a copy of an inner `shared_ptr` would change a count that is not kept.
  bool holds_for(const SharedPart& part) {
    if (!part.refers() || unit_.reporter.is_allowed(part.declared)) return true;
    if (part.kind == SharedPart::Kind::shared_owner) return !standard_name(part.type).ends_with("_ptr");
    return holds_behind(part.type);
  }

  /// A library's `mutable` fields are its own affair, as they are in a constant global.
  bool has_mutable_field(QualType type) {
    const CXXRecordDecl* record = class_of(unit_.context.getBaseElementType(type));
    if (!record || !classes_.insert(record).second) return false;
    const auto is_inside = [&](QualType part) { return has_mutable_field(part); };
    if (!unit_.is_user(class_as_written(*record))) return llvm::any_of(type_arguments(*record), is_inside);
    return llvm::any_of(record->bases(),
                        [&](const CXXBaseSpecifier& base) { return is_inside(base.getType()); }) ||
           llvm::any_of(record->fields(), [&](const FieldDecl* field) {
             return !unit_.reporter.is_allowed(field->getLocation()) &&
                    (field->isMutable() || is_inside(field->getType()));
           });
  }

  const Unit& unit_;
  llvm::SmallPtrSet<const Type*, 8> seen_;
  llvm::SmallPtrSet<const CXXRecordDecl*, 8> classes_;
};

}  // namespace

bool refers_to_constant(const Unit& unit, QualType handle) { return Constness(unit).holds_behind(handle); }

}  // namespace recant::instrument
