#include "serialise/storable.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "serialise/fields.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr const char* has_no_stored_form = "has no stored form";

bool is_storable_number(QualType type, const ASTContext& context) {
  if (type->isIntegralOrEnumerationType()) return !type->isBitIntType() && context.getIntWidth(type) <= 64;
  return type->isSpecificBuiltinType(BuiltinType::Float) ||
         type->isSpecificBuiltinType(BuiltinType::Double) ||
         type->isSpecificBuiltinType(BuiltinType::LongDouble);
}

/// How many of a standard template's first arguments are the types of its contents. Zero if it is not stored.
size_t count_contents(StringRef name) {
  if (is_one_of(name, {"pair", "tuple", "variant"})) return SIZE_MAX;
  if (is_one_of(name, {"map", "multimap", "unordered_map", "unordered_multimap", "stack", "queue",
                       "priority_queue"}))
    return 2;
  return is_one_of(name, {"array", "basic_string", "deque", "duration", "forward_list", "list", "multiset",
                          "optional", "set", "unordered_multiset", "unordered_set", "vector"})
             ? 1
             : 0;
}

}  // namespace

auto StorableSurvey::walk(const Obstacle& at, Origin origin) -> Outcome {
  const QualType type = at.type;
  if (const ArrayType* array = unit_.context.getAsArrayType(type)) {
    if (!isa<ConstantArrayType>(array)) return at.because("has no fixed size");
    return walk({array->getElementType(), at.path + "[]", at.declared}, origin);
  }
  if (type->isPointerType() || type->isReferenceType() || type->isMemberPointerType())
    return at.because("is an address, and means nothing to another process");
  if (is_recant_class(type, "Pid")) return at.because("names an actor of this run only");
  if (type.isConstQualified() || type.isVolatileQualified())
    return at.because("cannot be loaded while it is const or volatile");
  // The parse may not have needed the elements of a container.
  if (!unit_.sema.isCompleteType(unit_.sources.getLocForEndOfFile(unit_.sources.getMainFileID()), type))
    return at.because("is not defined in this file");
  if (is_storable_number(type, unit_.context)) return std::nullopt;

  const CXXRecordDecl* record = class_of(type);
  if (record == nullptr || record->isLambda() || is_in_recant(*record)) return at.because(has_no_stored_form);
  if (is_standard(*record)) return walk_standard(*record, at, origin);
  if (origin == Origin::made_anew && !can_make(*record))
    return at.because("has no public default constructor to give a new field its value");
  if (!seen_.insert(record).second) return std::nullopt;
  llvm::StringSet<> names;
  return walk_members(*record, at, names);
}

auto StorableSurvey::walk_standard(const CXXRecordDecl& record, const Obstacle& at, Origin origin)
    -> Outcome {
  const StringRef name = standard_name(&record);
  if (is_one_of(name, {"path", "bitset", "monostate", "time_point", "year_month_day"})) return std::nullopt;
  if (is_one_of(name, {"unique_ptr", "shared_ptr", "weak_ptr", "basic_string_view", "span", "function"}))
    return at.because("holds an address, and that means nothing to another process");
  const size_t count = count_contents(name);
  if (count == 0) return at.because(has_no_stored_form);
  const auto* allocator = dyn_cast_or_null<TypedefNameDecl>(find_member(record, "allocator_type"));
  if (allocator != nullptr && standard_name(allocator->getUnderlyingType()) != "allocator")
    return at.because("has an allocator of its own");

  if (!is_one_of(name, {"array", "pair", "tuple"})) origin = Origin::made_anew;
  const Types arguments = type_arguments(record);
  for (size_t index = 0; index < std::min(count, arguments.size()); ++index) {
    if (Outcome outcome = walk(at.into_argument(arguments[index], name, index), origin)) return outcome;
  }
  return std::nullopt;
}

/// The fields of its bases count as a class's own.
auto StorableSurvey::walk_members(const CXXRecordDecl& record, const Obstacle& at, llvm::StringSet<>& names)
    -> Outcome {
  if (record.isEmpty()) return std::nullopt;
  if (record.isUnion()) return at.because("is a union that does not tell which member it holds");
  if (record.getNumVBases() > 0) return at.because("has a virtual base");
  for (const CXXBaseSpecifier& base : record.bases()) {
    const CXXRecordDecl& parent = *class_of(base.getType());
    const Obstacle part{base.getType(), at.path, base.getBeginLoc(), {}, true};
    if (!parent.isEmpty() && (is_standard(parent) || is_in_recant(parent)))
      return part.because("is stored only as a field, not as a base");
    if (Outcome outcome = walk_members(parent, part, names)) return outcome;
  }
  for (const FieldDecl* field : record.fields()) {
    if (field->isUnnamedBitField()) continue;
    const Obstacle member = at.into_member(field->getType(), identifier_of(*field), field->getLocation());
    if (field->isAnonymousStructOrUnion()) return member.because("is a member without a name");
    if (!names.insert(field->getName()).second)
      return member.because("shares its name with a field of a base");
    if (Outcome outcome = walk(member, Origin::with_its_owner)) return outcome;
    if (is_narrow(*field) && !field->getType()->isScalarType()) return member.because("is packed");
  }
  if (!can_describe_fields(unit_, record)) return at.because("is a library's class with private parts");
  classes_.insert(&record);
  return std::nullopt;
}

bool StorableSurvey::can_make(const CXXRecordDecl& record) const {
  const CXXConstructorDecl* constructor =
      unit_.sema.LookupDefaultConstructor(const_cast<CXXRecordDecl*>(&record));
  return constructor != nullptr && !constructor->isDeleted() && constructor->getAccess() == AS_public;
}

}  // namespace recant::instrument
