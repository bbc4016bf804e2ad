#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/MapVector.h>

#include "edits/rules.hpp"
#include "source/api.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

constexpr const char* remedy = "; declare it by itself in a block, as in 'Transaction tx;'";

const CXXConstructExpr* as_transaction(const Stmt& stmt) {
  const auto* construct = dyn_cast<CXXConstructExpr>(&stmt);
  return construct && is_recant_class(construct->getType(), "Transaction") ? construct : nullptr;
}

/// The block whose rest follows the statement at `place`, if that is a statement of a block.
const CompoundStmt* block_around(const Place& place) {
  ArrayRef<const Stmt*> parents = place.parents;
  while (!parents.empty() && isa<LabelStmt, SwitchCase>(parents.back())) parents = parents.drop_back();
  // The last statement of a GNU statement expression is its value, which a try block would hide.
  if (parents.empty() || (parents.size() > 1 && isa<StmtExpr>(parents[parents.size() - 2]))) return nullptr;
  return dyn_cast<CompoundStmt>(parents.back());
}

class Transactions : public Rule {
 public:
  explicit Transactions(const Unit& unit) : unit_(unit) {}

  void visit_decl(const Decl& decl, const Place& /*place*/) override {
    const auto* function = dyn_cast<FunctionDecl>(&decl);
    if (function && function->isLocalExternDecl() &&
        is_recant_class(function->getReturnType(), "Transaction")) {
      unit_.reporter.error(decl.getLocation(),
                           "this declares a function and starts no Transaction; remove the '()'");
    }
  }

  void visit_stmt(const Stmt& stmt, const Place& place) override {
    if (const auto* declaration = dyn_cast<DeclStmt>(&stmt)) visit_declaration(*declaration, place);
    if (as_transaction(stmt) != nullptr && !lowered_.contains(&stmt)) refuse(stmt.getBeginLoc());
  }

  void finish() override {
    for (const auto& [block_end, names] : blocks_) {
      std::string handlers;
      for (const auto& [where, name] : llvm::reverse(names)) {
        handlers += "} catch (...) { " + name + ".abort_(); } ";
      }
      unit_.edits.wrap(block_end, handlers, "");
    }
    refuse_those_made_by_libraries();
  }

 private:
  void refuse(SourceLocation where) {
    unit_.reporter.error(where, std::string("a Transaction must be a plain local variable") + remedy);
  }

  void visit_declaration(const DeclStmt& declaration, const Place& place) {
    const auto* variable =
        dyn_cast_or_null<VarDecl>(declaration.isSingleDecl() ? declaration.getSingleDecl() : nullptr);
    if (variable == nullptr || !variable->hasLocalStorage() || !variable->hasInit()) return;
    const CXXConstructExpr* construct = as_transaction(*variable->getInit()->IgnoreImplicit());
    const CompoundStmt* block = block_around(place);
    if (construct == nullptr || block == nullptr || !is_recant_class(variable->getType(), "Transaction"))
      return;
    // Another instantiation could give the variable another type.
    if (variable->getType()->getAs<SubstTemplateTypeParmType>()) return;
    if (construct->getNumArgs() != 0 && is_recant_class(construct->getArg(0)->getType(), "Site")) return;

    lowered_.insert(construct);
    pass_site(*construct, declaration);
    unit_.edits.insert_after(declaration.getEndLoc(), " try {");
    blocks_[block->getRBracLoc()][unit_.tokens.find(declaration.getEndLoc())] = variable->getNameAsString();
  }

  void pass_site(const CXXConstructExpr& construct, const DeclStmt& declaration) {
    const SourceRange brackets = construct.getParenOrBraceRange();
    if (brackets.isInvalid()) {
      unit_.edits.wrap(declaration.getEndLoc(), "{RECANT_HERE}", "");
    } else if (const Token* sign = unit_.tokens.before(brackets.getBegin()); sign && sign->is(tok::equal)) {
      unit_.edits.replace({sign->getLocation(), brackets.getEnd()}, "{RECANT_HERE}");
    } else {
      unit_.edits.insert_after(brackets.getBegin(),
                               construct.getNumArgs() == 0 ? "RECANT_HERE" : "RECANT_HERE, ");
    }
  }

  /// As by std::make_unique<Transaction>() or std::optional<Transaction>::emplace().
  void refuse_those_made_by_libraries() {
    const auto is_transaction = [](const TemplateArgument& argument) {
      return argument.getKind() == TemplateArgument::Type &&
             is_recant_class(argument.getAsType(), "Transaction");
    };
    for (const FunctionDecl* function : unit_.instantiations) {
      const SourceLocation use = function->getPointOfInstantiation();
      if (unit_.is_user(*function) || !unit_.is_user(use)) continue;
      const TemplateArgumentList* own = function->getTemplateSpecializationArgs();
      const auto* holder = dyn_cast<ClassTemplateSpecializationDecl>(function->getDeclContext());
      const bool makes_one =
          function->getIdentifier() != nullptr &&
          (function->getName().starts_with("make_") || function->getName().starts_with("emplace"));
      if (makes_one && ((own && llvm::any_of(own->asArray(), is_transaction)) ||
                        (holder && llvm::any_of(holder->getTemplateArgs().asArray(), is_transaction)))) {
        refuse(use);
      }
    }
  }

  const Unit& unit_;
  llvm::DenseSet<const Stmt*> lowered_;
  /// For the closing brace of each block, its transactions in order.
  llvm::MapVector<SourceLocation, std::map<std::optional<TokenIndex>, std::string>> blocks_;
};

}  // namespace

std::unique_ptr<Rule> lower_transactions(const Unit& unit) { return std::make_unique<Transactions>(unit); }

}  // namespace recant::instrument
