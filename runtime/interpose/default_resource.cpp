// A `std::pmr` container that is given no resource asks for the default one, in code that is not rewritten.
#include <memory_resource>

#include "interpose/interpose.hpp"
#include "recovery/foreign_resources.hpp"

std::pmr::memory_resource* std::pmr::get_default_resource() noexcept {
  static constinit recant::interpose::Next<memory_resource*()> next("_ZNSt3pmr20get_default_resourceEv");
  memory_resource* const resource = (*next)();
  recant::runtime::note_resource(resource, {});
  return resource;
}
