#include "driver/options.hpp"

#include <unistd.h>

#include <cstdlib>

#include "configuration.hpp"
#include "driver/response_file.hpp"

namespace recant::driver {

const char* const help_text = R"(Usage: recant-c++ [--plain] [--mpi] ARGS...

Stands in for the C++ compiler: rewrites each C++ source, compiles it, and links
Recant's runtime. ARGS are the compiler's. The language is C++20 unless -std= says
otherwise. For example:

  recant-c++ -O2 bank.cpp -o bank

  --plain    Do not rewrite: actors without check, commit, rollback or Transaction.
  --mpi      Build a program that spreads its actors over the ranks of mpirun.
  --help     Print this text.
  --version  Print the versions of Recant and of the compiler.

RECANT_CXX names the real compiler: GCC 12 or Clang 19, or newer.
)";

namespace {

bool is_executable(const char* path) { return access(path, X_OK) == 0; }

Words default_compiler() {
  const char* chosen = std::getenv("RECANT_CXX");
  if (chosen != nullptr && is_executable(chosen)) return {chosen};
  if (Words words = split(chosen != nullptr ? chosen : "", ' '); !words.empty()) return words;
  return {is_executable(configuration::compiler) ? configuration::compiler : "c++"};
}

}  // namespace

// recant_instrument() makes CMake run `recant-c++ [--launcher=WORD]... --launch COMPILER... ARGS...`.
Options parse_options(const Words& words) {
  constexpr std::string_view launcher = "--launcher=";
  Options options;
  bool in_compiler = false;
  for (const std::string& word : expand_response_files(words)) {
    in_compiler = in_compiler && !word.starts_with('-');
    if (in_compiler) {
      options.compiler.push_back(word);
    } else if (word == "--launch") {
      in_compiler = true;
    } else if (word.starts_with(launcher)) {
      options.launcher.push_back(word.substr(launcher.size()));
    } else if (word == "--plain") {
      options.plain = true;
    } else if (word == "--mpi") {
      options.mpi = true;
    } else {
      options.arguments.push_back(word);
    }
  }
  // A project may name the driver as its compiler and call recant_instrument() as well.
  if (options.compiler.empty() || options.compiler.back().ends_with("recant-c++")) {
    options.compiler = default_compiler();
  }
  if (options.plain && options.mpi) throw Error("--mpi needs the rewriter, so it cannot go with --plain");
  return options;
}

}  // namespace recant::driver
