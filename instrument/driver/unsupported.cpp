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
  if (line.has("-static-libasan")) {
    throw Error(
        "-static-libasan is not supported: recovery hands the process's allocations on to the shared "
        "sanitizer. Remove it");
  }
}

/// Whether the last -D or -U of `macro` defines it.
bool defines(const CommandLine& line, const std::string& macro) {
  bool defined = false;
  for (const Argument& argument : line.arguments) {
    std::string joined;
    for (const std::string& word : argument.words) joined += word;
    for (const std::string& flag : joined.starts_with("-Wp,") ? split(joined, ',') : Words{joined}) {
      if (flag == "-D" + macro || flag.starts_with("-D" + macro + "=")) defined = true;
      if (flag == "-U" + macro) defined = false;
    }
  }
  return defined;
}

void refuse_debug_containers_with_mpi(const CommandLine& line, const Options& options) {
  if ((!options.mpi && !defines(line, "RECANT_MPI")) || !defines(line, "_GLIBCXX_DEBUG")) return;
  throw Error(
      "-D_GLIBCXX_DEBUG is not supported with MPI: it changes the layout of containers that the program "
      "shares with Recant's library. Use -D_GLIBCXX_ASSERTIONS instead");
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

void refuse_unsupported(const CommandLine& line, const Options& options) {
  if (line.last_of({"-stdlib="}) == "-stdlib=libc++") {
    throw Error("-stdlib=libc++ is not supported: Recant's runtime is built on libstdc++. Remove it");
  }
  if (options.plain || line.stage() == Stage::preprocess) return;
  refuse_wrong_output(line);
  if (line.stage() == Stage::link) refuse_static_runtime(line);
  if (line.has(Role::preprocessed)) {
    throw Error("preprocessed C++ cannot be rewritten. Compile the source that it came from, or use --plain");
  }
  if (line.has(Role::cxx_source)) {
    refuse_debug_containers_with_mpi(line, options);
    refuse_disabled(line, "exceptions", "actors are stopped, and transactions aborted, by exceptions");
    refuse_disabled(line, "rtti", "messages and exceptions are told apart by their types");
    if (!line.last_of({"-fdeps-file="}).empty()) {
      throw Error(
          "-fdeps-file is not supported while compiling, which reads a rewritten source. Scan with -E");
    }
  }
}

}  // namespace recant::driver
