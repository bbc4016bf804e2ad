#include <csignal>
#include <cstdlib>
#include <iostream>

#include "configuration.hpp"
#include "driver/build.hpp"
#include "driver/process.hpp"

namespace recant::driver {
namespace {

/// Without this, a compiler or launcher that leads back here would start drivers without end.
void refuse_to_nest() {
  constexpr const char* marker = "RECANT_DRIVER_RUNNING";
  if (std::getenv(marker) != nullptr) {
    throw Error("the real compiler turned out to be recant-c++ again. Set RECANT_CXX to GCC or Clang");
  }
  setenv(marker, "1", 1);
}

int drive(const Words& words) {
  const Options options = parse_options(words);
  if (std::ranges::count(options.arguments, "--help") > 0) {
    std::cout << help_text;
    return 0;
  }
  refuse_to_nest();
  forward_signals();
  if (options.arguments == Words{"--version"}) {
    // Build systems read the compiler's lines to learn which flags it takes.
    std::cout << "recant-c++ " << configuration::version << '\n' << std::flush;
  }
  return build(options);
}

}  // namespace
}  // namespace recant::driver

int main(int argc, char** argv) {
  try {
    return recant::driver::drive({argv + 1, argv + argc});
  } catch (const recant::driver::Interrupted& interrupted) {
    std::signal(interrupted.signal, SIG_DFL);
    std::raise(interrupted.signal);
  } catch (const std::exception& error) {
    std::cerr << "recant-c++: error: " << error.what() << '\n';
  }
  return 1;
}
