#include "driver/compiler.hpp"

#include "driver/process.hpp"
#include "driver/response_file.hpp"
#include "driver/scratch.hpp"

namespace recant::driver {
namespace {

/// Linux allows at least this much for the arguments and the environment together.
constexpr size_t argument_space = 128 * 1024;

/// What follows `label` on the line that starts with it.
std::string field(const std::string& text, std::string_view label) {
  for (const std::string& line : split(text, '\n')) {
    if (line.starts_with(label)) return line.substr(label.size());
  }
  return "";
}

}  // namespace

int Compiler::run(const Words& arguments) const {
  const std::string text = response_file_text(arguments);
  if (text.size() < argument_space / 2) return driver::run(launcher_ + command_ + arguments);
  const Scratch scratch;
  return driver::run(launcher_ + command_ + Words{"@" + scratch.write("arguments", text)});
}

Compiler::Identity Compiler::identify() const {
  const std::string banner = capture(command_ + Words{"-v"});
  if (banner.find("clang version") != std::string::npos) {
    return {.is_clang = true, .gcc_install = field(banner, "Selected GCC installation: ")};
  }
  return {.is_clang = false,
          .gcc_install = field(capture(command_ + Words{"-print-search-dirs"}), "install: ")};
}

}  // namespace recant::driver
