#pragma once

#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <cstdint>

namespace recant::instrument {

/// Something that happens to a local variable of type `Checkpoint`.
struct TokenUse {
  enum Kind : std::uint8_t {
    open,      ///< It is given the result of `check()`.
    commit,    ///< It is committed.
    rollback,  ///< It is rolled back, so the path ends.
    escape,    ///< It is copied, captured or passed on, so other code may close it.
    replace,   ///< It is given some other token.
    end,       ///< Its scope ends.
    lost,      ///< A path starts or ends where nothing is known of it.
    kinds,
  };

  Kind kind;
  const clang::VarDecl* token;
};

/// What the nodes of one function do to its tokens. A token that other code can assign is left out.
class TokenUses {
 public:
  explicit TokenUses(const clang::FunctionDecl& function);

  [[nodiscard]] bool empty() const { return tokens_.empty(); }
  [[nodiscard]] bool tracks(const clang::VarDecl* token) const {
    return tokens_.contains(token) && !untracked_.contains(token);
  }

  /// Null if `stmt` does nothing to a token. A declaration is looked up by its initialiser.
  [[nodiscard]] const TokenUse* at(const clang::Stmt* stmt) const;

 private:
  void read(const clang::Stmt& stmt);
  void read_call(const clang::CallExpr& call);
  void read_declaration(const clang::VarDecl& variable);
  void read_lambda(const clang::LambdaExpr& lambda);
  void add(const clang::Stmt& stmt, TokenUse use);

  llvm::DenseMap<const clang::Stmt*, TokenUse> uses_;
  llvm::DenseSet<const clang::Stmt*> explained_;  ///< Names whose use is known from the node around them.
  llvm::DenseSet<const clang::Stmt*> read_only_;  ///< Names that are converted to const.
  llvm::DenseSet<const clang::VarDecl*> tokens_;
  llvm::DenseSet<const clang::VarDecl*> untracked_;
  llvm::DenseSet<const clang::VarDecl*> captured_;
};

}  // namespace recant::instrument
