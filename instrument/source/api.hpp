#pragma once

#include <clang/AST/Decl.h>
#include <clang/AST/Expr.h>

#include <cstdint>
#include <optional>

namespace recant::instrument {

/// The functions whose calls are rewritten or checked.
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
  // Of <recant/service.hpp>.
  ask,
  ask_later,
  serve,
  send_after,
  send_every,
  stop,
  supervise,
  // Its member functions, whose names stay as they are.
  reply,
  fail,
  get,
};

/// `spawn`, `spawn_on` or `supervise`.
bool spawns(Api api);
inline bool starts_actor(Api api) { return api == Api::run || spawns(api); }
/// Its arguments are clauses.
inline bool takes_clauses(Api api) { return api == Api::receive || api == Api::serve; }
bool receives(Api api);

/// Which argument of `callee` is the message that it sends; none if it sends nothing of the caller's.
std::optional<unsigned> message_index(const clang::FunctionDecl* callee);
/// Which argument is the new actor's function, if `callee` starts an actor.
unsigned actor_index(const clang::FunctionDecl& callee);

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
