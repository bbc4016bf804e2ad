#include "scheduler/describe.hpp"

#include <cxxabi.h>
#include <sys/uio.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <memory>

#include "scheduler/actor.hpp"
#include "scheduler/address.hpp"

namespace recant {

std::string detail::spell(Pid pid) {
  if (!pid) return "<none>";
  const auto [node, slot, generation] = runtime::Address::of(pid);
  std::string text(1, '<');
  if (node != 0) text += std::to_string(node) + ':';
  return text + std::to_string(slot) + '.' + std::to_string(generation) + '>';
}

namespace runtime {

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

std::string describe(const Actor& actor) {
  const std::string pid = detail::spell(actor.pid);
  if (actor.name != nullptr) return std::string("actor '") + actor.name + "' " + pid;
  return "actor " + pid + (actor.spawned_at.file != nullptr ? " (started" + at(actor.spawned_at) + ")" : "");
}

std::string describe_wait(const Actor& actor) {
  const Wait& wait = actor.state.wait;
  if (wait.kind == Wait::Kind::finality) return "waits in settle()" + at(wait.site);
  if (wait.kind == Wait::Kind::sleep) return "sleeps for ever" + at(wait.site);
  if (wait.kind != Wait::Kind::mail) return "has ended";
  std::string types;
  for (const detail::Pattern& pattern : wait.patterns) {
    if (pattern.type == nullptr) continue;
    types += (types.empty() ? " for " : " or ") + type_name(*pattern.type->info);
    if (pattern.guard != nullptr) types += " (guarded)";
  }
  return "waits in receive" + types + at(wait.site);
}

void report(std::string_view text) {
  const auto part = [](std::string_view view) { return iovec{const_cast<char*>(view.data()), view.size()}; };
  const std::array parts{part("recant: "), part(text), part("\n")};
  [[maybe_unused]] const ssize_t written = writev(STDERR_FILENO, parts.data(), parts.size());
}

}  // namespace runtime
}  // namespace recant
