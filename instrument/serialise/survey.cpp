#include "serialise/survey.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_plain_bytes(QualType type) {
  if (const ArrayType* array = type->getAsArrayTypeUnsafe()) return is_plain_bytes(array->getElementType());
  if (type->isPointerType() || type->isReferenceType() || type->isMemberFunctionPointerType()) return false;
  if (!type->isRecordType()) return true;
  const CXXRecordDecl* record = class_of(type);
  return record != nullptr && record->isTriviallyCopyable() &&
         llvm::all_of(record->bases(), [](const auto& base) { return is_plain_bytes(base.getType()); }) &&
         llvm::all_of(record->fields(), [](const auto* field) { return is_plain_bytes(field->getType()); });
}

bool is_address_in_image(QualType type) {
  if (type->isFunctionPointerType() || type->isMemberFunctionPointerType()) return true;
  const QualType pointee = type->isPointerType() ? type->getPointeeType() : QualType();
  return !pointee.isNull() && pointee.isConstQualified() &&
         (pointee->isSpecificBuiltinType(BuiltinType::Char_S) ||
          pointee->isSpecificBuiltinType(BuiltinType::Char_U));
}

/// Whether there is a function template `name` as cereal would call it: in the class, or beside it.
bool has_cereal_function(const CXXRecordDecl& record, StringRef name) {
  const IdentifierInfo* identifier = &record.getASTContext().Idents.get(name);
  const auto is_for_record = [&](const NamedDecl* decl) {
    const auto* generic = dyn_cast<FunctionTemplateDecl>(decl);
    const FunctionDecl* function = generic ? generic->getTemplatedDecl() : nullptr;
    if (function == nullptr || function->getNumParams() == 0) return false;
    return isa<CXXMethodDecl>(function) ||
           (function->getNumParams() > 1 && class_of(function->getParamDecl(1)->getType()) == &record);
  };
  return llvm::any_of(record.lookup(identifier), is_for_record) ||
         llvm::any_of(record.getEnclosingNamespaceContext()->lookup(identifier), is_for_record);
}

bool has_cereal_functions(const CXXRecordDecl& record) {
  return has_cereal_function(record, "serialize") ||
         (has_cereal_function(record, "save") && has_cereal_function(record, "load"));
}

/// See recant/mpi/exceptions.hpp.
bool is_exception_with_form(const CXXRecordDecl& record) {
  if (is_in_recant(record)) return is_one_of(identifier_of(record), {"TimedOut", "Ended", "Fault"});
  return is_one_of(standard_name(&record), {"exception", "logic_error", "domain_error", "invalid_argument",
                                            "length_error", "out_of_range", "runtime_error", "range_error",
                                            "overflow_error", "underflow_error", "system_error"});
}

}  // namespace

auto Survey::walk(const Obstacle& at) -> Outcome {
  const QualType type = at.type;
  if (const ArrayType* array = type->getAsArrayTypeUnsafe())
    return walk({array->getElementType(), at.path + "[]", at.declared});
  if (is_address_in_image(type)) return std::nullopt;
  if (type->isPointerType() || type->isReferenceType()) return at.because("refers to this node's memory");
  // The parse may not have needed the elements of a container.
  if (!unit_.sema.isCompleteType(unit_.sources.getLocForEndOfFile(unit_.sources.getMainFileID()), type))
    return at.because("is not defined in this file");
  if (is_plain_bytes(type) || is_recant_class(type, "Down")) return std::nullopt;

  const CXXRecordDecl& record = present(class_of(type), "a complete type that is not plain bytes is a class");
  if (!seen_.insert(&record).second) return std::nullopt;
  Outcome outcome = walk_record(record, at);
  if (outcome) seen_.erase(&record);
  return outcome;
}

