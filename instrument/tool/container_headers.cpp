#include "tool/container_headers.hpp"

#include <clang/AST/DeclFriend.h>
#include <clang/AST/DeclTemplate.h>
#include <clang/Frontend/ASTUnit.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Lex/Lexer.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <map>

#include "analysis/stores.hpp"
#include "source/text.hpp"
#include "source/walk.hpp"
#include "tool/invocation.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

constexpr const char* includes =
    "#include <forward_list>\n#include <list>\n#include <map>\n#include <unordered_map>\n";

/// Those of the containers that link nodes. Where elements lie side by side, one fault serves many stores.
bool is_wanted_header(StringRef path) {
  return llvm::any_of(
      std::array{"hashtable.h", "stl_tree.h", "stl_list.h", "forward_list.h", "forward_list.tcc"},
      [&](const char* name) { return path.ends_with(std::string("/bits/") + name); });
}

/// For each file, the texts to insert, by their offsets.
using Insertions = std::map<FileID, std::multimap<unsigned, std::string>>;

class StoreFinder {
 public:
  StoreFinder(const ASTContext& context, Insertions& insertions)
      : context_(context), insertions_(insertions) {}

  void search(const Decl* decl) {
    if (const auto* befriended = dyn_cast<FriendDecl>(decl)) decl = befriended->getFriendDecl();
    if (const auto* pattern = dyn_cast_or_null<TemplateDecl>(decl)) decl = pattern->getTemplatedDecl();
    if (const auto* function = dyn_cast_or_null<FunctionDecl>(decl)) {
      // A constructor writes to new memory.
      if (function->doesThisDeclarationHaveABody() && !isa<CXXConstructorDecl>(function))
        for_each_below(function->getBody(), [this](const Stmt& stmt) { return search_in(stmt); });
    } else if (const auto* scope = dyn_cast_or_null<DeclContext>(decl)) {
      for (const Decl* member : scope->decls()) search(member);
    }
  }

 private:
  /// Only a whole statement is sure not to be a part of a signature, or to have its type asked for.
  bool search_in(const Stmt& stmt) {
    if (const auto* block = dyn_cast<CompoundStmt>(&stmt)) {
      for (const Stmt* part : block->body()) add(part);
    } else if (const auto* choice = dyn_cast<IfStmt>(&stmt)) {
      add(choice->getThen());
      add(choice->getElse());
    }
    return !isa<ForStmt, WhileStmt, DoStmt>(stmt);  // A loop writes to all of the container.
  }

  void add(const Stmt* stmt) {
    const SourceManager& sources = context_.getSourceManager();
    if (stmt == nullptr || isa<CXXMemberCallExpr>(stmt) ||
        !is_wanted_header(sources.getFilename(stmt->getBeginLoc())))
      return;
    const std::optional<Store> store = as_store(*stmt, context_);
    if (!store || isa<DeclRefExpr>(store->target) || is_in_variable(*store->target)) return;
    const SourceLocation end =
        Lexer::getLocForEndOfToken(store->target->getEndLoc(), 0, sources, context_.getLangOpts());
    if (end.isInvalid() || store->target->getBeginLoc().isMacroID()) return;
    auto& texts = insertions_[sources.getFileID(end)];
    texts.emplace(sources.getFileOffset(store->target->getBeginLoc()), "::recant::rt::stored_in_container(");
    texts.emplace(sources.getFileOffset(end), ")");
  }

  const ASTContext& context_;
  Insertions& insertions_;
};

/// A condition for the preprocessor that holds only with this version of the library.
std::string version_test(Preprocessor& preprocessor) {
  std::string test = "!defined(_GLIBCXX_DEBUG)";
  for (const char* name : {"__GLIBCXX__", "_GLIBCXX_RELEASE"}) {
    const MacroInfo* macro = preprocessor.getMacroInfo(preprocessor.getIdentifierInfo(name));
    if (macro == nullptr || macro->getNumTokens() != 1) return "0";
    test += std::string(" && ") + name + " == " + preprocessor.getSpelling(macro->getReplacementToken(0));
  }
  return test;
}

llvm::Error write_copy(ASTUnit& parsed, FileID file, const Insertions::mapped_type& texts,
                       const std::string& folder) {
  const SourceManager& sources = parsed.getSourceManager();
  const SourceLocation start = sources.getLocForStartOfFile(file);
  const std::string name = "bits/" + llvm::sys::path::filename(sources.getFilename(start)).str();
  return llvm::writeToOutput(folder + "/" + name, [&](llvm::raw_ostream& out) {
    out << "// The C++ library's <" << name << ">, with write barriers from recant-instrument.\n"
        << "#pragma GCC system_header\n#include <bits/c++config.h>\n"
        << "#if !(" << version_test(parsed.getPreprocessor()) << ")\n#include_next <" << name << ">\n#else\n"
        << "#include <recant/rt/barrier.hpp>\n"
        << line_directive(sources, start) << '\n';
    const StringRef original = sources.getBufferData(file);
    unsigned copied = 0;
    for (const auto& [offset, text] : texts)
      out << original.slice(std::exchange(copied, offset), offset) << text;
    out << original.substr(copied) << "\n#endif\n";
    return llvm::Error::success();
  });
}

}  // namespace

llvm::Error write_container_headers(Options options, const std::string& tool) {
  const std::string& folder = options.containers_folder;
  if (const std::error_code error = llvm::sys::fs::create_directories(folder + "/bits"))
    return failure("cannot make '" + folder + "/bits': " + error.message());
  options.source = "containers.cpp";
  auto invocation = make_invocation(options, tool);
  if (!invocation) return invocation.takeError();
  (*invocation)
      ->getPreprocessorOpts()
      .addRemappedFile(options.source, llvm::MemoryBuffer::getMemBuffer(includes).release());
  const auto diagnostics = CompilerInstance::createDiagnostics(&(*invocation)->getDiagnosticOpts());
  const auto files = llvm::makeIntrusiveRefCnt<FileManager>(FileSystemOptions());
  const std::unique_ptr<ASTUnit> parsed = ASTUnit::LoadFromCompilerInvocation(
      *invocation, std::make_shared<PCHContainerOperations>(), diagnostics, files.get());
  if (!parsed || diagnostics->hasErrorOccurred()) return failure("cannot parse the standard containers");

  Insertions insertions;
  StoreFinder(parsed->getASTContext(), insertions).search(parsed->getASTContext().getTranslationUnitDecl());
  for (const auto& [file, texts] : insertions) {
    if (llvm::Error error = write_copy(*parsed, file, texts, folder)) return error;
  }
  return llvm::Error::success();
}

}  // namespace recant::instrument
