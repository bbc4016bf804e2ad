#include "base/toolchain.hpp"

#include <link.h>

#include <algorithm>
#include <array>
#include <span>

namespace recant::runtime {
namespace {

struct Extent {
  std::uintptr_t begin = 0;
  std::uintptr_t size = 0;

  bool contains(const void* address) const {
    return reinterpret_cast<std::uintptr_t>(address) - begin < size;
  }
};

constinit Extent loader_extent;
constinit Extent c_extent;
constinit std::array<Extent, 8> support_extents;

/// It runs before the program's own initialisers, and so before any actor.
[[gnu::constructor(101)]] void find_toolchain() {
  const auto visit = [](dl_phdr_info* module, std::size_t /*size*/, void* /*context*/) {
    std::uintptr_t size = 0;
    for (const ElfW(Phdr) & header : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
      if (header.p_type == PT_LOAD) size = header.p_vaddr + header.p_memsz;
    }
    const Library library = library_named(module->dlpi_name);
    const auto vacant = std::ranges::find(support_extents, 0U, &Extent::size);
    if (library == Library::loader) loader_extent = {module->dlpi_addr, size};
    if (library == Library::c) c_extent = {module->dlpi_addr, size};
    if (library == Library::support && vacant != support_extents.end()) *vacant = {module->dlpi_addr, size};
    return 0;
  };
  dl_iterate_phdr(visit, nullptr);
}

}  // namespace

Library library_named(std::string_view path) {
  const auto is_named = [file = path.substr(path.rfind('/') + 1)](std::string_view name) {
    return file.starts_with(name);
  };
  if (is_named("ld-linux")) return Library::loader;
  if (is_named("libc.so")) return Library::c;
  constexpr std::array support{"libstdc++.", "libgcc_s.", "libunwind.",  "libasan.",
                               "libtsan.",   "libubsan.", "libclang_rt."};
  return std::ranges::any_of(support, is_named) ? Library::support : Library::other;
}

Library library_at(const void* address) noexcept {
  if (c_extent.contains(address)) return Library::c;
  if (loader_extent.contains(address)) return Library::loader;
  const auto contains = [&](const Extent& extent) { return extent.contains(address); };
  return std::ranges::any_of(support_extents, contains) ? Library::support : Library::other;
}

bool is_c_library(const void* address) noexcept {
  return c_extent.contains(address) || loader_extent.contains(address);
}

}  // namespace recant::runtime
