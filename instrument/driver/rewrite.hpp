#pragma once

#include "driver/command_line.hpp"
#include "driver/compiler.hpp"
#include "driver/installation.hpp"

namespace recant::driver {

/// Takes the C++ sources of one command through the rewriter and then the compiler.
class Rewriting {
 public:
  /// `line` must already hold Recant's compile flags. The arguments must outlive this object.
  Rewriting(const CommandLine& line, const Compiler& compiler, const Installation& installation);

  /// Makes what the command's -c, -S or -fsyntax-only asks for. Returns the exit status.
  [[nodiscard]] int compile(const std::string& source) const;

  /// Makes an object for the command's link. Returns the exit status.
  [[nodiscard]] int compile_for_link(const std::string& source, const std::string& object) const;

  [[nodiscard]] bool uses_clang() const { return identity_.is_clang; }

 private:
  /// `result` is the file that the user expects to come of `source`; `goal` are the flags that make it.
  [[nodiscard]] int compile(const std::string& source, const std::string& result, const Words& goal) const;
  [[nodiscard]] Words parse_flags(const std::string& result) const;
  [[nodiscard]] Words depfile_flags(const std::string& result) const;
  [[nodiscard]] std::string mapped_name(const std::string& source) const;

  const CommandLine& line_;
  const Compiler& compiler_;
  std::string rewriter_;
  Words container_flags_;
  Compiler::Identity identity_;
};

}  // namespace recant::driver
