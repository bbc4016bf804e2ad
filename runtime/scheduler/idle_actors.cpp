#include "scheduler/idle_actors.hpp"

#include <chrono>
#include <vector>

#include "actor/node.hpp"
#include "base/sanitizers.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

constexpr Instant between_sweeps = 700ms;
constexpr Instant between_pages = 100us;
/// Fewer take too little memory to matter.
constexpr std::size_t fewest_stacks = 256;

bool can_be_packed(const Actor& actor) {
  const Wait::Kind kind = actor.state.wait.kind;
  return !actor.is_vacant() && !actor.has_lent_stack &&
         (kind == Wait::Kind::mail || kind == Wait::Kind::sleep) && actor.fiber.can_be_packed();
}

}  // namespace

/// The actors of a plain program may share pointers to their stacks, and the checkers look at all memory.
IdleActors::IdleActors(Node& node)
    : node_(node),
      may_pack_(is_instrumented() && !node.settings().check_writes && !under_asan() && !under_tsan()) {}

Instant IdleActors::sweep(Instant now, bool is_any_running, RunQueue& woken) {
  if (!may_pack_ || node_.stacks().count() < fewest_stacks) return never;
  // The first sweep is at once, so it also sees those who ran before the monitor last looked.
  if (is_any_running || due_ == Instant::zero()) sweeps_left_ = next_page_ == 0 ? 2 : 3;
  if (sweeps_left_ == 0) return never;
  if (now < due_) return due_;

  const std::span<Actor> page = node_.actors().page_from(next_page_);
  std::vector<Actor*> claimed;
  std::vector<Fiber*> fibers;
  for (Actor& actor : page) {
    if (actor.last_worker.load(std::memory_order_relaxed) != nullptr) {
      actor.last_worker.store(nullptr, std::memory_order_relaxed);
    } else if (!actor.fiber.is_packed() && actor.inbox.try_claim()) {
      claimed.push_back(&actor);
      if (can_be_packed(actor)) fibers.push_back(&actor.fiber);
    }
  }
  node_.packed_stacks().pack(fibers);
  for (Actor* const actor : claimed) {
    if (!actor->inbox.try_park()) woken.push(*actor);
  }
  if (!page.empty()) return due_ = node_.scheduler().now() + between_pages;
  next_page_ = 0;
  --sweeps_left_;
  return due_ = now + between_sweeps;
}

}  // namespace recant::runtime
