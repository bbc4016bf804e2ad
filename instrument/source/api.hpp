#pragma once

#include <clang/AST/Decl.h>
#include <clang/AST/Expr.h>

#include <cstdint>

namespace recant::instrument {

/// The functions of <recant/actor.hpp> whose calls are rewritten.
enum class Api : std::uint8_t {
  none,
  run,
  spawn,
  spawn_on,
  send,
  receive,
  sleep_for,
  watch,
  quit,
  check,
  commit,
  rollback,
  on_commit,
  settle,
  outside,
};

/// Which API function `decl` is, through using-declarations and templates.
Api api_of(const clang::Decl* decl);

/// Which API function `call` calls. A call that still depends on a template parameter gives `none`.
Api api_of(const clang::CallExpr& call);

/// Whether an API function has this name, as a function of the user's may too.
bool is_api_name(clang::DeclarationName name);

/// Whether `decl` is in namespace `recant` or one below it.
bool is_in_recant(const clang::Decl& decl);

/// Whether `type` is the class `recant::<name>`, with any qualifiers. A reference to it is not.
bool is_recant_class(clang::QualType type, llvm::StringRef name);

}  // namespace recant::instrument
