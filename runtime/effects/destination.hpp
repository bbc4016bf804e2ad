#pragma once

#include <atomic>
#include <cstddef>
#include <cstdio>
#include <iosfwd>
#include <string_view>

namespace recant::runtime {

/// Where the text of a standard stream really goes: to a buffer if there is one, else to a file.
class Destination {
 public:
  static constexpr std::size_t standard_output = 0;
  static constexpr std::size_t standard_error = 1;
  /// Then come std::cout, std::cerr and std::clog, each for when the program has given it another buffer.
  static constexpr std::size_t first_redirected = 2;
  static constexpr std::size_t count = 5;

  std::FILE* file = nullptr;
  std::streambuf* buffer = nullptr;

  // These return false on an error, and set errno.
  bool write(std::string_view text);
  bool flush();
  /// Held text is written later than it is printed, so its error shows in a later call.
  [[nodiscard]] bool last_write_succeeded() const;

  /// From now on the text leaves the file's orientation open, so that `main` can print wide text after the
  /// run.
  void note_wide_output() { has_wide_output_.store(true, std::memory_order_relaxed); }

 private:
  bool remember(bool succeeded);

  std::atomic<int> error_ = 0;
  std::atomic<bool> has_wide_output_ = false;
};

/// The destinations of the standard streams. They outlive every run, because a program may keep a holding
/// stream.
Destination& destination(std::size_t index);

/// Safe in a signal handler. Returns false on an error.
bool write_all(int descriptor, std::string_view text) noexcept;

}  // namespace recant::runtime
