#include "image/program_memory.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "base/toolchain.hpp"
#include "image/process_search.hpp"
#include "image/tracked_chunk.hpp"

extern "C" void* __libc_stack_end;

namespace recant::image {
namespace {

int add_globals(dl_phdr_info* module, std::size_t /*size*/, void* parts) {
  if (runtime::library_named(module->dlpi_name) != runtime::Library::other) return 0;
  for (const Bytes globals : globals_of(*module)) static_cast<std::vector<Bytes>*>(parts)->push_back(globals);
  return 0;
}

bool is_in(const std::vector<Bytes>& ranges, const void* address) {
  const auto after = std::ranges::upper_bound(ranges, address, std::less(), &Bytes::data);
  return after != ranges.begin() && address < after[-1].data() + after[-1].size();
}

}  // namespace

Bytes main_stack_above(const void* frame) {
  const auto* const begin = static_cast<const std::byte*>(frame);
  const auto* const end = static_cast<const std::byte*>(__libc_stack_end);
  constexpr std::ptrdiff_t deepest = std::ptrdiff_t{1}
                                     << 30U;  // The main thread may be on a coroutine's stack.
  return gettid() == getpid() && begin < end && end - begin < deepest ? Bytes(begin, end) : Bytes();
}

void ProgramMemory::update() {
  if (!FrozenBlocks().have_changed_lately() && !parts_.empty()) return;
  parts_ = {stack_};
  dl_iterate_phdr(&add_globals, &parts_);
  FrozenBlocks().for_each_of_program([&](Bytes block) { parts_.push_back(block); });
  std::erase_if(parts_, [](Bytes part) { return part.empty(); });
  std::ranges::sort(parts_, {}, &Bytes::data);

  const std::uintptr_t mask = page_size() - 1;
  pages_.clear();
  for (const Bytes part : parts_) {
    const std::byte* const first = part.data() - (reinterpret_cast<std::uintptr_t>(part.data()) & mask);
    const std::byte* const last = part.data() + part.size();
    const std::byte* const end = last + (-reinterpret_cast<std::uintptr_t>(last) & mask);
    if (pages_.empty() || first > pages_.back().data() + pages_.back().size())
      pages_.emplace_back(first, end);
    pages_.back() = {pages_.back().data(), end};
  }
}

bool ProgramMemory::contains(const void* address) const { return is_in(parts_, address); }
bool ProgramMemory::is_on_its_pages(const void* address) const { return is_in(pages_, address); }

void ProgramMemory::set_writable(bool writable) const {
  for (const Bytes pages : pages_)
    mprotect(const_cast<std::byte*>(pages.data()), pages.size(),
             writable ? PROT_READ | PROT_WRITE : PROT_READ);
}

}  // namespace recant::image
