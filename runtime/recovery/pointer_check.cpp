#include "recovery/pointer_check.hpp"

#include <link.h>

#include <set>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "recovery/process_blocks.hpp"
#include "recovery/symbols.hpp"

namespace recant::runtime {
namespace {

using Words = std::span<const void* const>;

struct Segment {
  Words words;
  std::string file;
  std::uintptr_t load_address;
};

std::vector<Segment> writable_segments() {
  std::vector<Segment> segments;
  dl_iterate_phdr(
      [](dl_phdr_info* module, std::size_t /*size*/, void* found) {
        for (const ElfW(Phdr) & header : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
          if (header.p_type != PT_LOAD || (header.p_flags & PF_W) == 0) continue;
          const std::uintptr_t begin = module->dlpi_addr + header.p_vaddr;
          const std::size_t skipped = -begin % sizeof(void*);
          const Words words(
              reinterpret_cast<const void* const*>(begin + skipped),  // NOLINT(performance-no-int-to-ptr)
              (header.p_memsz - std::min<std::size_t>(skipped, header.p_memsz)) / sizeof(void*));
          static_cast<std::vector<Segment>*>(found)->push_back(
              {words, *module->dlpi_name != '\0' ? module->dlpi_name : "/proc/self/exe", module->dlpi_addr});
        }
        return 0;
      },
      &segments);
  return segments;
}

class Search {
 public:
  explicit Search(const image::Heap& heap) : heap_(heap) {}

  /// True if `root` points into the heap, or to a process block that leads there. Each block is searched
  /// once.
  __attribute__((no_sanitize("address", "thread"))) bool leads_into_heap(const void* const& root) {
    if (root == nullptr) return false;
    for (unsearched_ = {Words(&root, 1)}; !unsearched_.empty();) {
      const Words words = unsearched_.back();
      unsearched_.pop_back();
      for (const void* const word : words) {
        if (image::is_chunk_memory(word) && heap_.is_in_use(word)) return true;
        const auto block = blocks_.containing(word);
        if (!block.empty() && seen_.insert(block.data()).second) {
          unsearched_.emplace_back(reinterpret_cast<const void* const*>(block.data()),
                                   block.size() / sizeof(void*));
        }
      }
    }
    return false;
  }

 private:
  const ProcessBlocks blocks_;  // First, so that nothing below is itself noted.
  const image::Heap& heap_;
  std::unordered_set<const void*> seen_;
  std::vector<Words> unsearched_;
};

}  // namespace

void report_pointers_into(const Actor& actor, const image::Heap& heap) {
  if (heap.chunks().empty()) return;
  const std::vector<Segment> segments = writable_segments();
  Search search(heap);
  static auto& reported =
      *new std::set<std::uintptr_t>;  // Protected by the search; kept until the process ends.
  for (const Segment& segment : segments) {
    for (const void* const& root : segment.words) {
      const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(&root);
      if (!search.leads_into_heap(root) || !reported.insert(address).second) continue;
      const std::string symbol = symbol_at(segment.file, address - segment.load_address);
      if (symbol.starts_with("recant::") || !reported.insert(std::hash<std::string>()(symbol)).second)
        continue;
      actor.node->failures().add(Pid(), "the pointer check",
                                 "'" + symbol + "' leads to the heap of " + describe(actor) +
                                     ", which is being rolled back; fill it inside outside() or on_commit()",
                                 0);
    }
  }
}

}  // namespace recant::runtime
