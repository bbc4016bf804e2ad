#include "source/edits.hpp"

#include <clang/AST/StmtCXX.h>

namespace recant::instrument {
namespace {

using namespace clang;

/// The statement that `stmt` ends with, if it is one that governs another.
const Stmt* trailing_statement(const Stmt& stmt) {
  if (const auto* branch = dyn_cast<IfStmt>(&stmt))
    return branch->getElse() ? branch->getElse() : branch->getThen();
  if (const auto* loop = dyn_cast<ForStmt>(&stmt)) return loop->getBody();
  if (const auto* loop = dyn_cast<WhileStmt>(&stmt)) return loop->getBody();
  if (const auto* loop = dyn_cast<CXXForRangeStmt>(&stmt)) return loop->getBody();
  if (const auto* choice = dyn_cast<SwitchStmt>(&stmt)) return choice->getBody();
  if (const auto* label = dyn_cast<SwitchCase>(&stmt)) return label->getSubStmt();
  if (const auto* label = dyn_cast<LabelStmt>(&stmt)) return label->getSubStmt();
  if (const auto* attributed = dyn_cast<AttributedStmt>(&stmt)) return attributed->getSubStmt();
  return nullptr;
}

}  // namespace

void Edits::wrap(SourceRange range, std::string before, std::string after) {
  add(range, {.kind = Edit::Kind::expression, .before = std::move(before), .after = std::move(after)});
}

void Edits::wrap_statement(const Stmt& stmt, std::string before, std::string after) {
  add({stmt.getBeginLoc(), end_of(stmt)},
      {.kind = Edit::Kind::statement, .before = std::move(before), .after = std::move(after)});
}

void Edits::replace(SourceRange range, std::string text) {
  add(range, {.kind = Edit::Kind::replacement, .before = std::move(text), .after = ""});
}

void Edits::append(std::string line) {
  if (known_.insert(line).second) appended_.push_back(std::move(line));
}

SourceLocation Edits::end_of(const Stmt& stmt) const {
  const Stmt* tail = &stmt;
  while (const Stmt* inner = trailing_statement(*tail)) tail = inner;
  const SourceLocation end = tail->getEndLoc();
  if (isa<CompoundStmt, DeclStmt, NullStmt, CXXTryStmt>(tail)) return end;
  const Token* next = tokens_.after(end);
  return next != nullptr && next->is(tok::semi) ? next->getLocation() : end;
}

void Edits::add(SourceRange range, Edit edit) {
  const auto first = tokens_.find(range.getBegin());
  const auto last = tokens_.find(range.getEnd());
  if (!first || !last || *first > *last) {
    reporter_.error(range.getBegin(),
                    "Recant cannot rewrite this code, as it is not all in the project's files");
    return;
  }
  edit.first = *first;
  edit.last = *last;
  const std::string key = (Twine(*first) + " " + Twine(*last) + " " + edit.before + "\n" + edit.after).str();
  if (known_.insert(key).second) edits_.push_back(std::move(edit));
}

std::vector<Edit> Edits::sorted() const {
  std::vector<Edit> edits = edits_;
  llvm::stable_sort(edits, [](const Edit& a, const Edit& b) {
    return std::tie(a.first, b.last, a.kind) < std::tie(b.first, a.last, b.kind);
  });
  return edits;
}

}  // namespace recant::instrument
