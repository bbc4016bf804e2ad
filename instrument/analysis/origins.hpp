#pragma once

#include <llvm/ADT/DenseMap.h>

#include <cstdint>
#include <map>

#include "analysis/call.hpp"
#include "analysis/locals.hpp"
#include "analysis/shared_parts.hpp"

namespace recant::instrument {

/// The named thing that some memory belongs to. What an object owns, like the elements of a vector, counts as
/// that object.
struct Origin {
  enum class Kind : std::uint8_t {
    unknown,
    literal,
    temporary,  ///< The value of `use`.
    local,      ///< `root` is a local variable or a parameter.
    object,     ///< `*this`; `root` is its class.
    process,    ///< `root` is a global, or a function that hands out process memory.
  };

  Kind kind = Kind::unknown;
  const clang::NamedDecl* root = nullptr;
  const clang::Expr* use = nullptr;  ///< Where the root is named.
  unsigned depth = 0;                ///< How many pointers lead from the root to the memory.
  bool is_sure = true;               ///< False if it is one of several possibilities.

  [[nodiscard]] const clang::VarDecl* variable() const {
    return llvm::dyn_cast_or_null<clang::VarDecl>(root);
  }

  /// Whether this is a global that no correct program writes, whatever it casts.
  [[nodiscard]] bool is_constant() const;
};

/// Traces expressions to their origins, through references, pointers, iterators and the results of calls. It
/// answers `unknown` rather than guess.
class Origins {
 public:
  /// Call this before asking about the expressions of `function`.
  void enter(const clang::FunctionDecl& function) { locals_.index(function); }

  /// The object that a glvalue denotes.
  Origin storage_of(const clang::Expr& expression);
  Origin storage_of(const clang::ValueDecl& declared, const clang::Expr* use);

  /// What a pointer, an iterator, a view or an object that holds one refers to.
  Origin referent_of(const clang::Expr& expression);

  /// What the pointer that is stored at `origin` refers to.
  Origin through(Origin origin, unsigned times = 1);

  /// What a member function is called on.
  Origin object_of(const Call& call);

  /// Whether `origin` is a parameter of `callee`, or the object that it is called on.
  static bool is_given_to(const clang::FunctionDecl& callee, const Origin& origin);

  /// Restates an origin that `is_given_to` the callee in the terms of the caller.
  Origin bind(const Origin& origin, const Call& call);

  /// The parts of `type` that refer to other memory.
  const std::vector<SharedPart>& references_in(clang::QualType type);

  /// Whether `type` is itself a pointer, an iterator, a view or the like, and no container of them.
  bool is_handle(clang::QualType type);

  [[nodiscard]] const Locals& locals() const { return locals_; }

 private:
  using Memo = llvm::DenseMap<const clang::Expr*, Origin>;

  Origin remember(Memo& memo, const clang::Expr& expression, Origin (Origins::*trace)(const clang::Expr&));
  Origin trace_storage(const clang::Expr& expression);
  Origin trace_member(const clang::MemberExpr& member);
  Origin trace_referent(const clang::Expr& expression);
  Origin trace_cast(const clang::CastExpr& conversion);
  Origin step_through(const Origin& origin);
  Origin step_through_local(const Origin& origin);
  static Origin either(const Origin& first, const Origin& second);

  // In origins_of_calls.cpp.
  Origin result_of(const Call& call);
  Origin result_by_signature(const Call& call);
  Origin returned_by(const clang::FunctionDecl& function);
  Origin referent_of_new_value(clang::QualType type, llvm::ArrayRef<const clang::Expr*> inputs);
  Origin handed_over(const clang::Expr& input);

  Locals locals_;
  Memo storage_;
  Memo referents_;
  llvm::DenseMap<const clang::FunctionDecl*, Origin> returns_;
  std::map<const clang::Type*, std::vector<SharedPart>> references_;
  unsigned nesting_ = 0;
};

}  // namespace recant::instrument
