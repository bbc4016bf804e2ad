#include "driver/build.hpp"

#include "driver/rewrite.hpp"
#include "driver/scratch.hpp"
#include "driver/unsupported.hpp"

namespace recant::driver {
namespace {

/// The default comes first, so that the user's own -std wins.
CommandLine with_default_standard(CommandLine line) {
  const bool is_c = line.has(Role::c_source) && !line.has(Role::cxx_source);
  if (!is_c) line.arguments.insert(line.arguments.begin(), {Role::flag, {"-std=c++20"}});
  return line;
}

CommandLine without_inputs(CommandLine line) {
  std::erase_if(line.arguments, [](const Argument& argument) { return argument.is_input(); });
  return line;
}

bool may_be_shared_library(const Argument& argument) {
  const std::string& name = argument.name();
  if (argument.role != Role::other_input) return name.starts_with("-l");
  return name.ends_with(".so") || name.find(".so.") != std::string::npos;
}

class Build {
 public:
  Build(const Options& options, CommandLine line)
      : plain_(options.plain), compiler_(options), installation_(options), line_(std::move(line)) {
    line_.arguments.push_back({Role::flag, installation_.compile_flags()});
  }

  [[nodiscard]] int run() const {
    const bool compiles = line_.stage() != Stage::preprocess && !line_.has("-###");
    if (plain_ || !compiles || !line_.has(Role::cxx_source)) return pass_on(line_);
    const CommandLine cxx_line = with_default_standard(without_inputs(line_));
    const Rewriting rewriting(cxx_line, compiler_, installation_);
    return line_.stage() == Stage::link ? compile_and_link(rewriting) : compile_each(rewriting);
  }

 private:
  /// Gives the compiler a command in which nothing is to be rewritten.
  [[nodiscard]] int pass_on(CommandLine line) const {
    const bool only_reads = line.stage() == Stage::preprocess || line.has(Role::header);
    if (only_reads && !plain_) line.arguments.push_back({Role::flag, {"-DRECANT_INSTRUMENTED"}});
    // A partial link gets no runtime: the final one brings it.
    const bool links = line.has(Role::other_input) || !line.has(Role::header);
    if (line.stage() == Stage::link && links && !line.has("-r")) {
      // The archives go before any shared library, or the linker would make do with the copy in that.
      line.arguments.insert(std::ranges::find_if(line.arguments, may_be_shared_library),
                            {Role::other_input, installation_.archives()});
      const bool is_static = line.has("-static") || line.has("-static-pie");
      for (const std::string& library : installation_.last_libraries(is_static)) {
        line.arguments.push_back({Role::other_input, {library}});
      }
      line.arguments.push_back({Role::link_flag, installation_.link_flags()});
    }
    return compiler_.run(with_default_standard(line).words());
  }

  /// Like a compiler, it goes on to the other inputs after one has failed.
  [[nodiscard]] int compile_each(const Rewriting& rewriting) const {
    int status = 0;
    for (const Argument& input : line_.arguments) {
      if (!input.is_input()) continue;
      CommandLine alone = without_inputs(line_);
      alone.arguments.push_back(input);
      status =
          std::max(status, input.role == Role::cxx_source ? rewriting.compile(input.name()) : pass_on(alone));
    }
    return status;
  }

  [[nodiscard]] int compile_and_link(const Rewriting& rewriting) const {
    const Scratch objects;
    CommandLine link = line_;
    int status = 0;
    int count = 0;
    for (Argument& input : link.arguments) {
      if (input.role != Role::cxx_source) continue;
      // The linker names objects in its errors. The number keeps two sources of one name apart.
      const std::string name = std::filesystem::path(input.name()).stem();
      const std::string object = objects.path_of(name + "-" + std::to_string(++count) + ".o");
      status = std::max(status, rewriting.compile_for_link(input.name(), object));
      input = {Role::other_input, {object}};
    }
    if (rewriting.uses_clang()) link.arguments.push_back({Role::flag, {"-Qunused-arguments"}});
    return status != 0 ? status : pass_on(link);
  }

  bool plain_;
  Compiler compiler_;
  Installation installation_;
  CommandLine line_;
};

}  // namespace

int build(const Options& options) {
  const CommandLine line = CommandLine::parse(options.arguments);
  // Questions such as -dumpversion and -print-search-dirs are for the compiler.
  if (!line.has_inputs()) return Compiler(options).run(options.arguments);
  refuse_unsupported(line, options);
  return Build(options, line).run();
}

}  // namespace recant::driver
