// The child of a `fork` has only the thread that called it, and goes on as a plain process: it has no run, so
// it runs no other actor and performs no held effect. What the caller does from there is process code.
#include <pthread.h>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "effects/effects.hpp"
#include "image/loans.hpp"
#include "image/process_blocks.hpp"
#include "interpose/interpose.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;

namespace {

void before_fork() {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code()) settle(*actor, actor->library_call, "fork");
  if (actor != nullptr && actor->recovery_if_any) {
    const ProcessCode process(actor);
    or_exit([&] { ActorRecovery::of(*actor).memory().images().remove_aliases(); });
  }
  image::Loans::lock_all();
}

void in_child() {
  image::Loans::unlock_all();
  image::thaw_blocks_in_child();
  forget_running_actor();
  exchange_thread_code(ThreadCode::program);
  set_current_node(nullptr);
  set_attention(false);
}

}  // namespace

void prepare_fork() {
  static const int registered = pthread_atfork(&before_fork, &image::Loans::unlock_all, &in_child);
  static_cast<void>(registered);
}

}  // namespace recant::interpose
