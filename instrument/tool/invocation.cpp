#include "tool/invocation.hpp"

#include <clang/Basic/TargetInfo.h>
#include <clang/Basic/Version.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <clang/Tooling/ArgumentsAdjusters.h>
#include <clang/Tooling/CompilationDatabase.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#if CLANG_VERSION_MAJOR >= 22
#include <clang/Driver/CreateInvocationFromArgs.h>
#endif

namespace recant::instrument {
namespace {

/// Clang 21 stopped owning these options, and takes them by reference.
#if CLANG_VERSION_MAJOR >= 21
clang::DiagnosticOptions& default_diagnostic_options() {
  static clang::DiagnosticOptions options;
  return options;
}
clang::TargetOptions& passed(const std::shared_ptr<clang::TargetOptions>& options) { return *options; }
#else
clang::DiagnosticOptions* default_diagnostic_options() { return new clang::DiagnosticOptions; }
auto passed(std::shared_ptr<clang::TargetOptions> options) { return options; }
#endif

using namespace clang;
namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;

/// Never run. Clang looks for the standard library relative to it.
constexpr const char* driver = RECANT_CLANG_RESOURCE_DIR "/../../../bin/clang++";

llvm::Expected<std::string> find_own_headers(const std::string& tool) {
  const std::string folder = (path::parent_path(path::parent_path(tool)) + "/include").str();
  if (fs::exists(folder + "/recant/rt/prelude.hpp")) return folder;
  return failure("Recant's headers are not in '" + folder + "'; bin/ and include/ must be moved together");
}

/// Only GCC ships some headers, such as <omp.h> and <quadmath.h>.
std::string gcc_headers(ArrayRef<const char*> flags) {
  for (StringRef flag : llvm::reverse(flags)) {
    if (flag.consume_front("--gcc-install-dir=")) return (flag + "/include").str();
  }
  return "";
}

/// Drops what would have Clang read or write files of another compiler's, or refuse the target.
void keep_to_parsing(CompilerInvocation& invocation, const std::string& source, DiagnosticsEngine& silent) {
  invocation.getFrontendOpts().Inputs = {FrontendInputFile(source, InputKind(Language::CXX))};
  invocation.getFrontendOpts().Plugins.clear();
  invocation.getFrontendOpts().AddPluginActions.clear();
  invocation.getPreprocessorOpts().ImplicitPCHInclude.clear();
  DiagnosticOptions& diagnostics = invocation.getDiagnosticOpts();
  diagnostics.DiagnosticSerializationFile.clear();
  diagnostics.Remarks.clear();
  diagnostics.PedanticErrors = false;
  // "No warnings" would leave those on that Clang alone treats as errors, such as narrowing.
  diagnostics.Warnings = {"no-everything"};
  diagnostics.IgnoreWarnings = true;

  TargetOptions& target = invocation.getTargetOpts();
  target.TuneCPU.clear();
  target.FPMath.clear();
  const auto trial = std::make_shared<TargetOptions>(target);
  const IntrusiveRefCntPtr<TargetInfo> known = TargetInfo::CreateTargetInfo(silent, passed(trial));
  if (!known) target.CPU.clear();
}

}  // namespace

llvm::Error adopt_compile_command(Options& options) {
  std::string problem;
  const auto database = tooling::CompilationDatabase::loadFromDirectory(options.build_folder, problem);
  if (!database) {
    return failure("cannot read '" + options.build_folder + "/compile_commands.json'; CMake writes it when " +
                   "configured with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
  }
  SmallString<256> source(options.source);
  SmallString<256> output(options.output);
  if (fs::make_absolute(source) || (output != "-" && fs::make_absolute(output))) {
    return failure("cannot find the current folder");
  }
  const std::vector<tooling::CompileCommand> commands = database->getCompileCommands(source);
  if (commands.empty() || !commands.front().Heuristic.empty() || commands.front().CommandLine.empty()) {
    return failure("'" + options.source + "' is not in '" + options.build_folder + "/compile_commands.json'");
  }
  const tooling::CompileCommand& command = commands.front();
  if (const std::error_code error = fs::set_current_path(command.Directory)) {
    return failure("cannot enter '" + command.Directory + "': " + error.message());
  }
  options.source = command.Filename;
  options.output = output.str();
  // The build's own depfile must stay as it is.
  options.flags = tooling::getClangStripDependencyFileAdjuster()(command.CommandLine, command.Filename);
  options.flags.erase(options.flags.begin());
  return llvm::Error::success();
}

llvm::Expected<std::shared_ptr<CompilerInvocation>> make_invocation(const Options& options,
                                                                    const std::string& tool) {
  llvm::Expected<std::string> headers = find_own_headers(tool);
  if (!headers) return headers.takeError();
  const std::string compat = *headers + "/recant/compat";

  // The user's flags come after the defaults, and so override them.
  SmallVector<const char*> arguments = {driver, "-fsyntax-only", "-std=gnu++20", "-DRECANT_INSTRUMENTED"};
  arguments.append(
      {"-resource-dir", RECANT_CLANG_RESOURCE_DIR, "-x", "c++", options.source.c_str(), "-x", "none"});
  arguments.append({"-isystem", compat.c_str()});
  for (const std::string& flag : options.flags) arguments.push_back(flag.c_str());
  llvm::BumpPtrAllocator allocator;
  llvm::cl::ExpansionContext response_files(allocator, llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error error = response_files.expandResponseFiles(arguments)) return error;
  const std::string gcc = gcc_headers(arguments);
  // Naming /usr/include would move it ahead of the C++ library, whose #include_next then fails.
  if (*headers != "/usr/include") arguments.append({"-isystem", headers->c_str()});
  if (!gcc.empty()) arguments.append({"-idirafter", gcc.c_str()});

  // The real compiler judges the flags. Clang's driver takes those that it knows.
  CreateInvocationOptions lenient;
  lenient.RecoverOnError = true;
  lenient.Diags =
      new DiagnosticsEngine(new DiagnosticIDs, default_diagnostic_options(), new IgnoringDiagConsumer);
  std::shared_ptr<CompilerInvocation> invocation = createInvocation(arguments, lenient);
  if (!invocation)
    return failure("the compiler flags do not describe a compilation of '" + options.source + "'");
  keep_to_parsing(*invocation, options.source, *lenient.Diags);
  return invocation;
}

}  // namespace recant::instrument
