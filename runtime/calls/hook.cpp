// The slow path of the monitor hook.
#include <recant/rt/prelude.hpp>

#include "actor/services.hpp"
#include "calls/calls.hpp"

namespace recant::rt {

using namespace runtime;

bool attention_raised() noexcept { return __atomic_load_n(&recant_attention, __ATOMIC_RELAXED) != 0; }

void attend() {
  Actor* const actor = running_actor();
  Node* const node = actor != nullptr ? actor->node : nullptr;
  if (node == nullptr || actor->code != Code::actor || (actor->must_stop() && actor->is_unwinding())) {
    // A real clock raises the flag again. Under a seed it has to stay raised, since hooks count their calls.
    const Node* const any = current_node();
    if (any == nullptr || !any->settings().seed) set_attention(false);
    return;
  }
  if (!actor->must_stop() && !node->scheduler().should_preempt(*actor)) return;
  const ProcessCode process(actor);
  actor->state.wait.kind = Wait::Kind::preempted;
  suspend(*actor, Suspension::yields);
  actor->state.wait.kind = Wait::Kind::nothing;
  if (actor->life == Life::interrupted) services->look_for_stop(*actor, actor->state.wait.site, true);
}

}  // namespace recant::rt
