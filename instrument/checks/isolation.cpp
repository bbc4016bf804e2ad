// A value that leaves an actor and still refers to its memory, which a rollback changes under the holder.
#include "checks/border.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_constant_text(QualType type) {
  return type->isPointerType() && type->getPointeeType()->isAnyCharacterType() &&
         type->getPointeeType().isConstQualified();
}

StringRef remedy_for(const Crossing& crossing, const SharedPart& part) {
  if (part.capture && part.capture->capturesThis()) return "capture the members that it needs by value";
  if (part.capture && part.type->isReferenceType()) return "capture it by value";
  if (is_constant_text(part.type) || standard_name(part.type) == "basic_string_view")
    return "use a std::string";
  if (crossing.api == Api::on_commit || crossing.api == Api::rollback) return "copy the value itself";
  return "pass a copy of the value, or the Pid of an actor that owns it";
}

class IsolationCheck {
 public:
  IsolationCheck(Program& program, const Crossing& crossing) : program_(program), crossing_(crossing) {}

  void run() {
    if (program_.unit.reporter.is_allowed(crossing_.call->where)) return;
    const Value whole{crossing_.value, crossing_.function};
    const std::vector<SharedPart> parts = shared_parts(crossing_.type);
    if (const SharedPart* part = first_fault(parts, whole)) {
      return report(holding(program_.unit, crossing_.type, *part), *part);
    }
    const auto wrapper =
        llvm::find_if(parts, [](const SharedPart& part) { return part.kind == SharedPart::Kind::erased; });
    if (wrapper != parts.end()) check_erased(whole, *wrapper);
  }

 private:
  using Value = ErasedValues::Value;

  void check_erased(Value whole, const SharedPart& wrapper) {
    for (const Value content : program_.erased.contents_of(whole)) {
      const QualType type = content.expression->getType();
      const std::vector<SharedPart> parts = shared_parts(type);
      const SharedPart* part = first_fault(parts, content);
      if (!part) continue;
      const std::string place = wrapper.path.empty() ? "" : " in '" + wrapper.path + "'";
      return report("wraps a value" + place + " that " + holding(program_.unit, type, *part), *part);
    }
  }

  const SharedPart* first_fault(const std::vector<SharedPart>& parts, Value value) {
    const auto fault = llvm::find_if(parts, [&](const SharedPart& part) {
      return part.refers() && !program_.unit.reporter.is_allowed(part.declared) && !is_harmless(part, value);
    });
    return fault == parts.end() ? nullptr : &*fault;
  }

  /// Any actor may hold a string literal. A closure for `on_commit` is process code, so it may refer to all
  /// that the process owns.
  bool is_harmless(const SharedPart& part, Value value) {
    const bool is_field =
        part.declared.isValid() && (!part.capture || part.capture->getLocation() != part.declared);
    const bool may_be_literal = is_constant_text(part.type) && !is_field;
    const bool may_be_global = crossing_.api == Api::on_commit && part.kind != SharedPart::Kind::shared_owner;
    if (!may_be_literal && !may_be_global) return false;
    program_.origins.enter(*value.function);
    return program_.ownership.owner_of(target_of(part, value), *value.function) == Owner::process;
  }

  Origin target_of(const SharedPart& part, Value value) {
    Origins& origins = program_.origins;
    if (!part.capture) return origins.referent_of(*value.expression);
    if (part.capture->capturesThis()) {
      const bool is_copy = part.capture->getCaptureKind() == LCK_StarThis;
      return is_copy ? Origin() : Origin{Origin::Kind::object, part.type->getPointeeCXXRecordDecl()};
    }
    const Origin captured = origins.storage_of(*part.capture->getCapturedVar(), value.expression);
    return part.capture->getCaptureKind() == LCK_ByRef ? captured : origins.through(captured);
  }

  void report(const std::string& fault, const SharedPart& part) {
    program_.unit.reporter.report({.where = crossing_.value->getBeginLoc(),
                                   .text = std::string(crossing_.role) + " " + fault +
                                           ", but nothing that leaves an actor may refer to its memory; " +
                                           remedy_for(crossing_, part).str(),
                                   .range = crossing_.value->getSourceRange(),
                                   .notes = declaration_of(program_.unit, part)});
  }

  Program& program_;
  const Crossing& crossing_;
};

}  // namespace

void check_isolation(Program& program) {
  for (const Crossing& crossing : crossings_in(program)) IsolationCheck(program, crossing).run();
}

}  // namespace recant::instrument
