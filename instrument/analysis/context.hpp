// Questions about where a piece of code stands, which several rules ask.
#pragma once

#include <string>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// The call that `name`, at `place`, is the callee of; or null.
const clang::CallExpr* call_of(const clang::Expr& name, const Place& place);

/// Whether `stmt` is in a function body or an initialiser. A signature must be left alone: its declarations
/// would no longer match.
bool is_in_running_code(const clang::Stmt& stmt, const Place& place);

/// Whether an actor may run the body of `function`, which stands at or around `place`. None runs `main`, a
/// consteval function, a template as written, or the lambda of `outside` or `on_commit`.
bool may_run_in_actor(const clang::FunctionDecl* function, const Place& place);

/// The source text of `range`, with the directives and comments in it; empty if no one file holds it.
llvm::StringRef text_of(const Unit& unit, clang::SourceRange range);

/// The tokens of `range` on one line, to repeat them in an edit.
std::string spelling_of(const Unit& unit, clang::SourceRange range);

/// Whether a line of `text`, after the first, is a preprocessor directive.
bool has_directive(llvm::StringRef text);

}  // namespace recant::instrument
