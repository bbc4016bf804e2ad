#include "calls/process_wide.hpp"
#include "service/service.hpp"

namespace recant::runtime {
namespace {

void end_actor(Actor& actor) {
  tell_askers_of_end(actor);
  if (actor.state.service == nullptr) return;
  cancel_timers(actor);
  restart_if_supervised(actor);
  const ActorCode own_memory(actor);
  delete std::exchange(actor.state.service, nullptr);
}

struct Parts : Services {
  Parts()
      : Services{&runtime::heed_stop, &runtime::look_for_stop, &end_actor, &runtime::answer_for_ended,
                 &runtime::answer_for_gone} {}
};

/// Before the program's own statics, one of which may call `run`.
[[gnu::constructor(101)]] void join_core() {
  if (services == nullptr) services = &process_wide<Parts>("the parts of the service library");
}

}  // namespace

ServiceState& service_state(Actor& actor) {
  RECANT_ASSERT(actor.in_actor_code());
  if (actor.state.service == nullptr) actor.state.service = new ServiceState;
  return *actor.state.service;
}

}  // namespace recant::runtime
