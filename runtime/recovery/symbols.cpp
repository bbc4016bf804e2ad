#include "recovery/symbols.hpp"

#include <link.h>

#include <fstream>
#include <span>
#include <sstream>
#include <vector>

#include "base/base.hpp"

namespace recant::runtime {
namespace {

/// Returns nothing if the file is too short.
template <class T>
std::vector<T> read(std::istream& file, std::size_t offset, std::size_t count) {
  std::vector<T> items(count);
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(count * sizeof(T)));
  return file ? items : std::vector<T>();
}

struct Place {
  std::uintptr_t offset;
  std::string file{};
  bool is_thread_local = false;
};

Place place_of(const void* address) {
  Place place{reinterpret_cast<std::uintptr_t>(address)};
  const auto visit = [](dl_phdr_info* module, std::size_t /*size*/, void* context) {
    auto& found = *static_cast<Place*>(context);
    for (const ElfW(Phdr) & header : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
      const bool is_tls = header.p_type == PT_TLS;
      const std::uintptr_t base =
          is_tls ? reinterpret_cast<std::uintptr_t>(module->dlpi_tls_data) : module->dlpi_addr;
      if ((!is_tls && header.p_type != PT_LOAD) ||
          found.offset - base - (is_tls ? 0 : header.p_vaddr) >= header.p_memsz)
        continue;
      found = {found.offset - base, *module->dlpi_name != '\0' ? module->dlpi_name : "/proc/self/exe",
               is_tls};
      return 1;
    }
    return 0;
  };
  dl_iterate_phdr(visit, &place);
  return place;
}

}  // namespace

std::string symbol_at(const void* address) {
  const auto [offset, file, is_thread_local] = place_of(address);
  if (file.empty()) return {};
  std::ifstream elf(file, std::ios::binary);
  for (const auto& header : read<ElfW(Ehdr)>(elf, 0, 1)) {
    const auto sections = read<ElfW(Shdr)>(elf, header.e_shoff, header.e_shnum);
    for (const auto& table : sections) {
      if ((table.sh_type != SHT_SYMTAB && table.sh_type != SHT_DYNSYM) || table.sh_link >= sections.size())
        continue;
      for (const auto& symbol : read<ElfW(Sym)>(elf, table.sh_offset, table.sh_size / sizeof(ElfW(Sym)))) {
        if ((ELF64_ST_TYPE(symbol.st_info) == STT_TLS) != is_thread_local ||
            offset - symbol.st_value >= symbol.st_size)
          continue;
        std::string name;
        std::getline(
            elf.seekg(static_cast<std::streamoff>(sections[table.sh_link].sh_offset + symbol.st_name)), name,
            '\0');
        return name.starts_with("_Z") ? demangle(name.c_str()) : name;
      }
    }
  }
  return (std::ostringstream() << file << "+0x" << std::hex << offset).str();
}

}  // namespace recant::runtime
