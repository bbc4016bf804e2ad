#include "checks/anchor.hpp"

#include <clang/AST/StmtCXX.h>
#include <clang/Lex/Lexer.h>

#include "analysis/call.hpp"
#include "analysis/evaluated.hpp"
#include "analysis/sweeps.hpp"
#include "source/text.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool may_skip(const Stmt& parent, const Stmt& operand) {
  if (const auto* logical = dyn_cast<BinaryOperator>(&parent)) {
    return logical->isLogicalOp() && &operand == logical->getRHS();
  }
  const auto* choice = dyn_cast<ConditionalOperator>(&parent);
  return choice && &operand != choice->getCond();
}

/// Whether another statement can be put before one that stands in `parent`.
bool is_sequence(const Stmt* parent) { return isa_and_nonnull<CompoundStmt, SwitchCase, LabelStmt>(parent); }

bool is_control(const Stmt* stmt) {
  return isa_and_nonnull<IfStmt, SwitchStmt, ForStmt, CXXForRangeStmt, WhileStmt, DoStmt>(stmt);
}

/// The workings of a range-for have no text, nor has the test of a variable that a condition declares.
bool is_implicit_part(const Stmt& control, const Stmt& part) {
  if (const auto* loop = dyn_cast<CXXForRangeStmt>(&control)) return &part != loop->getBody();
  return llvm::any_of(control.children(), [&](const Stmt* sibling) {
    const auto* declaration = dyn_cast_or_null<DeclStmt>(sibling);
    return declaration && (*declaration->decl_begin())->getLocation() == part.getBeginLoc();
  });
}

/// Whether `part` is a whole statement, and not in the header of one.
bool is_statement_in(const Stmt* parent, const Stmt& part) {
  if (const auto* branch = dyn_cast_or_null<IfStmt>(parent))
    return &part == branch->getThen() || &part == branch->getElse();
  if (isa_and_nonnull<ForStmt, CXXForRangeStmt, WhileStmt, DoStmt>(parent))
    return &part == round_of(*parent).back();
  return is_sequence(parent);
}

bool assigns_to_volatile(const Stmt& stmt) {
  const auto* full = dyn_cast<FullExpr>(&stmt);
  const auto* assignment =
      dyn_cast<BinaryOperator>((full ? full->getSubExpr() : cast<Expr>(&stmt))->IgnoreParens());
  return assignment && assignment->isAssignmentOp() && assignment->getLHS()->getType().isVolatileQualified();
}

/// The value of `T name = value;`, unless the variable goes on to matter when it is destroyed.
const Expr* plain_initialiser(const DeclStmt& declaration) {
  const auto* variable =
      declaration.isSingleDecl() ? dyn_cast<VarDecl>(declaration.getSingleDecl()) : nullptr;
  if (!variable || variable->getInitStyle() != VarDecl::CInit || !variable->getType()->isScalarType())
    return nullptr;
  return variable->getInit();
}

}  // namespace

Anchors::Anchors(const Unit& unit, const FunctionDecl& function) : unit_(unit), function_(function) {
  for_each_evaluated(function, [&](const Stmt& parent) {
    for_each_operand(parent, [&](const Stmt& operand) { parents_[&operand] = &parent; });
  });
}

const Stmt* Anchors::anchor_of(const Stmt* site) const {
  while (isa_and_nonnull<Expr>(site)) {
    const Stmt* parent = parents_.lookup(site);
    if (parent && may_skip(*parent, *site) && unit_.is_user(site->getBeginLoc())) {
      const auto* thrown = dyn_cast<CXXThrowExpr>(cast<Expr>(site)->IgnoreParenImpCasts());
      return thrown ? thrown->getSubExpr() : site;
    }
    if (is_sequence(parent) || is_control(parent) || isa_and_nonnull<AttributedStmt>(parent)) break;
    site = parent;
  }
  const Stmt* parent = parents_.lookup(site);
  if (isa_and_nonnull<DeclStmt>(site) && !is_sequence(parent)) return is_control(parent) ? parent : nullptr;
  return is_control(parent) && is_implicit_part(*parent, *site) ? parent : site;
}

void Anchors::check_at_run_time(const Stmt* site, Severity severity, const std::string& problem) const {
  const std::string name = severity == Severity::error ? "forbid_in_actor" : "warn_in_actor";
  precede(site, "::recant::rt::" + name + "(RECANT_SITE, " + string_literal(problem) + ")");
}

void Anchors::precede(const Stmt* site, std::string expression) const {
  const std::optional<Call> call = site ? as_call(*site) : std::nullopt;
  if (function_.isConstexpr() && call && call->callee && call->callee->isConstexpr()) {
    expression = "(__builtin_is_constant_evaluated() ? void() : " + expression + ")";
  }
  const Stmt* anchor = anchor_of(site);
  if (isa_and_nonnull<Expr>(anchor)) {
    // After a comma, GCC would take the value of such an assignment to be used, which is deprecated.
    if (assigns_to_volatile(*anchor) && is_statement_in(parents_.lookup(anchor), *anchor))
      return unit_.edits.wrap_statement(*anchor, "{ " + expression + "; ", " }");
    unit_.edits.wrap(anchor->getSourceRange(), "(" + expression + ", ", ")");
  } else if (isa_and_nonnull<DeclStmt>(anchor)) {
    unit_.edits.wrap_statement(*anchor, expression + "; ", "");
  } else if (anchor && (isa<ReturnStmt, CoreturnStmt>(anchor) || is_control(anchor))) {
    unit_.edits.wrap_statement(*anchor, "{ " + expression + "; ", " }");
  } else if (const Stmt* body = function_.getBody()) {
    const auto* attempt = dyn_cast<CXXTryStmt>(body);
    unit_.edits.insert_after((attempt ? attempt->getTryBlock() : body)->getBeginLoc(),
                             " " + expression + ";");
  }
}

std::vector<FixItHint> Anchors::move_outside(const Stmt* site) const {
  const Stmt* anchor = anchor_of(site);
  if (!anchor) return {};
  const Stmt* parent = parents_.lookup(anchor);
  const auto* value = dyn_cast<Expr>(anchor);
  if (value && (is_sequence(parent) || value->getType()->isVoidType())) {
    return surround(value->getSourceRange(), "recant::outside([&] { ", "; })");
  }
  if (const auto* exit = dyn_cast<ReturnStmt>(anchor)) value = exit->getRetValue();
  if (const auto* declaration = dyn_cast<DeclStmt>(anchor)) value = plain_initialiser(*declaration);
  if (value) return surround(value->getSourceRange(), "recant::outside([&] { return ", "; })");
  // A variable takes the rest of its block with it.
  const auto* block = isa<DeclStmt>(anchor) ? dyn_cast_or_null<CompoundStmt>(parent) : nullptr;
  const Stmt& last = block ? *block->body_back() : *anchor;
  const bool returns = isa<ReturnStmt>(last);
  return surround({anchor->getBeginLoc(), unit_.edits.end_of(last)},
                  returns ? "return recant::outside([&] { " : "recant::outside([&] { ", " });");
}

std::vector<FixItHint> Anchors::surround(SourceRange range, StringRef before, StringRef after) const {
  const CharSourceRange text = Lexer::makeFileCharRange(CharSourceRange::getTokenRange(range), unit_.sources,
                                                        unit_.context.getLangOpts());
  if (text.isInvalid()) return {};
  return {FixItHint::CreateInsertion(text.getBegin(), before),
          FixItHint::CreateInsertion(text.getEnd(), after)};
}

}  // namespace recant::instrument
