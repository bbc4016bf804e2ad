#pragma once

#include "driver/options.hpp"

namespace recant::driver {

/// The real compiler.
class Compiler {
 public:
  explicit Compiler(const Options& options) : launcher_(options.launcher), command_(options.compiler) {}

  /// Returns the exit status.
  [[nodiscard]] int run(const Words& arguments) const;

  struct Identity {
    bool is_clang = false;
    /// The GCC whose standard library the compiler uses, such as /usr/lib/gcc/x86_64-linux-gnu/12. Empty if
    /// the compiler does not tell.
    std::string gcc_install;
  };

  /// Asks the compiler, which takes a few milliseconds.
  [[nodiscard]] Identity identify() const;

 private:
  Words launcher_;
  Words command_;
};

}  // namespace recant::driver
