#include "analysis/callees.hpp"

#include <clang/AST/Attr.h>
#include <clang/AST/ExprCXX.h>
#include <clang/AST/StmtCXX.h>
#include <clang/Basic/Builtins.h>
#include <llvm/Support/SaveAndRestore.h>

#include "source/api.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

constexpr unsigned deepest_call = 16;

/// Arithmetic that a compiler inlines or vectorises, such as `sqrt`, and the casts `move` and `forward`.
bool is_arithmetic_builtin(const FunctionDecl& function, const ASTContext& context) {
  const unsigned id = function.getBuiltinID();
  if (id == 0) return function.hasAttr<ConstAttr>();
  const Builtin::Context& builtins = context.BuiltinInfo;
  return !builtins.isPredefinedLibFunction(id) || builtins.isConst(id) ||
         builtins.isConstWithoutErrnoAndExceptions(id) || builtins.isConstWithoutExceptions(id);
}

bool any_below(const Stmt* root, llvm::function_ref<bool(const Stmt&)> matches) {
  bool found = false;
  for_each_below(root, [&](const Stmt& stmt) {
    found = found || matches(stmt);
    return !found;
  });
  return found;
}

}  // namespace

const FunctionDecl* callee_of(const Stmt& stmt) {
  if (const auto* call = dyn_cast<CallExpr>(&stmt)) return call->getDirectCallee();
  if (const auto* construct = dyn_cast<CXXConstructExpr>(&stmt)) return construct->getConstructor();
  return nullptr;
}

bool is_indirect_call(const Stmt& stmt) {
  const auto* call = dyn_cast<CallExpr>(&stmt);
  if (call == nullptr || isa<CXXPseudoDestructorExpr>(call->getCallee()->IgnoreParens())) return false;
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call->getDirectCallee());
  return call->getDirectCallee() == nullptr || (method != nullptr && method->isVirtual());
}

bool is_real_loop(const Stmt& stmt, const ASTContext& context) {
  const auto* loop = dyn_cast<DoStmt>(&stmt);
  if (loop == nullptr) return isa<ForStmt, WhileStmt, CXXForRangeStmt>(stmt);
  bool repeats = true;
  return loop->getCond()->isValueDependent() ||
         !loop->getCond()->EvaluateAsBooleanCondition(repeats, context) || repeats;
}

SmallVector<const Stmt*> code_of(const FunctionDecl& function) {
  const FunctionDecl* definition = nullptr;
  const Stmt* body = function.getBody(definition);
  if (body == nullptr) return {};
  SmallVector<const Stmt*> code{body};
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(definition)) {
    for (const CXXCtorInitializer* init : constructor->inits()) code.push_back(init->getInit());
  }
  return code;
}

bool Callees::is_cheap_node(const Stmt& stmt) {
  if (isa<CXXNewExpr, CXXDeleteExpr, CXXTryStmt>(stmt) || is_indirect_call(stmt)) return false;
  const FunctionDecl* callee = callee_of(stmt);
  return callee == nullptr || is_cheap(*callee);
}

bool Callees::are_cheap(const Stmt* stmt) {
  bool cheap = true;
  for_each_below(stmt, [&](const Stmt& node) {
    const FunctionDecl* callee = callee_of(node);
    if (isa<CXXThrowExpr>(node) || (callee != nullptr && callee->isNoReturn())) return false;  // runs once
    cheap = cheap && is_cheap_node(node);
    return cheap;
  });
  return cheap;
}

bool Callees::is_cheap(const FunctionDecl& function) {
  if (function.isTrivial() || is_arithmetic_builtin(function, unit_.context)) return true;
  const FunctionDecl* key = function.getCanonicalDecl();
  if (depth_ == deepest_call || !cheap_.try_emplace(key, false).second) return cheap_.lookup(key);
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  const auto repeats = [&](const Stmt& stmt) {
    return is_real_loop(stmt, unit_.context) || isa<GotoStmt>(stmt);
  };
  const SmallVector<const Stmt*> code = code_of(function);
  const bool cheap = !code.empty() && llvm::all_of(code, [&](const Stmt* part) {
    return !any_below(part, repeats) && are_cheap(part);
  });
  return cheap_[key] = cheap;
}

bool Callees::may_receive(const Stmt* stmt) {
  return any_below(stmt, [&](const Stmt& node) {
    const FunctionDecl* callee = callee_of(node);
    // A library's virtual functions, such as `what`, are taken to be what they seem.
    if (is_indirect_call(node) && (callee == nullptr || unit_.is_user(*callee))) return true;
    return callee != nullptr && may_receive_in(*callee);
  });
}

bool Callees::may_receive_in(const FunctionDecl& function) {
  if (const Api api = api_of(&function); api != Api::none) return api == Api::receive || api == Api::check;
  if (function.isTrivial()) return false;
  if (!unit_.is_user(function)) return function.getOverloadedOperator() == OO_Call;  // as of std::function
  const FunctionDecl* key = function.getCanonicalDecl();
  if (depth_ == deepest_call) return true;
  if (!receiving_.try_emplace(key, true).second) return receiving_.lookup(key);
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  const SmallVector<const Stmt*> code = code_of(function);
  const bool receives =
      code.empty() || llvm::any_of(code, [&](const Stmt* part) { return may_receive(part); });
  return receiving_[key] = receives;
}

}  // namespace recant::instrument
