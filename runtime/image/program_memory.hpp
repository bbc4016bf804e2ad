#pragma once

#include <vector>

#include "image/process_blocks.hpp"

namespace recant::image {

/// Where the program keeps its own state, apart from that of the C and C++ libraries. Call it as process
/// code.
class ProgramMemory {
 public:
  explicit ProgramMemory(Bytes callers_stack) : stack_(callers_stack) {}

  /// Takes in what has been allocated or loaded since.
  void update();

  [[nodiscard]] bool contains(const void* address) const;
  [[nodiscard]] bool is_on_its_pages(const void* address) const;
  void set_writable(bool writable) const;

 private:
  Bytes stack_;
  std::vector<Bytes> parts_;  ///< Both in order, and none overlaps.
  std::vector<Bytes> pages_;
};

/// The stack of the main thread from `frame` up; empty on another thread, whose own data lies there too.
Bytes main_stack_above(const void* frame);

}  // namespace recant::image
