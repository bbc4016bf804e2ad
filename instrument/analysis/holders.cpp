#include "analysis/holders.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/context.hpp"
#include "analysis/vocabulary.hpp"

namespace recant::instrument {

using namespace clang;

Types type_arguments(const CXXRecordDecl& record) {
  Types types;
  const auto* instance = dyn_cast<ClassTemplateSpecializationDecl>(&record);
  if (!instance) return types;
  for (const TemplateArgument& argument : instance->getTemplateArgs().asArray()) {
    const bool is_pack = argument.getKind() == TemplateArgument::Pack;
    for (const TemplateArgument& each : is_pack ? argument.pack_elements() : ArrayRef(argument)) {
      if (each.getKind() == TemplateArgument::Type) types.push_back(each.getAsType());
    }
  }
  return types;
}

bool is_standard_holder(const CXXRecordDecl& record) {
  const StringRef name = standard_name(&record);
  if (name == "unique_ptr") {
    const Types arguments = type_arguments(record);
    return !arguments[0]->isArrayType() && standard_name(arguments[1]) == "default_delete";
  }
  return is_one_of(name, {"optional", "variant", "tuple", "pair", "array", "vector", "deque", "list", "map",
                          "multimap", "unordered_map", "unordered_multimap", "set", "multiset",
                          "unordered_set", "unordered_multiset"});
}

const CXXRecordDecl& class_as_written(const CXXRecordDecl& record) {
  const CXXRecordDecl* pattern = record.getTemplateInstantiationPattern();
  return pattern != nullptr ? *pattern : record;
}

bool can_list_members(const Unit& unit, const CXXRecordDecl& record) {
  const CXXRecordDecl& written = class_as_written(record);
  return unit.is_user(written) && written.getIdentifier() && !written.isUnion() &&
         llvm::none_of(written.bases(),
                       [](const CXXBaseSpecifier& base) { return base.isPackExpansion(); }) &&
         llvm::none_of(written.fields(),
                       [](const FieldDecl* field) { return field->isAnonymousStructOrUnion(); });
}

std::string spelling_of_base(const Unit& unit, const CXXBaseSpecifier& base) {
  const std::string name = spelling_of(unit, base.getTypeSourceInfo()->getTypeLoc().getSourceRange());
  return base.getType()->getAs<DependentNameType>() ? "typename " + name : name;
}

void add_members(const Unit& unit, const CXXRecordDecl& written, const std::string& members) {
  unit.edits.wrap(written.getBraceRange().getEnd(), "public: " + members + " ", "");
}

}  // namespace recant::instrument
