#pragma once

#include <memory_resource>
#include <recant/site.hpp>
#include <vector>

namespace recant::runtime {

struct Actor;

/// The `std::pmr` resources of the process that an actor has used. What such a resource carves from its own
/// pool is in no image. That does no harm until the actor is rolled back.
class ForeignResources {
 public:
  [[nodiscard]] bool empty() const { return used_.empty(); }
  void add(std::pmr::memory_resource& resource, Site site);

  /// Ends the process, naming the lines, unless each resource only passes its requests on to `malloc`.
  void require_sound(const Actor& actor, Site checkpoint);

 private:
  struct Use {
    std::pmr::memory_resource* resource;
    Site site;
  };

  std::vector<Use> used_;
};

/// Notes that the running code draws on `resource`, if it is actor code and the resource is not its own.
void note_resource(std::pmr::memory_resource* resource, Site site);

}  // namespace recant::runtime
