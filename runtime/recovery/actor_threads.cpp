#include "recovery/actor_threads.hpp"

#include "actor/actor.hpp"
#include "actor/describe.hpp"

namespace recant::runtime {

void ActorThreads::began() {
  const auto held = lock();
  ++running_;
}

void ActorThreads::ended() {
  const auto held = lock();
  if (--running_ == 0) all_ended_.notify_all();
}

[[gnu::noinline]] void ActorThreads::await_all(const Actor& actor) {
  constexpr std::chrono::seconds patience(5);
  auto held = lock();
  const auto have_ended = [this] { return running_ == 0; };
  if (all_ended_.wait_for(held, patience, have_ended)) return;
  report(located(actor.state.wait.site, "warning: " + describe(actor) +
                                            " cannot take a checkpoint until the threads that it started "
                                            "have ended; start a lasting thread in outside()"));
  all_ended_.wait(held, have_ended);
}

void ActorThreads::take_heap_away() {
  const auto held = lock();
  heap_ = nullptr;
}

}  // namespace recant::runtime
