#include <clang/AST/StmtCXX.h>
#include <llvm/ADT/MapVector.h>

#include "analysis/cheap_calls.hpp"
#include "analysis/context.hpp"
#include "analysis/counted_loops.hpp"
#include "analysis/evaluated.hpp"
#include "analysis/sweeps.hpp"
#include "edits/rules.hpp"
#include "source/invariant.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// A loop that makes no more cheap rounds than this ends within milliseconds.
constexpr uint64_t short_loop_rounds = 1 << 20;

/// The token after which the body of `loop` starts.
SourceLocation end_of_header(const Stmt& loop) {
  if (const auto* counted = dyn_cast<ForStmt>(&loop)) return counted->getRParenLoc();
  if (const auto* tested = dyn_cast<WhileStmt>(&loop)) return tested->getRParenLoc();
  if (const auto* ranged = dyn_cast<CXXForRangeStmt>(&loop)) return ranged->getRParenLoc();
  return loop.getBeginLoc();
}

class LoopHooks : public Rule {
 public:
  explicit LoopHooks(const Unit& unit) : unit_(unit), context_(unit.context) {}

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    const bool jumps_back = is_backward_jump(stmt);
    if (!jumps_back && !is_real_loop(stmt, context_)) return;
    if (place.function == nullptr || !may_run_in_actor(place.function, place) || !is_written_by_user(stmt))
      return;
    if (is_given_to_vectoriser(stmt) || llvm::any_of(place.parents, [&](const Stmt* outer) {
          return isa<ForStmt, CompoundStmt>(outer) && is_given_to_vectoriser(*outer);
        })) {
      return;
    }
    if (jumps_back) {
      unit_.edits.wrap_statement(stmt, "{ ::recant::rt::hook(); ", " }");
    } else {
      visit_loop(stmt, *place.function);
    }
  }

  void finish() override {
    for (const auto& [where, loop] : loops_) {
      if (!loop.may_run_long) continue;
      if (loop.strips) {
        cut_into_strips(cast<ForStmt>(*loop.stmt), *loop.strips);
      } else {
        hook_body(*loop.stmt);
      }
    }
  }

 private:
  /// One loop in the source, judged over all its instantiations.
  struct Loop {
    const Stmt* stmt = nullptr;
    bool may_run_long = false;
    std::optional<CountedLoop> strips;
  };

  [[nodiscard]] bool is_backward_jump(const Stmt& stmt) const {
    const auto* jump = dyn_cast<GotoStmt>(&stmt);
    if (jump == nullptr || jump->getLabel()->getStmt() == nullptr) return isa<IndirectGotoStmt>(stmt);
    return unit_.tokens.find(jump->getLabel()->getStmt()->getIdentLoc()) <
           unit_.tokens.find(jump->getGotoLoc());
  }

  /// A loop inside a library's macro is the library's, unless the user supplies its body. The loops that copy
  /// array members are not written at all.
  [[nodiscard]] bool is_written_by_user(const Stmt& stmt) const {
    const Token* next = unit_.tokens.after(stmt.getBeginLoc());
    const Token* keyword = next ? unit_.tokens.before(next->getLocation()) : nullptr;
    if (keyword == nullptr || !keyword->isOneOf(tok::kw_for, tok::kw_while, tok::kw_do, tok::kw_goto))
      return false;
    const auto is_users = [&](const Stmt& part) {
      return unit_.is_user(unit_.sources.getSpellingLoc(part.getBeginLoc()));
    };
    return is_users(stmt) || (keyword->isNot(tok::kw_goto) && is_users(*round_of(stmt).back()));
  }

  /// The pragmas before `stmt`, also those in branches that Clang did not take.
  [[nodiscard]] std::string pragmas_of(const Stmt& stmt) const {
    std::string text;
    const Token* previous = unit_.tokens.before(stmt.getBeginLoc());
    if (previous == nullptr) return text;
    for (const TokenLog::Pragma& pragma : unit_.tokens.pragmas_before(
             present(unit_.tokens.find(stmt.getBeginLoc()), "a token with a neighbour is in the log"))) {
      text += " " + pragma.text;
    }
    for (const StringRef line :
         llvm::split(text_of(unit_, {previous->getLocation(), stmt.getBeginLoc()}), '\n')) {
      if (line.ltrim().starts_with("#")) text += line.split("pragma").second;
    }
    return text;
  }

  /// Such a loop must keep its form, and may run on threads that are not the actor's.
  [[nodiscard]] bool is_given_to_vectoriser(const Stmt& stmt) const {
    const std::string pragmas = pragmas_of(stmt);
    const StringRef words[] = {" omp ", " acc ", " ivdep", " vectorize(", " vectorize_width("};
    return llvm::any_of(words, [&](StringRef word) { return StringRef(pragmas).contains(word); });
  }

  void visit_loop(const Stmt& stmt, const FunctionDecl& function) {
    bool is_innermost = true;
    bool is_cheap = true;
    for (const Stmt* part : round_of(stmt)) {
      is_cheap = is_cheap && cheap_calls_.are_all_in(part);
      for_each_below(part, [&](const Stmt& inner) { return is_innermost &= !is_real_loop(inner, context_); });
    }
    const bool is_short =
        is_cheap && (constant_rounds(stmt, context_).value_or(UINT64_MAX) <= short_loop_rounds ||
                     (is_innermost && is_sweep(stmt, context_)));
    const auto strips = is_cheap && is_innermost ? strips_of(stmt, function) : std::nullopt;
    Loop& loop = loops_.insert({stmt.getBeginLoc(), Loop{&stmt, false, strips}}).first->second;
    loop.may_run_long |= !is_short;
    if (!strips) loop.strips.reset();
  }

  std::optional<CountedLoop> strips_of(const Stmt& loop, const FunctionDecl& function) {
    // What only GCC sees has not been analysed, and a pragma would land on the wrong loop.
    if (loop.getBeginLoc().isMacroID() || has_directive(text_of(unit_, loop.getSourceRange())))
      return std::nullopt;
    if (!pragmas_of(loop).empty()) return std::nullopt;
    const auto [changes, is_new] = changes_.try_emplace(&function);
    if (is_new) {
      changes->second = variable_uses_in(code_of(function), context_);
      for (const ParmVarDecl* parameter : function.parameters())
        changes->second[parameter].is_declared = true;
    }
    return as_strippable(loop, changes->second, context_);
  }

  /// The inner loop stays free of calls, so it can be vectorised and can keep its values in registers.
  void cut_into_strips(const ForStmt& loop, const CountedLoop& counted) {
    const std::string counter = counted.counter->getNameAsString();
    const StringRef written =
        text_of(unit_, unit_.sources.getExpansionRange(counted.bound->getSourceRange()).getAsRange());
    if (written.empty() || written.contains('\n') || loop.getInc()->getBeginLoc().isMacroID() ||
        loop.getCond()->getExprLoc().isMacroID()) {
      hook_body(loop);
      return;
    }
    unit_.edits.wrap(loop.getInc()->getSourceRange(),
                     "::recant::rt::hook()) for (const auto recant_end = ::recant::rt::strip_end(" + counter +
                         ", " + written.str() + "); " + counter + (counted.is_inclusive ? " <=" : " <") +
                         " recant_end; ",
                     "");
  }

  /// Whether every compiler sees the same statement between `header_end` and `last`, with no pragma before
  /// it.
  [[nodiscard]] bool is_plain(SourceLocation header_end, SourceLocation last) const {
    const SourceManager& sources = unit_.sources;
    const std::optional<TokenIndex> header = unit_.tokens.find(header_end);
    return header && unit_.tokens.find(last) && unit_.tokens.pragmas_before(*header + 1).empty() &&
           sources.isWrittenInSameFile(sources.getExpansionLoc(header_end), sources.getExpansionLoc(last)) &&
           !has_directive(text_of(unit_, {header_end, last}));
  }

  void hook_body(const Stmt& loop) {
    const Stmt& body = *round_of(loop).back();
    const SourceLocation header_end = end_of_header(loop);
    const auto* block = dyn_cast<CompoundStmt>(&body);
    const SourceLocation last = block ? block->getLBracLoc() : unit_.edits.end_of(body);
    if (!is_plain(header_end, last)) {
      // Another compiler may end the body somewhere else, so this form needs no closing brace.
      unit_.edits.insert_after(header_end, " if (::recant::rt::hook(), false) {} else");
    } else if (block != nullptr) {
      unit_.edits.insert_after(last, " ::recant::rt::hook();");
    } else {
      const Token& first =
          present(unit_.tokens.after(header_end), "a plain loop has a body after its header");
      unit_.edits.wrap({first.getLocation(), last}, "{ ::recant::rt::hook(); ", " }");
    }
  }

  const Unit& unit_;
  const ASTContext& context_;
  CheapCalls cheap_calls_{context_};
  llvm::MapVector<SourceLocation, Loop> loops_;
  std::map<const FunctionDecl*, VariableUses> changes_;
};

}  // namespace

std::unique_ptr<Rule> hook_loops(const Unit& unit) { return std::make_unique<LoopHooks>(unit); }

}  // namespace recant::instrument
