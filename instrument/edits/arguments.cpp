#include "edits/arguments.hpp"

#include <clang/AST/ExprCXX.h>

namespace recant::instrument {

using namespace clang;

const Expr* as_written(const Unit& unit, const Expr* argument) {
  if (argument->isDefaultArgument() || argument->isImplicitCXXThis()) return nullptr;
  const std::optional<TokenIndex> first = unit.tokens.find(argument->getBeginLoc());
  if (!first || unit.tokens.all()[*first].is(tok::l_brace)) return nullptr;
  return argument->IgnoreUnlessSpelledInSource();
}

SmallVector<const Expr*> arguments_of(const Expr& call) {
  if (const auto* construct = dyn_cast<CXXConstructExpr>(&call))
    return {construct->arg_begin(), construct->arg_end()};
  SmallVector<const Expr*> arguments;
  if (const auto* member = dyn_cast<CXXMemberCallExpr>(&call);
      member && member->getImplicitObjectArgument()) {
    arguments.push_back(member->getImplicitObjectArgument());
  }
  llvm::append_range(arguments, cast<CallExpr>(call).arguments());
  return arguments;
}

bool wrap_receiving_arguments(const Unit& unit, Receiving& receiving, ArrayRef<const Expr*> arguments,
                              const std::string& opening) {
  bool wrapped = false;
  for (const Expr* argument : arguments) {
    if (!receiving.may_happen_in(argument)) continue;
    const Expr* written = as_written(unit, argument);
    if (written != nullptr && !written->refersToBitField() && !written->getType()->isVoidType()) {
      unit.edits.wrap(written->getSourceRange(), opening, ")");
      wrapped = true;
      continue;
    }
    for (const Stmt* child : argument->children()) {
      const auto* part = dyn_cast_or_null<Expr>(child);
      if (part != nullptr) wrapped |= wrap_receiving_arguments(unit, receiving, part, opening);
    }
  }
  return wrapped;
}

}  // namespace recant::instrument
