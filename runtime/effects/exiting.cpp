#include "effects/exiting.hpp"

#include <cstdlib>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "base/patience.hpp"
#include "effects/last_output.hpp"

namespace recant::runtime {
namespace {

void flush_store_or_exit(Node& node) {
  if (!node.outbox().flush_if_possible()) exit_at_once("exiting with status 1, since changes are lost");
}

void settle_if_possible(Actor& actor) {
  const bool may_wait = actor.code == Code::actor && !actor.must_stop();
  const ProcessCode process(&actor);
  if (!actor.is_final() && may_wait && !actor.recovery().open_checkpoint()) {
    // A node cannot tell that the others stand still.
    if (actor.node->count() == 1) set_timer(actor, at_standstill, true);
    block(actor, Wait::Kind::finality, {});
    cancel_timer(actor);
  }
  flush_store_or_exit(*actor.node);
  if (actor.locks_held == 0) actor.node->outbox().release();
}

/// Static destructors must not run under the feet of other actors. One that is in a long call is not waited
/// for.
void halt_other_workers(Node& node) {
  halt_other_threads();
  wait_briefly([&] {
    bool any_runs = false;
    node.actors().for_each_slot([&](const Actor& actor) { any_runs |= is_running_elsewhere(actor); });
    return !any_runs;
  });
  node.outbox().halt();
}

/// On a thread that runs no actor, a static destructor may yet end the run in order.
void last_steps(Exit kind) {
  Actor* const actor = running_actor();
  if (actor != nullptr) actor->code.move_to(Code::process);
  if (kind == Exit::with_handlers && runs_fibers()) halt_other_workers(*current_node());
  // A signal handler may call `_exit`, so that must not write.
  if (const ProcessCode process(actor); kind == Exit::with_handlers) flush_store_or_exit(*current_node());
  flush_before_exit();
}

}  // namespace

void before_exit(Exit kind) {
  if (!is_in_run()) return;
  if (Actor* const actor = running_actor(); actor != nullptr && actor->in_actor_code())
    settle_if_possible(*actor);
  last_steps(kind);
}

void register_exit_handler() {
  static const int registered = std::atexit([] {
    if (!is_in_run()) return;
    runs_fibers() ? last_steps(Exit::with_handlers) : flush_store_or_exit(*current_node());
  });
  static_cast<void>(registered);
}

}  // namespace recant::runtime
