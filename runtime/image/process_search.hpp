// Finds the pointers from the process into chunk memory. Like a conservative collector it starts from the
// globals of every loaded object, and follows whatever looks like a pointer through the noted process blocks.
#pragma once

#include <link.h>

#include <vector>

#include "image/process_blocks.hpp"

namespace recant::image {

struct Crossing {
  const void* root;    ///< The global from which it was reached.
  const void* target;  ///< In chunk memory.
};

struct Crossings {
  std::vector<Crossing> found;
  std::size_t words_read = 0;
};

/// The parts of a loaded object that stay writable.
std::vector<Bytes> globals_of(const dl_phdr_info& module);

/// The roots are the globals and this thread's thread-locals, except those of the C library. That keeps stale
/// pointers, as `strtok` does.
Crossings search_from_program();

/// The roots are also the C library's globals, and the extra roots.
Crossings search_from_everywhere();

/// Memory of the process that is neither a global nor a block, such as a thread's own.
void add_extra_root(Bytes memory);
void remove_extra_root(Bytes memory);

}  // namespace recant::image
