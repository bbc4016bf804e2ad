// A value that leaves an actor with a `unique_ptr` or an `exception_ptr`. What those own is in the actor's
// heap, so it must be copied too. This gives the value's classes the means, or refuses it.
#include <llvm/ADT/StringExtras.h>

#include "analysis/deep_copies.hpp"
#include "analysis/holders.hpp"
#include "checks/border.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// An aggregate must stay one, so it is built from a list. Any other class gets a constructor.
void add_copy_member(const Unit& unit, const CXXRecordDecl& record) {
  const CXXRecordDecl& written = class_as_written(record);
  const std::string name = written.getNameAsString();
  const std::string source = record.isAggregate() ? "(*this)" : "recant_source";
  std::vector<std::string> parts;
  const auto add = [&](const std::string& target, const std::string& type, const std::string& value) {
    const std::string copy = "::recant::rt::deep_copy<" + type + ">(" + value + ")";
    parts.push_back(record.isAggregate() ? copy : target + "(" + copy + ")");
  };
  for (const CXXBaseSpecifier& base : written.bases()) {
    const std::string type = spelling_of_base(unit, base);
    add(StringRef(type).substr(StringRef(type).starts_with("typename ") ? strlen("typename ") : 0).str(),
        type, source);
  }
  for (const FieldDecl* field : written.fields()) {
    const std::string value = source + "." + field->getNameAsString();
    if (!field->isUnnamedBitField()) add(field->getNameAsString(), "decltype(" + value + ")", value);
  }
  // A template stays out of the explicit instantiations of its class, but a local class cannot have one.
  const std::string head = written.isLocalClass() ? "" : "template <class = void> ";
  const std::string list = llvm::join(parts, ", ");
  std::string members = head + name + " recant_copy() const { return {" +
                        (record.isAggregate() ? list : "::recant::rt::DeepCopy(), *this") + "}; }";
  if (!record.isAggregate()) {
    members +=
        " " + head + name + "(::recant::rt::DeepCopy, const " + name + "& recant_source) : " + list + " {}";
    if (!written.hasUserDeclaredConstructor()) members += " " + name + "() = default;";
  }
  add_members(unit, written, members);
}

void prepare_copy(const Unit& unit, const DeepCopyPlan& plan) {
  if (plan.obstacle) return;
  for (const CXXRecordDecl* record : plan.classes) add_copy_member(unit, *record);
}

/// The type that `function` copies into an actor, if it is the one that does that for messages and spawns.
QualType type_brought_in(const FunctionDecl& function) {
  return identifier_of(function) == "bring_in" && is_in_recant(function) ? function.getReturnType()
                                                                         : QualType();
}

}  // namespace

void check_sole_owners(Program& program) {
  const Unit& unit = program.unit;
  for (const Crossing& crossing : crossings_in(program)) {
    if (crossing.api == Api::rollback) continue;
    const DeepCopyPlan plan = plan_deep_copy(unit, crossing.type);
    prepare_copy(unit, plan);
    if (!plan.obstacle || unit.reporter.is_allowed(crossing.call->where)) continue;
    const CXXRecordDecl* record = class_of(plan.obstacle->type);
    const std::string name =
        record && record->isLambda() ? "a lambda" : quoted(plan.obstacle->type, unit.context);
    unit.reporter.report({.where = crossing.value->getBeginLoc(),
                          .text = std::string(crossing.role) + " cannot be copied out of the actor: " + name +
                                  " " + plan.obstacle->reason,
                          .range = crossing.value->getSourceRange()});
  }
  // The receiver copies too, and may be in a file that sends nothing.
  for (const FunctionDecl* function : std::vector(unit.instantiations)) {
    if (const QualType type = type_brought_in(*function); !type.isNull())
      prepare_copy(unit, plan_deep_copy(unit, type));
  }
}

}  // namespace recant::instrument
