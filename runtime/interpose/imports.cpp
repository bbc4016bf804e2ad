// A shared library calls other libraries through its table of imported addresses, which is rewritten here.
//
// That is sound because it is done before main(), with the same aligned store that the dynamic linker makes,
// and because the linker resolves a slot only while it still leads to the linker. Defining the symbols in the
// program would do the same, but for every caller in every program, the runtime and the sanitizers included.
#include "interpose/imports.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace recant::interpose {
namespace {

using Relocation = ElfW(Rela);

bool is_toolchain(std::string_view path) {
  constexpr std::array names{"ld-",       "linux-",  "libc.",   "libstdc++", "libc++",     "libgcc",
                             "libunwind", "libasan", "libtsan", "libubsan",  "libclang_rt"};
  const std::string_view file = path.substr(path.rfind('/') + 1);
  return std::ranges::any_of(names, [&](std::string_view name) { return file.starts_with(name); });
}

class Library {
 public:
  explicit Library(const dl_phdr_info& info) : base_(info.dlpi_addr) {
    for (const ElfW(Phdr) & segment : std::span(info.dlpi_phdr, info.dlpi_phnum)) {
      const std::uintptr_t start = base_ + segment.p_vaddr;
      if (segment.p_type == PT_DYNAMIC) dynamic_ = reinterpret_cast<const ElfW(Dyn)*>(start);
      if (segment.p_type == PT_GNU_RELRO) read_only_ = {page_of(start), page_of(start + segment.p_memsz)};
    }
  }

  void redirect(std::span<const Redirection> redirections) const {
    bool has_actor_code = false;
    for_each_import([&](std::string_view name, void** /*slot*/) {
      has_actor_code |= name.find("recant") != std::string_view::npos;
    });
    if (has_actor_code) return;
    for_each_import([&](std::string_view name, void** slot) {
      const auto match = std::ranges::find(redirections, name, &Redirection::symbol);
      if (match != redirections.end()) store(slot, match->replacement);
    });
  }

 private:
  static std::uintptr_t page_size() { return static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE)); }
  static std::uintptr_t page_of(std::uintptr_t address) { return address & ~(page_size() - 1); }

  [[nodiscard]] std::uintptr_t entry(ElfW(Sxword) tag) const {
    for (const auto* each = dynamic_; each != nullptr && each->d_tag != DT_NULL; ++each) {
      if (each->d_tag == tag) return each->d_un.d_val;
    }
    return 0;
  }

  /// Most dynamic linkers have already added the base to such an entry.
  template <class T>
  [[nodiscard]] const T* table(ElfW(Sxword) tag) const {
    const std::uintptr_t address = entry(tag);
    return reinterpret_cast<const T*>(address < base_ ? base_ + address : address);
  }

  template <class Visit>
  void for_each_import(Visit visit) const {
    if (entry(DT_REL) != 0 || entry(DT_PLTREL) == DT_REL) return;  // The format of 32-bit machines.
    const auto* symbols = table<ElfW(Sym)>(DT_SYMTAB);
    const auto* names = table<char>(DT_STRTAB);
    for (const auto& [start, size] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
      for (const Relocation& each : std::span(table<Relocation>(start), entry(size) / sizeof(Relocation))) {
        const auto index = ELF64_R_SYM(each.r_info);
        if (index != 0)
          visit(names + symbols[index].st_name, reinterpret_cast<void**>(base_ + each.r_offset));
      }
    }
  }

  void store(void** slot, void* address) const {
    const std::uintptr_t page = page_of(reinterpret_cast<std::uintptr_t>(slot));
    const bool is_read_only = page >= read_only_.first && page < read_only_.second;
    const auto protect = [&](int access) {
      return mprotect(reinterpret_cast<void*>(page), page_size(), access);
    };
    if (is_read_only && protect(PROT_READ | PROT_WRITE) != 0) return;
    *slot = address;
    if (is_read_only) protect(PROT_READ);
  }

  std::uintptr_t base_;
  const ElfW(Dyn) * dynamic_ = nullptr;
  std::pair<std::uintptr_t, std::uintptr_t> read_only_;
};

}  // namespace

void redirect_imports(std::span<const Redirection> redirections) {
  const auto visit = [](dl_phdr_info* info, size_t /*size*/, void* context) {
    const std::string_view path = info->dlpi_name;
    const auto& wanted = *static_cast<std::span<const Redirection>*>(context);
    if (!path.empty() && !is_toolchain(path)) Library(*info).redirect(wanted);
    return 0;
  };
  dl_iterate_phdr(visit, &redirections);
}

}  // namespace recant::interpose
