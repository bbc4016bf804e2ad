#include <cxxabi.h>
#include <sys/uio.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <memory>

#include "base/address.hpp"
#include "base/base.hpp"

std::string recant::detail::spell(Pid pid) {
  if (!pid) return "<none>";
  const auto [node, slot, generation] = runtime::Address::of(pid);
  std::string text(1, '<');
  if (node != 0) text += std::to_string(node) + ':';
  return text + std::to_string(slot) + '.' + std::to_string(generation) + '>';
}

namespace recant::runtime {
namespace {

constinit std::atomic<void (*)() noexcept> exit_flush = nullptr;

}  // namespace

std::string demangle(const char* mangled) {
  const std::unique_ptr<char, void (*)(void*)> name(abi::__cxa_demangle(mangled, nullptr, nullptr, nullptr),
                                                    &std::free);
  return name ? name.get() : mangled;
}

std::string type_name(const std::type_info& type) {
  return type == typeid(std::string) ? "std::string" : demangle(type.name());
}

std::string located(Site site, std::string_view text) {
  if (site.file == nullptr) return std::string(text);
  return std::string(site.file) + ":" + std::to_string(site.line) + ": " + std::string(text);
}

std::string at(Site site) {
  return site.file == nullptr ? "" : std::string(" at ") + site.file + ":" + std::to_string(site.line);
}

void report(std::string_view text) {
  const auto part = [](std::string_view view) { return iovec{const_cast<char*>(view.data()), view.size()}; };
  const std::array parts{part("recant: "), part(text), part("\n")};
  [[maybe_unused]] const ssize_t written = writev(STDERR_FILENO, parts.data(), parts.size());
}

void set_exit_flush(void (*flush)() noexcept) { exit_flush = flush; }

void flush_before_exit() noexcept {
  if (const auto flush = exit_flush.load()) flush();
}

void exit_at_once(std::string_view problem) noexcept {
  flush_before_exit();
  report(problem);
  _exit(1);
}

}  // namespace recant::runtime
