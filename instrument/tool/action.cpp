#include "tool/action.hpp"

#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendAction.h>
#include <clang/Tooling/Tooling.h>

#include "source/emitter.hpp"
#include "source/walk.hpp"
#include "tool/rules.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

class Consumer : public ASTConsumer {
 public:
  Consumer(CompilerInstance& compiler, std::optional<Rewritten>& result)
      : compiler_(compiler),
        result_(result),
        inclusions_(compiler.getPreprocessor()),
        tokens_(compiler.getPreprocessor()) {}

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
    diagnostics.setIgnoreAllWarnings(false);  // from here on they are Recant's
    inclusions_.classify();
    tokens_.keep_user_tokens(inclusions_);

    const SourceManager& sources = context.getSourceManager();
    Reporter reporter(diagnostics, sources);
    Edits edits(tokens_, reporter);
    const Unit unit{context, compiler_.getSema(), sources,  inclusions_,
                    tokens_, instantiations_,     reporter, edits};
    walk(unit, make_rules(unit));
    if (diagnostics.hasErrorOccurred()) return;

    Emitted emitted = emit(unit, place_edits(unit));
    result_ = {std::move(emitted.text), inputs(emitted)};
  }

 private:
  [[nodiscard]] std::vector<Input> inputs(const Emitted& emitted) const {
    std::vector<Input> inputs;
    for (const std::string& file : emitted.user_files) inputs.push_back({file, false});
    for (const Inclusion& inclusion : inclusions_.all()) {
      inputs.push_back({inclusion.file.getName().str(), inclusion.in_system_folder});
    }
    return inputs;
  }

  CompilerInstance& compiler_;
  std::optional<Rewritten>& result_;
  Inclusions inclusions_;
  TokenLog tokens_;
  std::vector<FunctionDecl*> instantiations_;
};

class Action : public ASTFrontendAction {
 public:
  explicit Action(std::optional<Rewritten>& result) : result_(result) {}

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance& compiler, StringRef /*file*/) override {
    return std::make_unique<Consumer>(compiler, result_);
  }

 private:
  std::optional<Rewritten>& result_;
};

class Factory : public tooling::FrontendActionFactory {
 public:
  std::unique_ptr<FrontendAction> create() override { return std::make_unique<Action>(result); }

  std::optional<Rewritten> result;
};

}  // namespace

std::optional<Rewritten> rewrite(std::shared_ptr<CompilerInvocation> invocation) {
  const auto files = llvm::makeIntrusiveRefCnt<FileManager>(FileSystemOptions());
  Factory factory;
  const bool parsed = factory.runInvocation(std::move(invocation), files.get(),
                                            std::make_shared<PCHContainerOperations>(), nullptr);
  return parsed ? std::move(factory.result) : std::nullopt;
}

}  // namespace recant::instrument
