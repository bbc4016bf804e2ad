#include "serialise/classes.hpp"

#include "analysis/holders.hpp"
#include "analysis/type_names.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

std::string add_base(const std::string& base, StringRef object) {
  return "recant_add.add(static_cast<" + base + " const&>(" + object.str() + "))";
}

}  // namespace

std::optional<std::string> ClassDescriptions::from_outside(const ClassParts& parts) const {
  const std::optional<std::string> name = name_at_end_of_file(unit_, *parts.record);
  if (!name) return std::nullopt;
  std::string body = parts.has_own_functions ? "recant_add.add_with_own_functions(recant_object); " : "";
  for (const CXXBaseSpecifier* base : parts.bases) {
    const std::optional<std::string> base_name =
        name_at_end_of_file(unit_, base->getType().getUnqualifiedType());
    if (!base_name || base->getAccessSpecifier() != AS_public) return std::nullopt;
    body += add_base(*base_name, "recant_object") + "; ";
  }
  for (const FieldDecl* field : parts.fields) {
    if (field->getAccess() != AS_public || field->getIdentifier()->hasMacroDefinition()) return std::nullopt;
    body += "recant_add.add(recant_object." + field->getNameAsString() + "); ";
  }
  const std::string parameters =
      body.empty() ? "const auto&, auto&" : "const auto& recant_object, auto& recant_add";
  return "::recant::mpi::describe<" + *name + ">([](" + parameters + ") { " + body + "})";
}

bool ClassDescriptions::can_describe(const ClassParts& parts) const {
  return unit_.is_user(class_as_written(*parts.record)) || from_outside(parts);
}

void ClassDescriptions::describe(const ClassParts& parts) {
  if (const std::optional<std::string> call = from_outside(parts)) {
    if (!described_.insert(*call).second) return;
    return unit_.edits.append("[[maybe_unused]] static const bool recant_crosses_" +
                              std::to_string(described_.size()) + " = " + *call + ";");
  }
  Member& member = members_[&class_as_written(*parts.record)];
  member.has_own_functions |= parts.has_own_functions;
  for (const FieldDecl* field : parts.fields) member.fields.insert(field->getNameAsString());
}

std::string ClassDescriptions::body_of(const CXXRecordDecl& written, const Member& member) const {
  if (member.has_own_functions) return "recant_add.add_with_own_functions(*this); ";
  std::string body;
  for (const CXXBaseSpecifier& base : written.bases()) {
    const std::string call = add_base(spelling_of_base(unit_, base), "*this");
    body += base.isPackExpansion() ? "(" + call + ", ...); " : call + "; ";
  }
  for (const std::string& field : member.fields) body += "recant_add.add(this->" + field + "); ";
  return body;
}

void ClassDescriptions::finish() {
  for (const auto& [written, member] : members_) {
    // A template stays out of the explicit instantiations of its class, but a local class cannot have one.
    const std::string head = written->isLocalClass() ? "" : "template <class = void> ";
    add_members(unit_, *written,
                head + "void recant_parts([[maybe_unused]] ::recant::mpi::Parts& recant_add) const { " +
                    body_of(*written, member) + "}");
  }
}

}  // namespace recant::instrument
