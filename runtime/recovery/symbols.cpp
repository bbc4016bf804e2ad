#include "recovery/symbols.hpp"

#include <link.h>

#include <fstream>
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

}  // namespace

std::string symbol_at(const std::string& file, std::uintptr_t offset) {
  std::ifstream elf(file, std::ios::binary);
  for (const auto& header : read<ElfW(Ehdr)>(elf, 0, 1)) {
    const auto sections = read<ElfW(Shdr)>(elf, header.e_shoff, header.e_shnum);
    for (const auto& table : sections) {
      if ((table.sh_type != SHT_SYMTAB && table.sh_type != SHT_DYNSYM) || table.sh_link >= sections.size())
        continue;
      for (const auto& symbol : read<ElfW(Sym)>(elf, table.sh_offset, table.sh_size / sizeof(ElfW(Sym)))) {
        if (ELF64_ST_TYPE(symbol.st_info) != STT_OBJECT || offset - symbol.st_value >= symbol.st_size)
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
