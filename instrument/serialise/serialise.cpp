#include "serialise/serialise.hpp"

#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/MapVector.h>

#include "analysis/vocabulary.hpp"
#include "serialise/survey.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

class Serialisation : public Rule {
 public:
  explicit Serialisation(const Unit& unit) : unit_(unit) {}

  void visit_stmt(const Stmt& stmt, const Place& /*place*/) override {
    if (const auto* lambda = dyn_cast<LambdaExpr>(&stmt)) closures_.note(*lambda);
    const auto* call = dyn_cast<CallExpr>(&stmt);
    const auto* name = call ? dyn_cast<DeclRefExpr>(call->getCallee()->IgnoreParenImpCasts()) : nullptr;
    if (name == nullptr || name->isNonOdrUse() == NOUR_Unevaluated ||
        !is_api_name(name->getNameInfo().getName()))
      return;
    calls_[call->getRParenLoc()].push_back(call);
  }

  void finish() override {
    // A pointer in a message has been refused already, in better words.
    if (unit_.context.getDiagnostics().hasErrorOccurred()) return;
    for (const auto& [where, instances] : calls_) {
      if (llvm::all_of(instances, may_leave_node)) mark_if_crossing(instances);
    }
    classes_.finish();
  }

 private:
  static bool may_leave_node(const CallExpr* call) {
    const Api api = api_of(*call);
    return api == Api::send || api == Api::spawn || api == Api::spawn_on;
  }

  /// The mark is in text that all instantiations share, so each of them must be able to cross.
  void mark_if_crossing(ArrayRef<const CallExpr*> instances) {
    Survey survey(unit_, classes_, closures_);
    if (!llvm::all_of(instances, [&](const CallExpr* call) { return can_cross(*call, survey); })) return;
    for (const ClassParts& parts : survey.classes()) classes_.describe(parts);
    for (const CXXRecordDecl* closure : survey.closures()) closures_.describe(*closure);
    if (const Token* parenthesis = unit_.tokens.after(instances.front()->getCallee()->getEndLoc()))
      unit_.edits.insert_after(parenthesis->getLocation(), "::recant::mpi::crosses, ");
  }

  bool can_cross(const CallExpr& call, Survey& survey) {
    const Api api = api_of(call);
    const unsigned first = api == Api::spawn ? 0 : 1;
    for (unsigned index = first; index < call.getNumArgs(); ++index) {
      const QualType given = call.getDirectCallee()->getParamDecl(index)->getType().getNonReferenceType();
      const QualType type = unit_.context.getAdjustedParameterType(given).getUnqualifiedType();
      if (api == Api::send && type->isPointerType() && type->getPointeeType()->isCharType())
        continue;  // As a string.
      const std::optional<Obstacle> obstacle = survey.add(type);
      if (!obstacle) continue;
      const char* const role = api == Api::send ? "the message"
                               : index == first ? "the spawned function"
                                                : "the argument for the spawned actor";
      if (api != Api::spawn && !unit_.reporter.is_allowed(call.getBeginLoc()))
        report(role, *call.getArg(index), type, *obstacle);
      return false;
    }
    return true;
  }

  void report(const std::string& role, const Expr& value, QualType whole, const Obstacle& obstacle) {
    const bool has_declaration = obstacle.declared.isValid() && unit_.is_user(obstacle.declared);
    if (has_declaration && unit_.reporter.is_allowed(obstacle.declared)) return;
    const std::string path = StringRef(obstacle.path).ltrim('.').str();
    const std::string subject = !path.empty()                 ? "'" + path + "' of " + name_of(whole) + " is "
                                : obstacle.declared.isValid() ? name_of(whole) + " derives from "
                                                              : "it is ";
    Finding finding{.where = value.getBeginLoc(),
                    .text = role + " cannot cross to another node: " + subject + name_of(obstacle.type) +
                            ", which " + obstacle.reason,
                    .range = value.getSourceRange()};
    if (has_declaration) finding.notes.push_back({obstacle.declared, "it is declared here"});
    unit_.reporter.report(finding);
  }

  [[nodiscard]] std::string name_of(QualType type) const {
    const CXXRecordDecl* record = type->getAsCXXRecordDecl();
    return record != nullptr && record->isLambda() ? "a lambda" : quoted(type, unit_.context);
  }

  const Unit& unit_;
  ClassDescriptions classes_{unit_};
  ClosureDescriptions closures_{unit_};
  /// Each call as written, with what it is in each instantiation.
  llvm::MapVector<SourceLocation, std::vector<const CallExpr*>> calls_;
};

}  // namespace

std::unique_ptr<Rule> serialise_for_mpi(const Unit& unit) {
  if (!unit.sema.getPreprocessor().isMacroDefined("RECANT_MPI")) return std::make_unique<Rule>();
  return std::make_unique<Serialisation>(unit);
}

}  // namespace recant::instrument
