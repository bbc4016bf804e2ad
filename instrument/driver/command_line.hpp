// Just enough of the grammar of GCC's and Clang's arguments to route each one to the steps that need it.
#pragma once

#include <optional>

#include "driver/words.hpp"

namespace recant::driver {

enum class Role {
  cxx_source,
  header,        ///< An input to precompile.
  c_source,      ///< An input under `-x c`, which must not get a C++ standard.
  preprocessed,  ///< C++ whose includes and macros are gone.
  other_input,   ///< Objects, libraries, assembly, and whatever else the compiler knows by its suffix.
  output,
  stage,           ///< -c, -S, -E, -M, -MM, -fsyntax-only
  depfile,         ///< -MD, -MF and their kin
  module_scan,     ///< -fdeps-format and its kin, which GCC rejects without -MD
  forced_include,  ///< -include
  precompiled,     ///< Names a precompiled header.
  link_flag,
  flag,  ///< Everything else.
};

struct Argument {
  Role role;
  /// The flag with its values, or the path of an input.
  Words words;
  /// The -x in force at an input.
  std::string language = "none";

  [[nodiscard]] bool is_input() const { return role <= Role::other_input; }
  [[nodiscard]] const std::string& name() const { return words.front(); }
  [[nodiscard]] const std::string& value() const { return words.back(); }
};

enum class Stage { preprocess, compile, link };

struct CommandLine {
  /// Flags that the driver reads have one spelling here: `-ofile` has become `-o file`.
  std::vector<Argument> arguments;

  static CommandLine parse(const Words& words);

  /// The last step that the compiler is asked to take.
  [[nodiscard]] Stage stage() const;
  [[nodiscard]] std::optional<std::string> output() const;
  [[nodiscard]] bool has(Role role) const;
  [[nodiscard]] bool has(std::string_view flag) const;
  [[nodiscard]] bool has_inputs() const;
  /// The name of the last flag that starts with one of `prefixes`, or "".
  [[nodiscard]] std::string last_of(std::initializer_list<std::string_view> prefixes) const;

  [[nodiscard]] Words words() const;
  [[nodiscard]] Words words_of(std::initializer_list<Role> roles) const;
};

}  // namespace recant::driver
