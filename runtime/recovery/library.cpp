// The symbol that makes a program an instrumented one. The link asks for it by name, and it draws in the
// hooks.
#include <iostream>
#include <locale>
#include <sstream>

#include "hooks/hooks.hpp"
#include "recovery/actor_recovery.hpp"

namespace recant::runtime {
namespace {

/// A locale builds its tables for numbers when it is first used, and then keeps them for the whole process.
void warm_up(const std::locale& locale) {
  std::ostringstream text;
  text.imbue(locale);
  text << 1;
}

void prepare() {
  hooks::verify();
  register_standard_exceptions();
  for (const std::locale& locale : {std::locale(), std::cout.getloc(), std::cerr.getloc()}) warm_up(locale);
}

void attach(Actor& actor) {
  const ProcessCode process(&actor);
  actor.recovery_if_any = std::make_unique<ActorRecovery>(actor);
}

}  // namespace
}  // namespace recant::runtime

constinit const recant::runtime::RecoveryLibrary recant_recovery{&recant::runtime::prepare,
                                                                 &recant::runtime::attach};
