#pragma once

#include <deque>
#include <map>

#include "analysis/call_graph.hpp"
#include "analysis/origins.hpp"

namespace recant::instrument {

/// A place where a function changes memory that outlives its call.
struct Change {
  enum class Kind : std::uint8_t {
    write,    ///< Of an object that owns no storage.
    atomic,   ///< Of an atomic.
    stream,   ///< Use of a stream that leads out of the process, or may.
    release,  ///< May free storage, but takes none.
    grow,     ///< May take storage.
    share,    ///< Copies a shared_ptr, and so counts one more owner.
  };

  Kind kind;
  Origin origin;
  const clang::FunctionDecl* function;
  const clang::Stmt* site;
  clang::SourceLocation where;
  /// If `site` is a call, the change that the callee makes to what it was given.
  const Change* cause = nullptr;
};

/// What each function changes, itself or by handing it to another.
///
/// A change of a global belongs to the one function that names the global, and is not repeated in its
/// callers. What `outside` and `on_commit` are given does not count as called.
class Changes {
 public:
  Changes(CallGraph& graph, Origins& origins) : graph_(graph), origins_(origins) {}

  /// The changes that are written in `function`.
  const std::vector<const Change*>& made_in(const clang::FunctionDecl& function) {
    return summary_of(function).made;
  }

  /// The changes that a caller must know of: one of each kind for every parameter and for `*this`, and all
  /// those that the lambdas which run during the call make to variables from further out.
  const std::vector<const Change*>& seen_by_callers(const clang::FunctionDecl& function) {
    return summary_of(function).exported;
  }

 private:
  struct Summary {
    std::vector<const Change*> made;
    std::vector<const Change*> exported;
    bool is_final = false;  ///< False while it is being made, or rests on one that was.
  };

  class Scan;

  const Summary& summary_of(const clang::FunctionDecl& function);
  Summary scan(const clang::FunctionDecl& function);
  /// Scans recursive functions again until their summaries stop growing.
  void resolve_recursion();

  CallGraph& graph_;
  Origins& origins_;
  std::deque<Change> changes_;
  std::map<const clang::FunctionDecl*, Summary> summaries_;
  std::vector<const clang::FunctionDecl*> provisional_;
  size_t provisional_reads_ = 0;
  unsigned nesting_ = 0;
};

}  // namespace recant::instrument
