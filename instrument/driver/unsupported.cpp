#include "driver/unsupported.hpp"

#include <filesystem>

namespace recant::driver {
namespace {

void refuse_disabled(const CommandLine& line, const std::string& feature, const std::string& use) {
  const std::string on = "-f" + feature;
  const std::string off = "-fno-" + feature;
  if (line.last_of({on, off}) != off) return;
  throw Error(off + " is not supported: " + use + ". Remove it, or put " + on + " after it");
}

void refuse_static_runtime(const CommandLine& line) {
  for (const std::string flag : {"-static", "-static-pie", "-static-libstdc++"}) {
    if (!line.has(flag)) continue;
    throw Error(flag +
                " is not supported: recovery stands in front of functions of the shared C++ library. " +
                "Remove it");
  }
}

/// The compiler cannot make these checks, since it gets a temporary file in place of each source.
void refuse_wrong_output(const CommandLine& line) {
  const std::optional<std::string> output = line.output();
  if (!output) return;
  int sources = 0;
  for (const Argument& input : line.arguments) {
    if (!input.is_input()) continue;
    if (input.role != Role::other_input) ++sources;
    std::error_code missing;
    if (std::filesystem::is_regular_file(*output, missing) &&
        std::filesystem::equivalent(input.name(), *output, missing)) {
      throw Error("the input file '" + input.name() + "' is the same as the output file");
    }
  }
  if (sources > 1 && (line.has("-c") || line.has("-S"))) {
    throw Error("cannot specify -o with -c or -S and several source files");
  }
}

}  // namespace

void refuse_unsupported(const CommandLine& line, bool plain) {
  if (line.last_of({"-stdlib="}) == "-stdlib=libc++") {
    throw Error("-stdlib=libc++ is not supported: Recant's runtime is built on libstdc++. Remove it");
  }
  if (plain || line.stage() == Stage::preprocess) return;
  refuse_wrong_output(line);
  if (line.stage() == Stage::link) refuse_static_runtime(line);
  if (line.has(Role::preprocessed)) {
    throw Error("preprocessed C++ cannot be rewritten. Compile the source that it came from, or use --plain");
  }
  if (line.has(Role::cxx_source)) {
    refuse_disabled(line, "exceptions", "actors are stopped, and transactions aborted, by exceptions");
    refuse_disabled(line, "rtti", "messages and exceptions are told apart by their types");
    if (!line.last_of({"-fdeps-file="}).empty()) {
      throw Error(
          "-fdeps-file is not supported while compiling, which reads a rewritten source. Scan with -E");
    }
  }
}

}  // namespace recant::driver
