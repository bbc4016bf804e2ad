#include "tool/action.hpp"

#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Frontend/TextDiagnosticPrinter.h>
#include <clang/Tooling/Tooling.h>

#include "source/emitter.hpp"
#include "tool/rules.hpp"
#include "tool/shortcuts.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// One attempt at the source. One that takes shortcuts keeps quiet about a failed parse.
struct Attempt {
  bool takes_shortcuts = false;
  bool parsed = false;
  std::optional<Rewritten> result;
};

class Consumer : public ASTConsumer {
 public:
  Consumer(CompilerInstance& compiler, Attempt& attempt)
      : compiler_(compiler),
        attempt_(attempt),
        inclusions_(compiler.getPreprocessor()),
        tokens_(compiler.getPreprocessor()) {
    if (attempt.takes_shortcuts) take_shortcuts(compiler);
  }

  bool shouldSkipFunctionBody(Decl* decl) override { return can_skip_body(*decl); }

  bool HandleTopLevelDecl(DeclGroupRef group) override {
    for (Decl* decl : group) {
      auto* function = dyn_cast<FunctionDecl>(decl);
      if (function != nullptr && function->isTemplateInstantiation()) instantiations_.push_back(function);
    }
    return true;
  }

  void HandleTranslationUnit(ASTContext& context) override {
    DiagnosticsEngine& diagnostics = compiler_.getDiagnostics();
    if (diagnostics.hasErrorOccurred()) return;
    attempt_.parsed = true;
    if (attempt_.takes_shortcuts) start_printing(diagnostics);
    diagnostics.setIgnoreAllWarnings(false);  // from here on they are Recant's
    inclusions_.classify();
    tokens_.keep_user_tokens(inclusions_);

    const SourceManager& sources = context.getSourceManager();
    Reporter reporter(diagnostics, sources);
    Edits edits(tokens_, reporter);
    const Unit unit{context, compiler_.getSema(), sources,  inclusions_,
                    tokens_, instantiations_,     reporter, edits};
    apply_rules(unit);
    if (diagnostics.hasErrorOccurred()) return;

    Emitted emitted = emit(unit, place_edits(unit));
    attempt_.result = {std::move(emitted.text), inputs(emitted)};
  }

 private:
  void start_printing(DiagnosticsEngine& diagnostics) {
    auto printer = std::make_unique<TextDiagnosticPrinter>(llvm::errs(), &compiler_.getDiagnosticOpts());
    printer->BeginSourceFile(compiler_.getLangOpts(), &compiler_.getPreprocessor());
    diagnostics.setClient(printer.release());
  }

  [[nodiscard]] std::vector<Input> inputs(const Emitted& emitted) const {
    std::vector<Input> inputs;
    for (const std::string& file : emitted.user_files) inputs.push_back({file, false});
    for (const Inclusion& inclusion : inclusions_.all()) {
      inputs.push_back({inclusion.file.getName().str(), inclusion.in_system_folder});
    }
    return inputs;
  }

  CompilerInstance& compiler_;
  Attempt& attempt_;
  Inclusions inclusions_;
  TokenLog tokens_;
  std::vector<FunctionDecl*> instantiations_;
};

class Action : public ASTFrontendAction {
 public:
  explicit Action(Attempt& attempt) : attempt_(attempt) {}

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& compiler, StringRef /*file*/) override {
    return std::make_unique<Consumer>(compiler, attempt_);
  }

 private:
  Attempt& attempt_;
};

class Factory : public tooling::FrontendActionFactory {
 public:
  explicit Factory(Attempt& attempt) : attempt_(attempt) {}

  std::unique_ptr<FrontendAction> create() override { return std::make_unique<Action>(attempt_); }

 private:
  Attempt& attempt_;
};

Attempt make_attempt(const CompilerInvocation& invocation, bool takes_shortcuts) {
  Attempt attempt{takes_shortcuts, false, std::nullopt};
  const auto files = llvm::makeIntrusiveRefCnt<FileManager>(FileSystemOptions());
  IgnoringDiagConsumer silence;
  Factory(attempt).runInvocation(std::make_shared<CompilerInvocation>(invocation), files.get(),
                                 std::make_shared<PCHContainerOperations>(),
                                 takes_shortcuts ? &silence : nullptr);
  return attempt;
}

}  // namespace

std::optional<Rewritten> rewrite(const CompilerInvocation& invocation) {
  Attempt quick = make_attempt(invocation, true);
  return quick.parsed ? std::move(quick.result) : make_attempt(invocation, false).result;
}

}  // namespace recant::instrument
