#include "recovery/symbols.hpp"

#include <execinfo.h>
#include <fcntl.h>
#include <link.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>
#include <vector>

#include "base/base.hpp"
#include "base/toolchain.hpp"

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

/// The lines of the code at `place`, from the innermost inlined function outwards.
std::string lines_at(const Place& place) {
  std::error_code ignored;
  std::string file = std::filesystem::canonical(place.file, ignored);
  std::string offset = (std::ostringstream() << std::hex << place.offset).str();
  std::string program = "addr2line";
  std::string options = "-ie";
  const std::array<char*, 5> arguments{program.data(), options.data(), file.data(), offset.data(), nullptr};
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return {};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const bool has_started =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string lines;
  std::array<char, 512> part{};
  for (ssize_t size = 0; (size = ::read(ends[0], part.data(), part.size())) > 0;)
    lines.append(part.data(), size);
  close(ends[0]);
  if (has_started) waitpid(child, nullptr, 0);
  return lines;
}

bool is_users(std::string_view line) {
  return !line.starts_with("??") && !line.ends_with('?') && !line.ends_with(":0") &&
         line.find("/usr/") == std::string_view::npos &&
         line.find("include/recant/") == std::string_view::npos;
}

}  // namespace

std::string users_line(const void* instruction) {
  std::array<void*, 24> frames{};
  const auto end = frames.begin() + backtrace(frames.data(), frames.size());
  for (auto frame = std::find(frames.begin(), end, instruction); frame != end; ++frame) {
    if (library_at(*frame) != Library::other) continue;
    // The others are return addresses, which may belong to the next line.
    std::istringstream lines(
        lines_at(place_of(static_cast<const char*>(*frame) - (*frame == instruction ? 0 : 1))));
    for (std::string line; std::getline(lines, line);) {
      line = line.substr(0, line.find(" (discriminator"));
      if (is_users(line)) return line;
    }
  }
  return {};
}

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
