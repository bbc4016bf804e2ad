#include "analysis/shared_parts.hpp"

#include <clang/AST/DeclTemplate.h>
#include <llvm/ADT/SmallPtrSet.h>

#include <optional>

#include "analysis/copying.hpp"
#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool has_address_inside(QualType type) {
  if (type->isPointerType() || type->isReferenceType()) return true;
  const CXXRecordDecl* record = class_of(type);
  if (!record) return false;
  const auto has_address = [](const auto& member) { return has_address_inside(member.getType()); };
  return llvm::any_of(record->bases(), has_address) ||
         llvm::any_of(llvm::make_pointee_range(record->fields()), has_address);
}

/// The kind of a class that is best named as a whole.
std::optional<SharedPart::Kind> kind_of_whole(const CXXRecordDecl& record, QualType type) {
  const StringRef name = standard_name(&record);
  if (name == "reference_wrapper") return SharedPart::Kind::reference;
  if (name == "coroutine_handle") return SharedPart::Kind::pointer;
  if (is_one_of(name, {"basic_string_view", "span", "mdspan", "initializer_list", "ref_view"}))
    return SharedPart::Kind::view;
  if (is_one_of(name, {"function", "copyable_function", "any"})) return SharedPart::Kind::erased;
  if (is_one_of(name, {"exception_ptr", "shared_future", "basic_regex", "stop_token", "stop_source"})) {
    return SharedPart::Kind::shared_owner;
  }
  if (is_recant_class(type, "Checkpoint")) return SharedPart::Kind::token;
  if (find_member(record, "use_count") && find_member(record, "element_type"))
    return SharedPart::Kind::shared_owner;
  const bool iterates = find_member(record, "iterator_category") || find_member(record, "iterator_concept");
  if (iterates && !find_member(record, "begin") && has_address_inside(type))
    return SharedPart::Kind::iterator;
  return std::nullopt;
}

bool is_in_namespace(const Decl& decl, StringRef name) {
  for (const DeclContext* scope = decl.getDeclContext(); scope; scope = scope->getParent()) {
    const auto* space = dyn_cast<NamespaceDecl>(scope);
    if (space && identifier_of(*space) == name) return true;
  }
  return false;
}

/// A standard class holds values of its template arguments, unless it is a view, a proxy or an internal type.
bool is_told_by_arguments(const CXXRecordDecl& record) {
  const StringRef name = standard_name(&record);
  return !name.empty() && !name.starts_with("_") && name != "reference" && !is_in_namespace(record, "ranges");
}

/// A calendar time points to the name or the rules of its zone, which the process keeps for ever.
bool points_only_to_constants(const CXXRecordDecl& record) {
  return find_member(record, "tm_zone") || standard_name(&record) == "zoned_time";
}

std::string step_to_element(const CXXRecordDecl& holder, size_t index) {
  const StringRef name = identifier_of(holder);
  std::string half = index == 0 ? ".first" : ".second";
  if (name == "pair") return half;
  if (name == "tuple" || name == "variant") return ".get<" + std::to_string(index) + ">()";
  if (name == "optional") return ".value()";
  return index < 2 && find_member(holder, "mapped_type") ? "[]" + half : "[]";
}

/// Whether `record` wraps a C struct of this type, as `mpz_class` wraps `mpz_t`. Then the class's
/// copy constructor decides what becomes of the struct's pointers. A field whose type is a template
/// parameter does not count, since the constructor knows nothing of that type.
bool is_raw_state_of(const CXXRecordDecl& record, QualType type) {
  const CXXRecordDecl* raw = type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (!raw || !raw->hasDefinition() || !raw->isCLike() || !own_copy_constructor(record)) return false;
  return llvm::any_of(class_as_written(record).fields(), [&](const FieldDecl* field) {
    return field->getType()->getBaseElementTypeUnsafe()->getAsCXXRecordDecl() == raw;
  });
}

class TypeWalk {
 public:
  std::vector<SharedPart> parts;

