#include "serialise/fields.hpp"

#include <clang/AST/Attr.h>
#include <llvm/ADT/SetVector.h>

#include "analysis/holders.hpp"
#include "analysis/type_names.hpp"
#include "analysis/vocabulary.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

std::string add_all_of_base(const std::string& base, StringRef object) {
  return "recant_add.add_all(static_cast<" + base + "&>(" + object.str() + "))";
}

/// `object` ends in `.` or `->`.
std::string add_own_fields(const CXXRecordDecl& record, const std::string& object) {
  std::string calls;
  for (const FieldDecl* field : record.fields()) {
    if (field->isUnnamedBitField()) continue;
    const std::string member = object + field->getNameAsString();
    const std::string arguments = "(\"" + field->getNameAsString() + "\", " + member;
    calls += is_narrow(*field) ? "recant_add.add_narrow" + arguments + ", [&](auto recant_value) { return " +
                                     member + " = recant_value; }); "
                               : "recant_add.add" + arguments + "); ";
  }
  return calls;
}

std::optional<std::string> fields_from_outside(const Unit& unit, const CXXRecordDecl& record) {
  const TypedefNameDecl* alias = record.getTypedefNameForAnonDecl();
  const auto name = alias != nullptr ? name_at_end_of_file(unit, *alias) : name_at_end_of_file(unit, record);
  if (!name) return std::nullopt;
  std::string body;
  for (const CXXBaseSpecifier& base : record.bases()) {
    if (class_of(base.getType())->isEmpty()) continue;
    const auto base_name = name_at_end_of_file(unit, base.getType().getUnqualifiedType());
    if (!base_name || base.getAccessSpecifier() != AS_public) return std::nullopt;
    body += add_all_of_base(*base_name, "recant_object") + "; ";
  }
  for (const FieldDecl* field : record.fields()) {
    if (field->isUnnamedBitField()) continue;
    if (field->getAccess() != AS_public || field->getIdentifier()->hasMacroDefinition()) return std::nullopt;
  }
  return "::recant::durable::describe<" + *name +
         ">([]([[maybe_unused]] auto& recant_object, [[maybe_unused]] auto& recant_add) { " + body +
         add_own_fields(record, "recant_object.") + "})";
}

/// The member of a template serves all its instantiations.
void add_fields_member(const Unit& unit, const CXXRecordDecl& written) {
  std::string body;
  for (const CXXBaseSpecifier& base : written.bases()) {
    const std::string call = add_all_of_base(spelling_of_base(unit, base), "*this");
    body += base.isPackExpansion() ? "(" + call + ", ...); " : call + "; ";
  }
  // The class may come before <recant/durable.hpp>. A local one does not, and cannot have a template.
  const std::string head =
      written.isLocalClass()
          ? "void recant_fields([[maybe_unused]] ::recant::durable::Fields& recant_add)"
          : "template <class RecantFields> void recant_fields([[maybe_unused]] RecantFields& recant_add)";
  add_members(unit, written, head + " { " + body + add_own_fields(written, "this->") + "}");
}

}  // namespace

bool is_narrow(const FieldDecl& field) {
  return field.isBitField() || field.hasAttr<PackedAttr>() || field.getParent()->hasAttr<PackedAttr>();
}

bool can_describe_fields(const Unit& unit, const CXXRecordDecl& record) {
  return unit.is_user(class_as_written(record)) || fields_from_outside(unit, record);
}

void describe_fields(const Unit& unit, ArrayRef<const CXXRecordDecl*> classes) {
  llvm::SetVector<const CXXRecordDecl*> with_member;
  for (const auto [index, record] : llvm::enumerate(classes)) {
    if (const std::optional<std::string> call = fields_from_outside(unit, *record)) {
      unit.edits.append("[[maybe_unused]] static const bool recant_stores_" + std::to_string(index) + " = " +
                        *call + ";");
    } else {
      with_member.insert(&class_as_written(*record));
    }
  }
  for (const CXXRecordDecl* written : with_member) add_fields_member(unit, *written);
}

}  // namespace recant::instrument
