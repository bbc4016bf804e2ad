#pragma once

#include <vector>

#include "image/process_blocks.hpp"

namespace recant::interpose {

/// Where the program keeps its own state, apart from that of the C and C++ libraries. Call it as process
/// code.
class ProgramMemory {
 public:
  explicit ProgramMemory(image::Bytes callers_stack) : stack_(callers_stack) {}

  /// Takes in what has been allocated or loaded since.
  void update();

  [[nodiscard]] bool contains(const void* address) const;
  [[nodiscard]] bool is_on_its_pages(const void* address) const;
  void set_writable(bool writable) const;

 private:
  image::Bytes stack_;
  std::vector<image::Bytes> parts_;  ///< Both in order, and none overlaps.
  std::vector<image::Bytes> pages_;
};

/// The stack of the main thread from `frame` up; empty on another thread, whose own data lies there too.
image::Bytes main_stack_above(const void* frame);

}  // namespace recant::interpose
