#include "serial/serial.hpp"

#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <string_view>

#include "actor/transport.hpp"

namespace recant::mpi {
namespace {

constexpr unsigned offset_bits = 48;
/// Null, and the offsets that stand for virtual functions. Nothing is mapped this low.
constexpr std::uintptr_t largest_plain_number = 0xffff;

std::string_view contents(const dl_phdr_info& module, const ElfW(Phdr) & header) {
  return {reinterpret_cast<const char*>(module.dlpi_addr + header.p_vaddr), header.p_filesz};
}

std::string_view build_id(std::string_view notes, std::size_t alignment) {
  const auto aligned = [&](std::size_t size) { return (size + alignment - 1) / alignment * alignment; };
  ElfW(Nhdr) note{};
  while (notes.size() >= sizeof note) {
    std::memcpy(&note, notes.data(), sizeof note);
    const std::size_t start = std::min(notes.size(), aligned(sizeof note + note.n_namesz));
    if (note.n_type == NT_GNU_BUILD_ID && notes.substr(sizeof note).starts_with(ELF_NOTE_GNU))
      return notes.substr(start, note.n_descsz);
    notes.remove_prefix(std::min(notes.size(), aligned(start + note.n_descsz)));
  }
  return {};
}

std::string identity_of(const dl_phdr_info& module) {
  const std::hash<std::string_view> hash;
  const std::span headers(module.dlpi_phdr, module.dlpi_phnum);
  for (const auto& header : headers) {
    if (header.p_type != PT_NOTE) continue;
    const std::string_view id = build_id(contents(module, header), header.p_align == 8 ? 8 : 4);
    if (!id.empty()) return std::to_string(hash(id));
  }
  std::string hashes;
  for (const auto& header : headers) {
    if (header.p_type == PT_LOAD && (header.p_flags & (PF_R | PF_W)) == PF_R)
      hashes += std::to_string(hash(contents(module, header)));
  }
  return hashes;
}

}  // namespace

std::vector<Module>& shared_modules() {
  static auto& modules = *new std::vector<Module>;
  return modules;
}

std::vector<Module> loaded_modules() {
  std::vector<Module> modules;
  const auto add = [](dl_phdr_info* info, std::size_t /*size*/, void* list) {
    Module module{info->dlpi_name, identity_of(*info), info->dlpi_addr, {}};
    for (const auto& header : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
      const std::uintptr_t begin = info->dlpi_addr + header.p_vaddr;
      if (header.p_type == PT_LOAD)
        module.segments.push_back({begin, begin + header.p_memsz, (header.p_flags & PF_W) != 0});
    }
    static_cast<std::vector<Module>*>(list)->push_back(std::move(module));
    return 0;
  };
  dl_iterate_phdr(add, &modules);
  return modules;
}

std::uint64_t to_portable(std::uintptr_t address, Pointee pointee) {
  std::uint64_t number = 0;
  for (const Module& module : shared_modules()) {
    ++number;
    for (const Module::Segment& segment : module.segments) {
      if (address < segment.begin || address >= segment.end) continue;
      if (pointee == Pointee::code || !segment.writable)
        return number << offset_bits | (address - module.base);
    }
  }
  if (address <= largest_plain_number) return address;
  throw runtime::CannotCross(
      pointee == Pointee::text
          ? "a 'const char*' can cross to another node only if it points to a literal; use a std::string"
          : "this cannot cross to another node: its code is in a library that not all nodes had at the "
            "start");
}

std::uintptr_t from_portable(std::uint64_t portable) {
  const std::uint64_t number = portable >> offset_bits;
  return number == 0 ? portable : shared_modules()[number - 1].base + (portable - (number << offset_bits));
}

void save_address(Writer& out, std::uintptr_t address, Pointee pointee) {
  out(to_portable(address, pointee));
}

std::uintptr_t load_address(Reader& in) {
  std::uint64_t portable = 0;
  in(portable);
  return from_portable(portable);
}

}  // namespace recant::mpi
