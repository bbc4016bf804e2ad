#include "driver/rewrite.hpp"

#include <fstream>
#include <iostream>
#include <sstream>

#include "driver/process.hpp"
#include "driver/scratch.hpp"

namespace recant::driver {
namespace {

using Path = std::filesystem::path;

/// Standard input, a pipe or /dev/null, with which build systems try out flags. The rewriter needs a file.
bool is_stream(const std::string& source) {
  std::error_code missing;
  return source == "-" || std::filesystem::is_other(source, missing);
}

std::string read_stream(const std::string& source) {
  std::ifstream file;
  if (source != "-") file.open(source);
  if (!file) throw Error("cannot read '" + source + "'");
  std::ostringstream text;
  text << "#line 1 \"<stdin>\"\n" << (source == "-" ? std::cin.rdbuf() : file.rdbuf());
  return text.str();
}

/// Plain `-include h` would make Clang's driver load the h.gch or h.pch beside it.
Words include_as_text(const std::string& header) { return {"-Xclang", "-include", "-Xclang", header}; }

/// The rewriter must see a header's text, so a precompiled one is traded for the header that it came from.
Words forced_includes(const CommandLine& line) {
  Words flags;
  for (const Argument& argument : line.arguments) {
    if (argument.role == Role::forced_include) flags += include_as_text(argument.value());
    if (argument.name() != "-include-pch") continue;
    const std::string header = Path(argument.value()).replace_extension();
    if (!std::filesystem::is_regular_file(header)) {
      throw Error("cannot find the header that '" + argument.value() +
                  "' was made from. Name it with -include");
    }
    flags += include_as_text(header);
  }
  return flags;
}

/// GCC inlines a small function, into itself too, only up to a size. A hook must not be what pushes one over
/// it, which can double the time of a recursion.
Words room_for_hook(const CommandLine& line) {
  constexpr int hook_size = 5;
  const std::string level = line.last_of({"-O"});
  const int usual = level == "-O2" ? 15 : level == "-O3" || level == "-Ofast" ? 30 : 0;
  if (usual == 0) return {};
  return {"--param=max-inline-insns-auto=" + std::to_string(usual + hook_size)};
}

}  // namespace

Rewriting::Rewriting(const CommandLine& line, const Compiler& compiler, const Installation& installation)
    : line_(line),
      compiler_(compiler),
      rewriter_(installation.rewriter()),
      container_flags_(installation.container_flags()),
      identity_(compiler.identify()) {}

int Rewriting::compile(const std::string& source) const {
  const Path by_default = Path(source).filename().replace_extension(line_.has("-S") ? ".s" : ".o");
  return compile(source, line_.output().value_or(by_default), line_.words_of({Role::stage, Role::output}));
}

int Rewriting::compile_for_link(const std::string& source, const std::string& object) const {
  // Side products, such as coverage notes, are named after the program, as when the compiler does both steps.
  const Path name = Path(source).filename();
  Words goal = {"-c", "-o", object};
  if (!line_.has("-dumpdir")) goal += {"-dumpdir", line_.output().value_or("a") + "-"};
  if (!uses_clang() && source != "-") goal += {"-dumpbase", name, "-dumpbase-ext", name.extension()};
  return compile(source, line_.output().value_or(Path(name).replace_extension(".o")), goal);
}

int Rewriting::compile(const std::string& source, const std::string& result, const Words& goal) const {
  const Scratch scratch(result);
  // The compiler derives the names of its outputs from the name of its input, so that name is kept.
  const std::string rewritten = scratch.path_of(Path(source).filename());
  const Words beside_source = {"-iquote", Path(source).has_parent_path() ? Path(source).parent_path() : "."};

  Words rewrite = {rewriter_, source, "-o", rewritten, "--"};
  if (is_stream(source)) {
    rewrite[1] = scratch.write("<stdin>", read_stream(source));
    rewrite += beside_source;
  }
  if (const int status = run(rewrite + parse_flags(result)); status != 0) return status;

  // The runtime finds the initialisers of statics through the guards that thread safety adds.
  const Words overrides = {"-fthreadsafe-statics",
                           "-ffile-prefix-map=" + rewritten + "=" + mapped_name(source)};
  const Words defaults = uses_clang() ? Words{} : room_for_hook(line_);
  return compiler_.run(beside_source + defaults + line_.words_of({Role::flag}) + container_flags_ +
                       overrides + goal + Words{"-x", "c++", rewritten});
}

Words Rewriting::parse_flags(const std::string& result) const {
  Words flags;
  const bool user_chose_gcc = !line_.last_of({"--gcc-", "--sysroot", "--target", "-target"}).empty();
  if (!identity_.gcc_install.empty() && !(uses_clang() && user_chose_gcc)) {
    flags.push_back("--gcc-install-dir=" + identity_.gcc_install);
  }
  return flags + line_.words_of({Role::flag}) + forced_includes(line_) + depfile_flags(result);
}

/// The rewriter writes the depfile, since only it reads the real headers. It cannot know the defaults.
Words Rewriting::depfile_flags(const std::string& result) const {
  if (!line_.has("-MD") && !line_.has("-MMD")) return {};
  Words flags = line_.words_of({Role::depfile});
  if (!line_.has("-MF")) flags += {"-MF", Path(result).replace_extension(".d")};
  if (!line_.has("-MT") && !line_.has("-MQ")) flags += {"-MQ", result};
  return flags;
}

/// The compiler applies one prefix map to a path. Ours takes that turn, so it must include the user's.
std::string Rewriting::mapped_name(const std::string& source) const {
  std::string name = source == "-" ? "<stdin>" : source;
  for (const Argument& argument : line_.arguments) {
    if (!starts_with_any_of(argument.name(), {"-ffile-prefix-map=", "-fdebug-prefix-map="})) continue;
    const std::string map = argument.name().substr(argument.name().find('=') + 1);
    const size_t separator = map.find('=');
    if (separator != std::string::npos && source.starts_with(map.substr(0, separator))) {
      name = map.substr(separator + 1) + source.substr(separator);
    }
  }
  return name;
}

}  // namespace recant::driver
