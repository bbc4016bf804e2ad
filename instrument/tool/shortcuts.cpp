#include "tool/shortcuts.hpp"

#include <clang/AST/ASTContext.h>
#include <clang/Lex/Preprocessor.h>

#include "source/inclusions.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

class TemplateDelay : public PPCallbacks {
 public:
  explicit TemplateDelay(CompilerInstance& compiler) : compiler_(compiler) {}

  void FileChanged(SourceLocation where, FileChangeReason /*reason*/, SrcMgr::CharacteristicKind /*kind*/,
                   FileID /*previous*/) override {
    compiler_.getLangOpts().DelayedTemplateParsing =
        is_in_standard_header(compiler_.getSourceManager(), where);
  }

 private:
  CompilerInstance& compiler_;
};

}  // namespace

void take_shortcuts(CompilerInstance& compiler) {
  compiler.getPreprocessor().addPPCallbacks(std::make_unique<TemplateDelay>(compiler));
  compiler.getFrontendOpts().SkipFunctionBodies = true;
}

bool can_skip_body(const Decl& decl) {
  const FunctionDecl* function = decl.getAsFunction();
  if (function == nullptr || function->isDependentContext() || function->isTemplateInstantiation())
    return false;
  // Arithmetic such as std::abs keeps its body, which shows that a loop that calls it needs no hook.
  const bool is_arithmetic = function->getNumParams() == 1 && function->getReturnType()->isArithmeticType() &&
                             function->getParamDecl(0)->getType()->isArithmeticType();
  return !is_arithmetic && is_in_standard_header(decl.getASTContext().getSourceManager(), decl.getLocation());
}

}  // namespace recant::instrument
