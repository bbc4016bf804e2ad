#include "image/process_search.hpp"

#include <link.h>

#include <algorithm>
#include <unordered_set>

#include "base/sanitizers.hpp"
#include "base/toolchain.hpp"
#include "image/chunks.hpp"

namespace recant::image {
namespace {

using runtime::Library;
using Words = std::span<const void* const>;

/// Protected by `FrozenBlocks`, and used until the process ends.
constinit std::vector<Bytes>* extra_roots = nullptr;

Words words_in(Bytes bytes) {
  bytes =
      bytes.subspan(std::min(bytes.size(), -reinterpret_cast<std::uintptr_t>(bytes.data()) % sizeof(void*)));
  return {reinterpret_cast<const void* const*>(bytes.data()), bytes.size() / sizeof(void*)};
}

class Search {
 public:
  explicit Search(bool from_everywhere) : from_everywhere_(from_everywhere) {}

  Crossings run() && {
    // The loader's lock comes first, because its holder may be about to free a block. It is recursive.
    dl_iterate_phdr(
        [](dl_phdr_info* /*module*/, std::size_t /*size*/, void* search) {
          static_cast<Search*>(search)->search_all();
          return 1;
        },
        this);
    return std::move(crossings_);
  }

 private:
  void search_all() {
    const FrozenBlocks blocks;
    blocks_ = &blocks;
    dl_iterate_phdr(
        [](dl_phdr_info* module, std::size_t /*size*/, void* search) {
          static_cast<Search*>(search)->search_module(*module);
          return 0;
        },
        this);
    if (!from_everywhere_ || extra_roots == nullptr) return;
    for (const Bytes memory : *extra_roots) search_roots(memory, false);
  }

  void search_module(const dl_phdr_info& module) {
    const Library library = runtime::library_named(module.dlpi_name);
    const bool is_c_library = library == Library::c || library == Library::loader;
    if (is_c_library && !from_everywhere_) return;
    for (const Bytes globals : globals_of(module)) search_roots(globals, is_c_library);
    for (const ElfW(Phdr) & header : std::span(module.dlpi_phdr, module.dlpi_phnum)) {
      if (header.p_type == PT_TLS && module.dlpi_tls_data != nullptr)
        search_roots({static_cast<const std::byte*>(module.dlpi_tls_data), header.p_memsz}, is_c_library);
    }
  }

  /// The C library holds what it keeps by its start. Its other pointers are stale ones into its callers'
  /// blocks.
  RECANT_UNCHECKED void search_roots(Bytes memory, bool only_starts) {
    for (const void* const& root : words_in(memory)) {
      const void* const word = root;
      if (word != nullptr && (!only_starts || blocks_->containing(word).data() == word)) follow(&root, word);
    }
    crossings_.words_read += memory.size() / sizeof(void*);
  }

  RECANT_UNCHECKED void follow(const void* root, const void* first) {
    for (visit(root, first); !unsearched_.empty();) {
      const Words words = unsearched_.back();
      unsearched_.pop_back();
      crossings_.words_read += words.size();
      for (const void* const word : words) {
        if (word != nullptr) visit(root, word);
      }
    }
  }

  void visit(const void* root, const void* word) {
    if (is_chunk_memory(word)) crossings_.found.push_back({root, word});
    const Bytes block = blocks_->containing(word);
    if (!block.empty() && seen_.insert(block.data()).second) unsearched_.push_back(words_in(block));
  }

  const bool from_everywhere_;
  const FrozenBlocks* blocks_ = nullptr;
  Crossings crossings_;
  std::unordered_set<const void*> seen_;
  std::vector<Words> unsearched_;
};

}  // namespace

std::vector<Bytes> globals_of(const dl_phdr_info& module) {
  const std::span headers(module.dlpi_phdr, module.dlpi_phnum);
  const auto constants = std::ranges::find(headers, PT_GNU_RELRO, &ElfW(Phdr)::p_type);
  std::vector<Bytes> globals;
  for (const ElfW(Phdr) & header : headers) {
    if (header.p_type != PT_LOAD || (header.p_flags & PF_W) == 0) continue;
    const Bytes memory(reinterpret_cast<const std::byte*>(module.dlpi_addr + header.p_vaddr), header.p_memsz);
    const bool begins_constant = constants != headers.end() && constants->p_vaddr == header.p_vaddr;
    globals.push_back(
        memory.subspan(begins_constant ? std::min<std::size_t>(constants->p_memsz, memory.size()) : 0));
  }
  return globals;
}

Crossings search_from_program() { return Search(false).run(); }
Crossings search_from_everywhere() { return Search(true).run(); }

void add_extra_root(Bytes memory) {
  const FrozenBlocks lock;
  if (extra_roots == nullptr) extra_roots = new std::vector<Bytes>;
  extra_roots->push_back(memory);
}

void remove_extra_root(Bytes memory) {
  const FrozenBlocks lock;
  const auto found = std::ranges::find(*extra_roots, memory.data(), &Bytes::data);
  RECANT_ASSERT(found != extra_roots->end());
  extra_roots->erase(found);
}

}  // namespace recant::image
