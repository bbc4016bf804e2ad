#include "recovery/mappings.hpp"

#include <algorithm>
#include <utility>

#include "actor/describe.hpp"

namespace recant::runtime {

void Mappings::remove(image::Bytes memory) {
  std::erase_if(live_, [&](const Mapping& mapping) {
    return mapping.memory.data() >= memory.data() &&
           mapping.memory.data() + mapping.memory.size() <= memory.data() + memory.size();
  });
}

bool Mappings::is_unsaved(const void* address) const {
  return std::ranges::any_of(live_, [&](const Mapping& mapping) {
    return mapping.serial >= saved_ && address >= mapping.memory.data() &&
           address < mapping.memory.data() + mapping.memory.size();
  });
}

void Mappings::restore(Saved saved, const Actor& actor, Site checkpoint) {
  // Newer ones stay mapped, since a library may keep them for itself.
  std::erase_if(live_, [&](const Mapping& mapping) { return mapping.serial >= saved; });
  if (std::ranges::none_of(live_, &Mapping::is_writable) || std::exchange(has_warned_, true)) return;
  report(located(checkpoint,
                 "warning: " + describe(actor) +
                     " is rolled back to this line, but the memory that it has mapped with mmap keeps "
                     "its contents; use new or malloc, or map it in outside() if that is meant"));
}

}  // namespace recant::runtime
