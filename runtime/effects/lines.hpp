#pragma once

#include <cstddef>
#include <cstdio>
#include <iosfwd>
#include <string_view>

namespace recant::runtime {

/// Where the text of a standard stream really goes: to a buffer if there is one, else to a file.
struct Destination {
  static constexpr std::size_t count = 5;

  std::FILE* file = nullptr;
  std::streambuf* buffer = nullptr;

  /// Returns false on an error.
  [[nodiscard]] bool write(std::string_view text) const;
  void flush() const;
};

/// The destinations of the standard streams. They outlive every run, because a program may keep a holding
/// stream.
Destination& destination(std::size_t index);

/// Takes text that the running code writes to a standard stream. `in_stdio`: the C library holds a lock.
bool write_to_destination(std::size_t index, std::string_view text, bool in_stdio);

/// Shows the running actor's unfinished lines, if it is final. For a prompt.
void show_partial_lines();

/// Writes out what it safely can of the output that is final, when the process is about to end.
void flush_final_lines() noexcept;

}  // namespace recant::runtime
