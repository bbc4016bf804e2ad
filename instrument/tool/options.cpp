#include "tool/options.hpp"

#include <clang/Basic/Version.h>

namespace recant::instrument {
namespace {

constexpr const char* help = R"(Usage: recant-instrument FILE [-o OUT] [-p BUILD_DIR | -- FLAGS]

Prints FILE as Recant compiles it: with the project's headers inlined, API calls
in their history-recording forms, and monitor hooks. FILE is never changed.

  -o OUT        Write to OUT, not to standard output.
  -p BUILD_DIR  Take FILE's compiler flags from BUILD_DIR/compile_commands.json.
  -- FLAGS      Parse FILE with these compiler flags; C++20 unless they say
                otherwise. -MD or -MMD, with -MF, -MT and -MP, writes a depfile.
  --containers DIR
                In place of FILE: write copies of the standard containers'
                headers, with write barriers, to DIR. Recant's build does this.
  --help        Print this text.
  --version     Print the version.

The exit status is 0 on success, 1 if FILE was refused, and 2 for a wrong command.
To rewrite, compile and link in one step, use recant-c++.
)";

constexpr const char* version = "recant-instrument " RECANT_VERSION " (Clang " CLANG_VERSION_STRING ")\n";

}  // namespace

llvm::Expected<Options> parse_options(llvm::ArrayRef<const char*> arguments) {
  Options options;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const llvm::StringRef argument = arguments[i];
    if (argument == "--help" || argument == "-h" || argument == "--version") {
      options.answer = argument == "--version" ? version : help;
      return options;
    }
    if (argument == "--") {
      if (!options.build_folder.empty()) return failure("give either -p or flags after --, not both");
      options.flags.assign(arguments.begin() + i + 1, arguments.end());
      break;
    }
    if (argument == "-o" || argument == "-p" || argument == "--containers") {
      if (++i == arguments.size() || *arguments[i] == '\0') return failure(argument + " needs a path");
      (argument == "-o"   ? options.output
       : argument == "-p" ? options.build_folder
                          : options.containers_folder) = arguments[i];
    } else if (argument.starts_with("-")) {
      return failure("unknown option '" + argument + "'; compiler flags go after --");
    } else if (!options.source.empty()) {
      return failure("one source file at a time: got '" + options.source + "' and '" + argument + "'");
    } else {
      options.source = argument;
    }
  }
  if (options.source.empty() && options.containers_folder.empty()) return failure("no source file");
  return options;
}

}  // namespace recant::instrument
