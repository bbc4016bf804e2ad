// How an actor's code begins and ends.
#pragma once

#include <string>
#include <string_view>

#include "actor/actor.hpp"

namespace recant::runtime {

/// The entry of an actor's fiber.
void actor_main(void* actor);

/// Calls the actor's function as `code`, and then `finish`.
[[noreturn]] void run_to_end(Actor& actor, Code code, void (*function)(void*), void* argument);
/// Ends the running actor without unwinding it. It has failed if its `error` is set.
[[noreturn]] void finish(Actor& actor);
void close_streams(Actor& actor);

/// Unwinds the running actor, so that its destructors run. `catch (...)` cannot keep it alive.
[[noreturn]] void stop(Actor& actor);

/// True inside a handler that has caught what `stop` throws.
bool is_handling_stop();

/// Fails the running actor with "FILE:LINE: problem": its open checkpoints are rolled back, and it is
/// stopped. Outside any actor it throws std::logic_error.
[[noreturn]] void fail(Site site, std::string_view problem);

[[noreturn, gnu::noinline]] void refuse_plain_call(Site site, const char* call);
[[noreturn, gnu::noinline]] void refuse_call(const Actor* actor, Site site, const char* call);

/// Fails if an instrumented program has reached the plain form of an API call.
inline void require_rewritten(Site site, const char* call) {
  if (site.file == nullptr && is_instrumented()) refuse_plain_call(site, call);
}

/// The actor that makes a call which only actor code may make. Fails as above, or if there is none.
inline Actor& calling_actor(Site site, const char* call) {
  require_rewritten(site, call);
  Actor* const actor = running_actor();
  if (actor == nullptr || actor->code != Code::actor) refuse_call(actor, site, call);
  return *actor;
}

/// Describes the exception that is being handled.
std::string describe_exception();

/// While it lives, std::terminate abandons an actor that is being stopped, and the process goes on. That
/// happens when `stop` meets a `noexcept` function.
class TerminateHandler {
 public:
  TerminateHandler();
  TerminateHandler(const TerminateHandler&) = delete;
  TerminateHandler& operator=(const TerminateHandler&) = delete;
  ~TerminateHandler();
};

}  // namespace recant::runtime
