// Names and lines for addresses. All of it is inline, because a plain program that contains faults needs it
// too, and links no recovery library.
#pragma once

#include <execinfo.h>
#include <fcntl.h>
#include <link.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <span>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "base/base.hpp"
#include "base/toolchain.hpp"

namespace recant::runtime {
namespace symbols {

/// Returns nothing if the file is too short.
template <class T>
std::vector<T> read(std::istream& file, std::size_t offset, std::size_t count) {
  std::vector<T> items(count);
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(count * sizeof(T)));
  return file ? items : std::vector<T>();
}

inline constexpr const char* own_file = "/proc/self/exe";

struct Place {
  std::uintptr_t offset;
  std::string file{};
  bool is_thread_local = false;
};

inline Place place_of(const void* address) {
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
      found = {found.offset - base, *module->dlpi_name != '\0' ? module->dlpi_name : own_file, is_tls};
      return 1;
    }
    return 0;
  };
  dl_iterate_phdr(visit, &place);
  return place;
}

inline std::string text_at(std::istream& file, std::size_t offset) {
  std::string text;
  std::getline(file.seekg(static_cast<std::streamoff>(offset)), text, '\0');
  return text;
}

/// True if the file has lines, or names another file that has.
inline bool has_lines(const std::string& file) {
  std::ifstream elf(file, std::ios::binary);
  for (const auto& header : read<ElfW(Ehdr)>(elf, 0, 1)) {
    const auto sections = read<ElfW(Shdr)>(elf, header.e_shoff, header.e_shnum);
    if (header.e_shstrndx >= sections.size()) continue;
    for (const auto& section : sections) {
      const std::string name = text_at(elf, sections[header.e_shstrndx].sh_offset + section.sh_name);
      if (name == ".debug_line" || name == ".gnu_debuglink") return true;
    }
  }
  return false;
}

/// The lines of the code at each of `places`, which are in one file, from the innermost inlined function
/// outwards.
inline std::string lines_at(std::span<const Place> places) {
  const std::string& file = places.front().file;
  if (!has_lines(file)) return {};
  // /proc names the running program even after a new one has been installed in its place.
  std::vector<std::string> words{"", "-i", "-e",
                                 file == own_file ? "/proc/" + std::to_string(getpid()) + "/exe" : file};
  for (const Place& place : places) words.push_back((std::ostringstream() << std::hex << place.offset).str());
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return {};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  // With no environment, none of them asks a server for debug information. The last comes last because up to
  // version 2.40 it may give the source file's name for a line of a header.
  const auto start = [&](const char* program) {
    std::array<char*, 1> environment{};
    arguments[0] = const_cast<char*>(program);
    return posix_spawnp(&child, program, &actions, nullptr, arguments.data(), environment.data()) == 0;
  };
  const bool has_started =
      std::ranges::any_of(std::array{"llvm-addr2line-19", "llvm-addr2line", "addr2line"}, start);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string lines;
  std::array<char, 512> part{};
  for (ssize_t size = 0; (size = TEMP_FAILURE_RETRY(::read(ends[0], part.data(), part.size()))) > 0;)
    lines.append(part.data(), size);
  close(ends[0]);
  if (has_started) TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  return lines;
}

inline bool is_users(std::string_view line) {
  return !line.empty() && !line.starts_with("??") && !line.ends_with('?') && !line.ends_with(":0") &&
         line.find("/usr/") == std::string_view::npos &&
         line.find("include/recant/") == std::string_view::npos;
}

}  // namespace symbols

/// "FILE:LINE" of the first of `instructions` that is in the user's source. Empty without debug information
/// or `addr2line`.
inline std::string users_line(std::span<const void* const> instructions) {
  std::vector<symbols::Place> places;
  for (const void* const instruction : instructions) {
    if (library_at(instruction) == Library::other) places.push_back(symbols::place_of(instruction));
  }
  std::erase_if(places, [](const symbols::Place& place) { return place.file.empty(); });
  for (auto first = places.begin(); first != places.end();) {
    const auto end = std::find_if(first, places.end(),
                                  [&](const symbols::Place& next) { return next.file != first->file; });
    std::istringstream lines(symbols::lines_at({std::exchange(first, end), end}));
    for (std::string line; std::getline(lines, line);) {
      line = line.substr(0, line.find(" (discriminator"));
      if (symbols::is_users(line)) return line;
    }
  }
  return {};
}

/// For a signal handler: the same for the interrupted `instruction` and its callers.
inline std::string users_line(const void* instruction) {
  std::array<void*, 24> frames{};
  const auto end = frames.begin() + backtrace(frames.data(), frames.size());
  std::vector<const void*> instructions;
  // The others are return addresses, which may belong to the next line.
  for (auto frame = std::find(frames.begin(), end, instruction); frame != end; ++frame)
    instructions.push_back(static_cast<const char*>(*frame) - (*frame == instruction ? 0 : 1));
  return users_line(instructions);
}

/// The name of the global, thread-local or function at `address`. Without a symbol table it is "FILE+OFFSET",
/// and outside any loaded object it is empty. `dladdr` would not do: it knows only exported symbols.
inline std::string symbol_at(const void* address) {
  const auto [offset, file, is_thread_local] = symbols::place_of(address);
  if (file.empty()) return {};
  std::ifstream elf(file, std::ios::binary);
  for (const auto& header : symbols::read<ElfW(Ehdr)>(elf, 0, 1)) {
    const auto sections = symbols::read<ElfW(Shdr)>(elf, header.e_shoff, header.e_shnum);
    for (const auto& table : sections) {
      if ((table.sh_type != SHT_SYMTAB && table.sh_type != SHT_DYNSYM) || table.sh_link >= sections.size())
        continue;
      for (const auto& symbol :
           symbols::read<ElfW(Sym)>(elf, table.sh_offset, table.sh_size / sizeof(ElfW(Sym)))) {
        if ((ELF64_ST_TYPE(symbol.st_info) == STT_TLS) != is_thread_local ||
            offset - symbol.st_value >= symbol.st_size)
          continue;
        const std::string name = symbols::text_at(elf, sections[table.sh_link].sh_offset + symbol.st_name);
        return name.starts_with("_Z") ? demangle(name.c_str()) : name;
      }
    }
  }
  return (std::ostringstream() << file << "+0x" << std::hex << offset).str();
}

}  // namespace recant::runtime
