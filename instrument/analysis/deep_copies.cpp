#include "analysis/deep_copies.hpp"

#include <llvm/ADT/SmallPtrSet.h>

#include "analysis/copying.hpp"
#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool has_own_lifetime_rules(const CXXRecordDecl& record) {
  const CXXDestructorDecl* destructor = record.getDestructor();
  return (destructor && destructor->isUserProvided()) ||
         llvm::any_of(record.ctors(), [](const CXXConstructorDecl* constructor) {
           return constructor->isCopyOrMoveConstructor() &&
                  (constructor->isUserProvided() || constructor->isDeletedAsWritten());
         });
}

class DeepCopyPlanner {
 public:
  explicit DeepCopyPlanner(const Unit& unit) : unit_(unit) {}

  DeepCopyPlan run(QualType type) {
    if (holds_owner(type)) plan(type);
    return std::move(plan_);
  }

 private:
  /// The types of the values that are copied with a `record`.
  [[nodiscard]] Types parts_of(const CXXRecordDecl& record) const {
    const bool only_refers = is_one_of(standard_name(&record),
                                       {"shared_ptr", "weak_ptr", "span", "reference_wrapper", "function"});
    if (only_refers || identifier_of(record).contains("iterator")) return {};
    if (is_standard(record) || is_in_recant(record)) return type_arguments(record);
    Types parts;
    if (!record.hasDefinition() || own_copy_constructor(record)) return parts;
    for (const CXXBaseSpecifier& base : record.bases()) parts.push_back(base.getType());
    for (const FieldDecl* field : record.fields()) {
      if (!unit_.reporter.is_allowed(field->getLocation())) parts.push_back(field->getType());
    }
    return parts;
  }

  [[nodiscard]] bool holds_owner(QualType type) const {
    llvm::SmallPtrSet<const CXXRecordDecl*, 16> seen;
    for (Types pending{type}; !pending.empty();) {
      const CXXRecordDecl* record = pending.pop_back_val()->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
      if (!record || !seen.insert(record).second) continue;
      if (is_one_of(standard_name(record), {"unique_ptr", "exception_ptr"})) return true;
      llvm::append_range(pending, parts_of(*record));
    }
    return false;
  }

  void refuse(QualType type, const char* reason) {
    if (!plan_.obstacle) plan_.obstacle = {type, reason};
  }

  void plan(QualType type) {
    if (type->isArrayType()) return refuse(type, "is an array; use a std::array");
    CXXRecordDecl* record = type->getAsCXXRecordDecl();
    if (!record || standard_name(record) == "exception_ptr" || !seen_.insert(record).second) return;
    if (!holds_owner(type)) {
      const CXXConstructorDecl* copy =
          record->hasDefinition() ? unit_.sema.LookupCopyingConstructor(record, Qualifiers::Const) : nullptr;
      if (record->hasDefinition() && (!copy || copy->isDeleted()))
        refuse(type, "has no copy constructor; make it inside the actor that needs it");
      return;
    }
    if (is_standard(*record)) {
      plan_standard(*record, type);
    } else if (!is_in_recant(*record)) {
      plan_class(*record, type);
    }
    for (const QualType part : parts_of(*record)) plan(part);
  }

  void plan_standard(const CXXRecordDecl& record, QualType type) {
    const StringRef name = standard_name(&record);
    if (is_one_of(name, {"allocator", "polymorphic_allocator", "default_delete"})) return;
    if (!is_standard_holder(record)) {
      return refuse(type, name == "unique_ptr"
                              ? "owns an array or has a deleter of its own; use a std::vector, or make it "
                                "inside the actor that needs it"
                              : "cannot be taken apart; use a std::vector, a std::optional or a struct");
    }
    const Types arguments = type_arguments(record);
    if (name == "unique_ptr") return plan_pointee(arguments.front());
    if ((name.ends_with("map") || name.ends_with("set")) && holds_owner(arguments.front()))
      refuse(type, "has keys that a copy would change; use a std::vector");
  }

  void plan_pointee(QualType pointee) {
    const SourceLocation end = unit_.sources.getLocForEndOfFile(unit_.sources.getMainFileID());
    if (!unit_.sema.isCompleteType(end, pointee))
      return refuse(pointee, "is not defined in this file; include its definition");
    const CXXRecordDecl* record = class_of(pointee);
    if (record && record->isPolymorphic() && !record->isEffectivelyFinal())
      refuse(pointee,
             "is polymorphic, so a copy could slice it; use a std::variant, or declare the class final");
  }

  void plan_class(const CXXRecordDecl& record, QualType type) {
    if (record.isLambda())
      return refuse(type, "captures a unique_ptr or an exception_ptr; pass that as an argument");
    const auto is_array = [](const FieldDecl* field) { return field->getType()->isArrayType(); };
    if (llvm::any_of(record.fields(), is_array)) return refuse(type, "has an array; use a std::array");
    if (has_own_lifetime_rules(record) || !can_list_members(unit_, record) || record.getNumVBases() > 0 ||
        record.isAbstract())
      return refuse(type, "cannot be copied member by member; give it a copy constructor");
    plan_.classes.insert(&record);
  }

  const Unit& unit_;
  DeepCopyPlan plan_;
  llvm::SmallPtrSet<const CXXRecordDecl*, 16> seen_;
};

}  // namespace

DeepCopyPlan plan_deep_copy(const Unit& unit, QualType type) { return DeepCopyPlanner(unit).run(type); }

}  // namespace recant::instrument