  /// `at` says where the walk stands; its kind means nothing yet.
  void walk(QualType type, SharedPart at) {
    at.type = type;
    if (type->isReferenceType() || type->isPointerType()) {
      if (type->getPointeeType()->isFunctionType()) return;
      add(type->isReferenceType() ? SharedPart::Kind::reference : SharedPart::Kind::pointer, std::move(at));
    } else if (const ArrayType* array = type->getAsArrayTypeUnsafe()) {
      walk(array->getElementType(), element(at, "[]"));
    } else if (const CXXRecordDecl* record = class_of(type); record && !record->isEmpty()) {
      if (const std::optional<SharedPart::Kind> kind = kind_of_whole(*record, type))
        return add(*kind, std::move(at));
      if (seen_.insert(record).second) walk_class(*record, at);
    } else if (standard_name(type) == "pair") {
      // Some maps name it as their value_type, but never instantiate it.
      walk_arguments(*type->getAsCXXRecordDecl(), at);
    }
  }

 private:
  static SharedPart element(SharedPart at, const std::string& step) {
    at.is_in_element |= at.path.empty();
    at.path += step;
    return at;
  }

  static SharedPart member(SharedPart at, StringRef name, SourceLocation declared) {
    if (!name.empty()) at.path += "." + name.str();
    at.declared = declared;
    return at;
  }

  void add(SharedPart::Kind kind, SharedPart at) {
    at.kind = kind;
    if (at.path.starts_with('.')) at.path.erase(0, 1);
    parts.push_back(std::move(at));
  }

  void walk_class(const CXXRecordDecl& record, const SharedPart& at) {
    if (record.isLambda()) return walk_captures(record, at);
    if (points_only_to_constants(record)) return;
    if (is_told_by_arguments(record)) return walk_arguments(record, at);
    const CXXConstructorDecl* copy = own_copy_constructor(record);
    if (copy) walk_owned_elements(record, at);
    for (const CXXBaseSpecifier& base : record.bases()) {
      if (!copy || copies_as_is(*copy, base)) walk(base.getType(), at);
    }
    for (const FieldDecl* field : record.fields()) {
      if (copy && !copies_as_is(*copy, *field)) continue;
      walk(field->getType(), member(at, identifier_of(*field), field->getLocation()));
    }
  }

  void walk_captures(const CXXRecordDecl& closure, const SharedPart& at) {
    for (const auto [capture, field] : llvm::zip(closure.captures(), closure.fields())) {
      const StringRef name = capture.capturesVariable() ? identifier_of(*capture.getCapturedVar()) : "this";
      SharedPart inner = member(at, name, capture.getLocation());
      inner.capture = &capture;
      walk(field->getType(), std::move(inner));
    }
  }

  void walk_arguments(const CXXRecordDecl& record, const SharedPart& at) {
    size_t index = 0;
    for (const QualType argument : type_arguments(record)) {
      // The container under a stack or a queue repeats its element type.
      if (index == 1 && find_member(record, "container_type")) continue;
      if (!is_raw_state_of(record, argument)) walk(argument, element(at, step_to_element(record, index++)));
    }
  }

  /// A container copies its elements as they copy themselves, wherever it keeps them.
  void walk_owned_elements(const CXXRecordDecl& record, const SharedPart& at) {
    const auto* value = dyn_cast_or_null<TypedefNameDecl>(find_member(record, "value_type"));
    if (!value) return walk_arguments(record, at);
    if (!is_raw_state_of(record, value->getUnderlyingType()))
      walk(value->getUnderlyingType(), element(at, "[]"));
  }

  llvm::SmallPtrSet<const CXXRecordDecl*, 16> seen_;
};

}  // namespace

std::vector<SharedPart> shared_parts(QualType type) {
  TypeWalk walk;
  walk.walk(type, {.kind = SharedPart::Kind::pointer, .type = type, .path = "", .declared = {}});
  return std::move(walk.parts);
}

std::string describe(const SharedPart& part) {
  const bool is_capture = part.capture && part.capture->getLocation() == part.declared;
  switch (part.kind) {
    case SharedPart::Kind::pointer:
      return "a pointer";
    case SharedPart::Kind::reference:
      return is_capture && part.type->isReferenceType() ? "a capture by reference" : "a reference";
    case SharedPart::Kind::view:
      return "a view";
    case SharedPart::Kind::iterator:
      return "an iterator";
    case SharedPart::Kind::shared_owner:
      return "shared ownership";
    case SharedPart::Kind::erased:
      return "a value of unknown type";
    case SharedPart::Kind::token:
      return "a checkpoint token";
  }
  return "";
}

}  // namespace recant::instrument
