#include "recovery/foreign_resources.hpp"

#include <algorithm>
#include <recant/rt/prelude.hpp>
#include <utility>

#include "actor/describe.hpp"
#include "image/process_blocks.hpp"
#include "recovery/recovery.hpp"

namespace recant::runtime {
namespace {

/// Such a resource gives an actor blocks of its own heap.
bool passes_requests_on(std::pmr::memory_resource& resource) {
  constexpr std::size_t size = 40;
  const ProgramCode program;
  try {
    void* const block = resource.allocate(size);
    const image::Bytes allocated = image::FrozenBlocks().containing(block);
    resource.deallocate(block, size);
    return allocated.data() == block && allocated.size() < 2 * size;
  } catch (...) {
    return false;
  }
}

}  // namespace

void ForeignResources::add(std::pmr::memory_resource& resource, Site site) {
  if (std::ranges::count(used_, &resource, &Use::resource) == 0) used_.push_back({&resource, site});
}

void ForeignResources::require_sound(const Actor& actor, Site checkpoint) {
  for (const auto [resource, site] : std::exchange(used_, {})) {
    if (passes_requests_on(*resource)) continue;
    exit_at_once(
        located(checkpoint, describe(actor) + " cannot be rolled back to this line: it has used " +
                                (site.file != nullptr ? "a std::pmr resource of the process" + at(site)
                                                      : "the process's default std::pmr resource") +
                                ", whose memory is not restored; give the actor a resource of its own"));
  }
}

void note_resource(std::pmr::memory_resource* resource, Site site) {
  if (resource == nullptr || resource == std::pmr::new_delete_resource() ||
      resource == std::pmr::null_memory_resource())
    return;
  const ProcessCode process;
  if (process.caller() == nullptr || rt::is_actor_state(resource)) return;
  ActorRecovery::of(*process.caller()).memory().resources().add(*resource, site);
}

}  // namespace recant::runtime

void recant::rt::before_resource_use(Site site, void* resource) {
  runtime::note_resource(static_cast<std::pmr::memory_resource*>(resource), site);
}
