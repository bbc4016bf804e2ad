#include "image/mappings.hpp"

#include <algorithm>
#include <utility>

namespace recant::image {

void Mappings::remove(Bytes memory) {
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

bool Mappings::restore(Saved saved) {
  // Newer ones stay mapped, since a library may keep them for itself.
  std::erase_if(live_, [&](const Mapping& mapping) { return mapping.serial >= saved; });
  return std::ranges::any_of(live_, &Mapping::is_writable) && !std::exchange(has_warned_, true);
}

}  // namespace recant::image
