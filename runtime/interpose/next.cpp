// `dlsym` would not do here. It may allocate, it frees the text that `dlerror` has just given the program,
// and the next definition that it finds may be in a shared library's copy of this runtime. So this reads the
// symbol tables itself. All that it looks for is in the objects that were loaded at the start, which never
// change.
#include <link.h>

#include <cstdint>
#include <initializer_list>

#include "actor/actor.hpp"
#include "base/sanitizers.hpp"
#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

template <class T>
RECANT_UNCHECKED const T* table_of(const link_map& object, ElfW(Sxword) tag) {
  for (const ElfW(Dyn)* entry = object.l_ld; entry != nullptr && entry->d_tag != DT_NULL; ++entry) {
    // The loader has added the base to most such entries.
    const std::uintptr_t address = entry->d_un.d_ptr;
    if (entry->d_tag == tag)
      return reinterpret_cast<const T*>(address < object.l_addr ? object.l_addr + address : address);
  }
  return nullptr;
}

RECANT_UNCHECKED bool is_spelt(const char* text, const char* prefix, const char* name) {
  for (; *prefix != '\0' && *text == *prefix; ++text) ++prefix;
  for (; *prefix == '\0' && *name != '\0' && *text == *name; ++text) ++name;
  return *prefix == '\0' && *name == '\0' && *text == '\0';
}

/// The default version of `prefix` + `name` in the object's GNU hash table, or null.
RECANT_UNCHECKED void* definition_in(const link_map& object, const char* prefix, const char* name) {
  const auto* const header = table_of<std::uint32_t>(object, DT_GNU_HASH);
  if (header == nullptr) return nullptr;
  std::uint32_t hash = 5381;
  for (const char* part : {prefix, name}) {
    for (; *part != '\0'; ++part) hash = hash * 33 + static_cast<unsigned char>(*part);
  }
  const std::uint32_t* const buckets = header + 4 + header[2] * (sizeof(ElfW(Addr)) / sizeof *header);
  const std::uint32_t* const chain = buckets + header[0];
  const auto* const versions = table_of<ElfW(Half)>(object, DT_VERSYM);
  constexpr ElfW(Half) old_version = 0x8000;
  for (std::uint32_t index = buckets[hash % header[0]]; index != 0;
       index = chain[index - header[1]] % 2 == 0 ? index + 1 : 0) {
    const ElfW(Sym)& symbol = table_of<ElfW(Sym)>(object, DT_SYMTAB)[index];
    if (symbol.st_shndx == SHN_UNDEF || (versions != nullptr && (versions[index] & old_version) != 0))
      continue;
    if (is_spelt(table_of<char>(object, DT_STRTAB) + symbol.st_name, prefix, name))
      return reinterpret_cast<void*>(object.l_addr + symbol.st_value);
  }
  return nullptr;
}

}  // namespace

RECANT_UNCHECKED void* find_next(const char* symbol, std::atomic<void*>& known) {
  const link_map* object = _r_debug.r_map;
  // Clang links its sanitizers into the executable, where the replacement has taken their symbol.
  void* found = definition_in(*object, "__interceptor_", symbol);
  for (; found == nullptr && object != nullptr; object = object->l_next) {
    if (definition_in(*object, "", "recant_recovery") == nullptr) found = definition_in(*object, "", symbol);
  }
  const runtime::ProcessCode process;  // To RECANT_CHECK this is no write of the actor's.
  known.store(found, std::memory_order_relaxed);
  return found;
}

}  // namespace recant::interpose
