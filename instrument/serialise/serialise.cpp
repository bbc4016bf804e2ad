#include "serialise/serialise.hpp"

#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/Sequence.h>

#include "analysis/answers.hpp"
#include "analysis/exception_copies.hpp"
#include "analysis/vocabulary.hpp"
#include "edits/arguments.hpp"
#include "serialise/survey.hpp"
#include "source/api.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

class Serialisation : public Rule {
 public:
  explicit Serialisation(const Unit& unit) : unit_(unit) {}

  void visit_stmt(const Stmt& stmt, const Place& /*place*/) override {
    if (const auto* lambda = dyn_cast<LambdaExpr>(&stmt)) closures_.note(*lambda);
    if (const auto* thrown = dyn_cast<CXXThrowExpr>(&stmt)) note_thrown(thrown->getSubExpr());
    const auto* call = dyn_cast<CallExpr>(&stmt);
    if (call == nullptr) return;
    const FunctionDecl* callee = call->getDirectCallee();
    if (api_of(callee) == Api::fail || standard_name(callee) == "make_exception_ptr")
      note_thrown(as_written(unit_, call->getArg(0)));
    const auto* name = dyn_cast<DeclRefExpr>(call->getCallee()->IgnoreParenImpCasts());
    const auto* member = dyn_cast<MemberExpr>(call->getCallee()->IgnoreParenImpCasts());
    if (name != nullptr
            ? name->isNonOdrUse() != NOUR_Unevaluated && is_api_name(name->getNameInfo().getName())
            : member != nullptr && member->getMemberNameInfo().getAsString() == "reply")
      calls_[call->getRParenLoc()].push_back(call);
  }

  void finish() override {
    // A pointer in a message has been refused already, in better words.
    if (unit_.context.getDiagnostics().hasErrorOccurred()) return;
    for (const auto& [where, instances] : calls_) {
      if (llvm::all_of(instances, may_leave_node)) mark_if_crossing(instances);
    }
    for (const auto& [where, operands] : thrown_) mark_thrown_if_crossing(operands);
    classes_.finish();
  }

 private:
  static bool may_leave_node(const CallExpr* call) {
    const Api api = api_of(*call);
    return message_index(call->getDirectCallee()) || spawns(api) || api == Api::serve;
  }

  /// Any exception may come to be an answer.
  void note_thrown(const Expr* operand) {
    if (operand == nullptr || operand->isInstantiationDependent()) return;
    thrown_[operand->getBeginLoc()].push_back(operand);
  }

  void describe(const Survey& survey) {
    for (const ClassParts& parts : survey.classes()) classes_.describe(parts);
    for (const CXXRecordDecl* closure : survey.closures()) closures_.describe(*closure);
  }

  /// One that cannot cross is no error here: most never become an answer.
  void mark_thrown_if_crossing(ArrayRef<const Expr*> operands) {
    Survey survey(unit_, classes_, closures_);
    bool has_pointers = false;
    for (const Expr* operand : operands) {
      const QualType type = operand->getType().getUnqualifiedType();
      // No reference binds to a bit-field or to a member of a packed struct.
      const bool binds = type->isRecordType() ||
                         (type->isEnumeralType() && !isa<MemberExpr>(operand->IgnoreParenImpCasts()));
      const ExceptionCopy::Kind copy = judge_copy(unit_, type).kind;
      if (!binds || is_standard_exception(type) || copy > ExceptionCopy::Kind::direct || survey.add(type))
        return;
      has_pointers |= copy == ExceptionCopy::Kind::direct;
    }
    describe(survey);
    unit_.edits.wrap(operands.front()->getSourceRange(),
                     has_pointers ? "::recant::mpi::thrown<true>(" : "::recant::mpi::thrown<false>(", ")");
    if (!std::exchange(has_marked_thrown_, true)) unit_.edits.append("#include <recant/mpi/thrown.hpp>");
  }

  /// The mark is in text that all instantiations share, so each of them must be able to cross.
  void mark_if_crossing(ArrayRef<const CallExpr*> instances) {
    Survey survey(unit_, classes_, closures_);
    if (!llvm::all_of(instances, [&](const CallExpr* call) { return can_cross(*call, survey); })) return;
    describe(survey);
    if (const Token* parenthesis = unit_.tokens.after(instances.front()->getCallee()->getEndLoc()))
      unit_.edits.insert_after(parenthesis->getLocation(), "::recant::mpi::crosses, ");
  }

  bool can_cross(const CallExpr& call, Survey& survey) {
    const Api api = api_of(call);
    // A spawn that may go to any node stays on this one if it must.
    const bool may_stay = api == Api::spawn || api == Api::supervise;
    const auto check = [&](const char* role, const Expr& value, QualType given) {
      const QualType type =
          unit_.context.getAdjustedParameterType(given.getNonReferenceType()).getUnqualifiedType();
      if (!spawns(api) && type->isPointerType() && type->getPointeeType()->isCharType())
        return true;  // As a string.
      const std::optional<Obstacle> obstacle = survey.add(type);
      if (obstacle && !may_stay && !obstacle->stays_on_node && !unit_.reporter.is_allowed(call.getBeginLoc()))
        report(role, value, type, *obstacle);
      return !obstacle;
    };
    const FunctionDecl& callee = *call.getDirectCallee();
    const auto check_argument = [&](const char* role, unsigned index) {
      return check(role, *call.getArg(index), callee.getParamDecl(index)->getType());
    };
    if (const std::optional<unsigned> index = message_index(&callee))
      return check_argument(api == Api::reply ? "the answer" : "the message", *index);
    if (api == Api::serve) {
      return llvm::all_of(
          results_of_handlers(present(as_call(call), "it is a call")),
          [&](const HandlerResult& result) { return check("the answer", *result.value, result.type); });
    }
    const unsigned first = actor_index(callee);
    return llvm::all_of(llvm::seq(first, call.getNumArgs()), [&](unsigned index) {
      return check_argument(index == first ? "the spawned function" : "the argument for the spawned actor",
                            index);
    });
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
  llvm::MapVector<SourceLocation, std::vector<const Expr*>> thrown_;
  bool has_marked_thrown_ = false;
};

}  // namespace

std::unique_ptr<Rule> serialise_for_mpi(const Unit& unit) {
  if (!unit.sema.getPreprocessor().isMacroDefined("RECANT_MPI")) return std::make_unique<Rule>();
  return std::make_unique<Serialisation>(unit);
}

}  // namespace recant::instrument
