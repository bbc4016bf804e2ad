// A value that leaves an actor and still refers to its memory, which a rollback changes under the holder.
// It may refer to a constant of the process. Where that cannot be proved, the program checks it.
#include "analysis/constants.hpp"
#include "checks/border.hpp"
#include "checks/inspection.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr const char* broken_rule =
    ", but what leaves an actor may refer only to constants that the process owns";
constexpr const char* out_of_reach = ", and Recant cannot look there to see whose memory it refers to";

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
  IsolationCheck(Program& program, Inspections& inspections, const Crossing& crossing)
      : program_(program), inspections_(inspections), crossing_(crossing) {}

  void run() {
    if (program_.unit.reporter.is_allowed(crossing_.call->where)) return;
    const Value whole{crossing_.value, crossing_.function};
    const std::vector<SharedPart> parts = shared_parts(crossing_.type);
    const SharedPart* fault = first_judged(Verdict::refused, parts, whole);
    const SharedPart* unproved = first_judged(Verdict::unproved, parts, whole);
    if (fault) return report(holding(program_.unit, crossing_.type, *fault) + broken_rule, *fault);
    if (unproved && !inspections_.add(crossing_))
      return report(holding(program_.unit, crossing_.type, *unproved) + out_of_reach, *unproved);
    const auto wrapper =
        llvm::find_if(parts, [](const SharedPart& part) { return part.kind == SharedPart::Kind::erased; });
    if (wrapper != parts.end()) check_erased(whole, *wrapper);
  }

 private:
  using Value = ErasedValues::Value;
  enum class Verdict : std::uint8_t { sound, unproved, refused };

  void check_erased(Value whole, const SharedPart& wrapper) {
    for (const Value content : program_.erased.contents_of(whole)) {
      const QualType type = content.expression->getType();
      const std::vector<SharedPart> parts = shared_parts(type);
      const SharedPart* part = first_judged(Verdict::refused, parts, content);
      if (!part) part = first_judged(Verdict::unproved, parts, content);
      if (!part) continue;
      const std::string place = wrapper.path.empty() ? "" : " in '" + wrapper.path + "'";
      return report("wraps a value" + place + " that " + holding(program_.unit, type, *part) + broken_rule,
                    *part);
    }
  }

  const SharedPart* first_judged(Verdict verdict, const std::vector<SharedPart>& parts, Value value) {
    const auto found =
        llvm::find_if(parts, [&](const SharedPart& part) { return judge(part, value) == verdict; });
    return found == parts.end() ? nullptr : &*found;
  }

  Verdict judge(const SharedPart& part, Value value) {
    if (!part.refers() || program_.unit.reporter.is_allowed(part.declared)) return Verdict::sound;
    // It is copied with its exception, but not inside the `std::any` that holds a reason.
    if (standard_name(part.type) == "exception_ptr")
      return crossing_.api == Api::rollback ? Verdict::refused : Verdict::unproved;
    program_.origins.enter(*value.function);
    const Origin target = target_of(part, value);
    const Owner owner = program_.ownership.owner_of(target, *value.function);
    const bool is_counted = part.kind == SharedPart::Kind::shared_owner;
    // A closure for `on_commit` is process code, so it may refer to all that the process owns.
    if (crossing_.api == Api::on_commit && !is_counted && owner == Owner::process) return Verdict::sound;
    if (!is_constant(part, value)) return Verdict::refused;
    // Origins do not tell fields apart.
    const bool is_field =
        part.declared.isValid() && (!part.capture || part.capture->getLocation() != part.declared);
    if (is_field || is_counted) return Verdict::unproved;
    if (owner == Owner::actor && target.is_sure && !part.is_in_element) return Verdict::refused;
    const bool is_traced = !part.is_in_element || is_constant_text(part.type);
    return owner == Owner::process && is_traced ? Verdict::sound : Verdict::unproved;
  }

  /// The spawned function may take as a constant what the spawner may change.
  [[nodiscard]] bool is_constant(const SharedPart& part, Value value) const {
    if (refers_to_constant(program_.unit, part.type)) return true;
    if (crossing_.parameter.isNull() || value.expression != crossing_.value || !part.path.empty())
      return false;
    const QualType taken = crossing_.parameter.getNonReferenceType();
    const bool is_alike = part.type->isPointerType() ? taken->isPointerType()
                                                     : standard_name(taken) == standard_name(part.type);
    return is_alike && refers_to_constant(program_.unit, taken);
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
    program_.unit.reporter.report(
        {.where = crossing_.value->getBeginLoc(),
         .text = std::string(crossing_.role) + " " + fault + "; " + remedy_for(crossing_, part).str(),
         .range = crossing_.value->getSourceRange(),
         .notes = declaration_of(program_.unit, part)});
  }

  Program& program_;
  Inspections& inspections_;
  const Crossing& crossing_;
};

}  // namespace

void check_isolation(Program& program) {
  Inspections inspections(program.unit);
  for (const Crossing& crossing : crossings_in(program)) IsolationCheck(program, inspections, crossing).run();
  inspections.finish();
}

}  // namespace recant::instrument
