// The symbol that makes a program an instrumented one. The link asks for it by name, and it draws in the
// hooks.
#include "hooks/hooks.hpp"
#include "recovery/actor_recovery.hpp"

namespace recant::runtime {
namespace {

void prepare() {
  hooks::verify();
  register_standard_exceptions();
  hooks::pin_locales();
}

void attach(Actor& actor) {
  const ProcessCode process(&actor);
  actor.recovery_if_any = std::make_unique<ActorRecovery>(actor);
}

}  // namespace
}  // namespace recant::runtime

constinit const recant::runtime::RecoveryLibrary recant_recovery{&recant::runtime::prepare,
                                                                 &recant::runtime::attach};
