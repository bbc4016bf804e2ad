#include <clang/Basic/Stack.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/InitLLVM.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/PrettyStackTrace.h>

#include <cstdlib>

#include "source/emitter.hpp"
#include "tool/container_headers.hpp"
#include "tool/invocation.hpp"
#include "tool/output.hpp"

namespace recant::instrument {
namespace {

llvm::Error check_source(const Options& options) {
  const std::string& name = options.source;
  if (llvm::sys::fs::equivalent(name, options.output))
    return failure("will not overwrite the input '" + name + "'");
  // Reading a pipe here would leave nothing for Clang.
  if (llvm::sys::fs::exists(name) && !llvm::sys::fs::is_regular_file(name)) {
    return failure("'" + name + "' is not a regular file");
  }
  const auto file = llvm::MemoryBuffer::getFile(name);
  if (!file) return failure("cannot read '" + name + "': " + file.getError().message());
  const llvm::StringRef text = (*file)->getBuffer();
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF") || text.take_front(4).contains('\0')) {
    return failure("'" + name + "' is in UTF-16 or UTF-32, which compilers do not read; save it as UTF-8");
  }
  if (is_emitted(text)) return failure("'" + name + "' is already rewritten; give the original source");
  return llvm::Error::success();
}

/// Gives false if the source was refused with diagnostics of its own.
llvm::Expected<bool> instrument_file(Options& options, const std::string& tool) {
  if (!options.containers_folder.empty()) {
    if (llvm::Error error = write_container_headers(options, tool)) return error;
    return true;
  }
  if (!options.build_folder.empty()) {
    if (llvm::Error error = adopt_compile_command(options)) return error;
  }
  if (llvm::Error error = check_source(options)) return error;
  auto invocation = make_invocation(options, tool);
  if (!invocation) return invocation.takeError();
  const auto depfile =
      std::exchange((*invocation)->getDependencyOutputOpts(), clang::DependencyOutputOptions());

  const std::optional<Rewritten> rewritten = rewrite(**invocation);
  if (!rewritten) {
    remove_stale_output(options.output);
    return false;
  }
  if (llvm::Error error = write_depfile(depfile, *rewritten, tool)) return error;
  if (llvm::Error error = write_source(options.output, *rewritten)) return error;
  return true;
}

int run(llvm::ArrayRef<const char*> arguments, const std::string& tool) {
  llvm::Expected<Options> options = parse_options(arguments);
  if (!options) {
    llvm::errs() << "recant-instrument: error: " << toString(options.takeError())
                 << "\nTry 'recant-instrument --help'.\n";
    return 2;
  }
  if (!options->answer.empty()) {
    llvm::outs() << options->answer;
    return 0;
  }
  llvm::Expected<bool> done = instrument_file(*options, tool);
  if (done) return *done ? 0 : 1;
  llvm::errs() << "recant-instrument: error: " << toString(done.takeError()) << '\n';
  return 1;
}

}  // namespace
}  // namespace recant::instrument

int main(int argc, const char** argv) {
  const llvm::InitLLVM llvm(argc, argv);
  llvm::setBugReportMsg("recant-instrument crashed. This is a bug in Recant; please report it.\n");
  clang::noteBottomOfStack();
  static int anchor = 0;
  const std::string tool = llvm::sys::fs::getMainExecutable(argv[0], &anchor);
  const int status = recant::instrument::run({argv + 1, argv + argc}, tool);
  llvm::outs().flush();
  std::_Exit(status);  // LLVM's static destructors would only take time
}
