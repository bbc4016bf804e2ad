// The slow path of the monitor hook, and the run-time guards that the rewriter emits.
#include <mutex>
#include <recant/rt/prelude.hpp>
#include <set>
#include <utility>

#include "scheduler/describe.hpp"
#include "scheduler/ending.hpp"
#include "scheduler/faults.hpp"
#include "scheduler/node.hpp"
#include "scheduler/running.hpp"

__thread unsigned char recant_attention = 0;

namespace recant::rt {

using namespace runtime;

namespace {

void warn_once(Site site, const char* problem) {
  static std::mutex mutex;
  static auto& warned = *new std::set<std::pair<std::string_view, int>>;  // Used until the process ends.
  const std::scoped_lock lock(mutex);
  if (warned.emplace(site.file, site.line).second) report(located(site, std::string("warning: ") + problem));
}

}  // namespace

bool attention_raised() noexcept { return __atomic_load_n(&recant_attention, __ATOMIC_RELAXED) != 0; }

void attend() noexcept {
  Actor* const actor = running_actor();
  Node* const node = actor != nullptr ? actor->node : nullptr;
  if (node == nullptr || !actor->in_actor_code || actor->selecting ||
      (actor->must_stop && actor->is_stopping())) {
    // A real clock raises the flag again. Under a seed it has to stay raised, since hooks count their calls.
    const Node* const any = current_node();
    if (any == nullptr || !any->settings().seed) set_attention(false);
    return;
  }
  if (!actor->must_stop && !node->scheduler().should_preempt(*actor)) return;
  const ProcessCode process(actor);
  actor->state.wait.kind = Wait::Kind::preempted;
  suspend(*actor, Suspension::yields);
  actor->state.wait.kind = Wait::Kind::nothing;
}

bool in_actor_code() noexcept {
  const Actor* const actor = running_actor();
  return actor != nullptr && actor->in_actor_code;
}

void forbid_in_actor(Site site, const char* problem) {
  if (in_actor_code()) fail(site, problem);
}

void warn_in_actor(Site site, const char* problem) noexcept {
  using Place = std::pair<const char*, int>;
  static constinit thread_local Place last_warned;
  const Place place{site.file, site.line};
  if (last_warned == place || !in_actor_code()) return;
  last_warned = place;

  const ProcessCode process;
  or_exit([&] { warn_once(site, problem); });
}

}  // namespace recant::rt
