#include "tool/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

namespace recant::instrument {

void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  constexpr int reserve = 256 * megabyte;  // address space; only what is touched takes memory
  mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  mallopt(M_TOP_PAD, reserve);
  char* const start = static_cast<char*>(sbrk(0));
  void* volatile block = std::malloc(megabyte);  // makes the heap grow now
  std::free(block);
  char* const end = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, megabyte);
  if (end > start) madvise(start, end - start, MADV_HUGEPAGE);
#endif
}

}  // namespace recant::instrument