auto Survey::walk_record(const CXXRecordDecl& record, const Obstacle& at) -> Outcome {
  if (record.isLambda()) return walk_closure(record, at);
  if (is_recant_class(at.type, "Request"))
    return walk(at.into_member(type_arguments(record).front(), "value", at.declared));
  if (is_exception_with_form(record)) return std::nullopt;
  if (is_in_recant(record) && is_one_of(identifier_of(record), {"Socket", "Listener"})) {
    Obstacle socket = at.because("is good on its own node only");
    socket.stays_on_node = true;
    return socket;
  }
  if (is_standard(record) || is_in_recant(record)) return walk_standard(record, at);
  Outcome outcome = walk_members(record, at);
  const ClassParts whole{.record = &record, .has_own_functions = true};
  if (!outcome || !has_cereal_functions(record) || !classes_.can_describe(whole)) return outcome;
  found_classes_.push_back(whole);
  return std::nullopt;
}

auto Survey::walk_standard(const CXXRecordDecl& record, const Obstacle& at) -> Outcome {
  const StringRef name = standard_name(&record);
  if (name == "path") return std::nullopt;
  if (is_one_of(name, {"function", "any"})) return at.because("hides the type of what it holds");
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
  if (instance == nullptr || !is_one_of(name, {"array",
                                               "basic_string",
                                               "deque",
                                               "forward_list",
                                               "list",
                                               "map",
                                               "multimap",
                                               "multiset",
                                               "optional",
                                               "pair",
                                               "priority_queue",
                                               "queue",
                                               "set",
                                               "stack",
                                               "tuple",
                                               "unordered_map",
                                               "unordered_multimap",
                                               "unordered_multiset",
                                               "unordered_set",
                                               "variant",
                                               "vector"})) {
    return at.because("has no serialisation");
  }
  const auto* allocator = dyn_cast_or_null<TypedefNameDecl>(find_member(record, "allocator_type"));
  if (allocator != nullptr && standard_name(allocator->getUnderlyingType()) != "allocator")
    return at.because("has an allocator of its own");

  size_t index = 0;
  for (const QualType argument : type_arguments(record)) {
    if (standard_name(argument) == "allocator") continue;
    if (Outcome outcome = walk(at.into_argument(argument, name, index++))) return outcome;
  }
  return std::nullopt;
}

auto Survey::walk_closure(const CXXRecordDecl& closure, const Obstacle& at) -> Outcome {
  for (const auto [capture, field] : llvm::zip(closure.captures(), closure.fields())) {
    const StringRef name = capture.capturesVariable() ? identifier_of(*capture.getCapturedVar()) : "this";
    if (Outcome outcome = walk(at.into_member(field->getType(), name, capture.getLocation()))) return outcome;
  }
  if (!closures_.can_describe(closure))
    return at.because("has captures that Recant cannot write out; pass them as arguments");
  found_closures_.push_back(&closure);
  return std::nullopt;
}

auto Survey::walk_members(const CXXRecordDecl& record, const Obstacle& at) -> Outcome {
  if (record.isUnion()) return at.because("is a union that does not tell which member it holds");
  if (record.getNumVBases() > 0) return at.because("has a virtual base");
  ClassParts parts{&record};
  for (const CXXBaseSpecifier& base : record.bases()) {
    if (is_plain_bytes(base.getType())) continue;
    if (Outcome outcome = walk({base.getType(), at.path, base.getBeginLoc()})) return outcome;
    parts.bases.push_back(&base);
  }
  for (const FieldDecl* field : record.fields()) {
    if (is_plain_bytes(field->getType())) continue;
    const Obstacle member = at.into_member(field->getType(), identifier_of(*field), field->getLocation());
    if (Outcome outcome = walk(member)) return outcome;
    if (field->isAnonymousStructOrUnion()) return member.because("is a member without a name");
    parts.fields.push_back(field);
  }
  if (!classes_.can_describe(parts)) return at.because("is a library's class with private parts");
  found_classes_.push_back(std::move(parts));
  return std::nullopt;
}

}  // namespace recant::instrument
