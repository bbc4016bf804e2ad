#include "actor/ending.hpp"

#include <cxxabi.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/services.hpp"
#include "actor/watchers.hpp"
#include "base/base.hpp"

namespace recant::runtime {
namespace {

/// Handlers that turn `Stop` into another exception, and then wait again, could go on for ever.
constexpr int most_stops = 100;

constinit std::terminate_handler previous_terminate_handler = nullptr;

[[noreturn]] void throw_stop(Actor& actor, void* swallowed);

/// A handler that swallows it destroys it, and the destructor throws the next one. Compilers expect the end
/// of a `catch (...)` block to throw, so the unwinding goes on from there.
struct Stop {
  Stop(Actor& stopped, void* swallowed) : actor(&stopped), predecessor(swallowed) {}
  Stop(const Stop&) = default;
  Stop& operator=(const Stop&) = delete;
  ~Stop() noexcept(false) {
    // The ABI frees an exception only if its destructor returns.
    if (predecessor != nullptr) abi::__cxa_free_exception(predecessor);
    if (!arrived && std::uncaught_exceptions() == 0) throw_stop(*actor, this);
  }

  Actor* actor;
  void* predecessor;
  bool arrived = false;
};

void throw_stop(Actor& actor, void* swallowed) {
  if (++actor.state.stops > most_stops) finish(actor);
  throw Stop(actor, swallowed);
}

void on_terminate() {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->is_unwinding()) finish(*actor);
  flush_before_exit();
  if (previous_terminate_handler != nullptr) previous_terminate_handler();
  std::abort();
}

/// In the child of a `fork`, the actor's function was all that there was to run.
[[noreturn]] void end_forked_child(const std::string& error) {
  if (!error.empty()) report("a forked child failed: " + error);
  std::fflush(nullptr);
  _exit(error.empty() ? 0 : 1);
}

void note_failure(Actor& actor, Site site, std::string_view problem) {
  const ProcessCode process(&actor);
  if (!actor.is_unwinding() && !actor.must_stop()) actor.error = located(site, problem);
}

}  // namespace

constinit const Services* services = nullptr;

void close_streams(Actor& actor) {
  if (Streams* const streams = std::exchange(actor.state.streams, nullptr)) {
    const ActorCode own_memory(actor);
    streams->close(actor);
  }
}

void finish(Actor& actor) {
  actor.code.move_to(Code::process);
  exchange_thread_code(ThreadCode::runtime);  // It may not have been unwound.
  if (!actor.is_final() && !actor.must_stop()) {
    if (const auto open = actor.recovery().open_checkpoint()) {
      if (actor.error.empty()) {
        actor.error = located(*open, "the actor ended with this checkpoint open; commit it or roll it back");
      }
      actor.recovery().roll_back_failed(actor.error);
    }
  }
  cancel_timer(actor);
  if (const auto release_names = std::exchange(actor.state.release_names, nullptr)) release_names(actor);
  if (actor.state.service != nullptr || actor.state.owed.asker) services->end(actor);
  close_streams(actor);
  actor.mailbox.forget_refusals();  // Each request there is still to be answered.
  announce_end(actor);
  for (;;) suspend(actor, Suspension::waits);
}

void actor_main(void* argument) {
  Actor& actor = *static_cast<Actor*>(argument);
  const Start& start = *actor.start;
  actor.in_hand = std::move(actor.start);
  run_to_end(actor, start.type->destroy != nullptr ? Code::selection : Code::actor, start.enter, start.value);
}

void run_to_end(Actor& actor, Code code, void (*function)(void*), void* argument) {
  actor.code.move_to(code);
  try {
    function(argument);
  } catch (Stop& stopped) {
    stopped.arrived = true;
  } catch (...) {
    if (running_actor() == nullptr) end_forked_child(describe_exception());
    const ProcessCode process(&actor);
    note_failure(actor, {}, describe_exception());
  }
  if (running_actor() == nullptr) end_forked_child({});
  finish(actor);
}

void stop(Actor& actor) {
  RECANT_ASSERT(running_actor() == &actor);
  throw_stop(actor, nullptr);
}

bool is_handling_stop() {
  const std::type_info* const type = abi::__cxa_current_exception_type();
  return type != nullptr && *type == typeid(Stop);
}

[[gnu::noinline]] void fail(Site site, std::string_view problem) {
  Actor* const actor = running_actor();
  if (actor == nullptr) throw std::logic_error("recant: " + located(site, problem));
  note_failure(*actor, site, problem);
  // Process code may hold a lock, so it is unwound first; `finish` then rolls back.
  if (actor->in_actor_code() && !actor->is_final() && !actor->must_stop()) {
    const ProcessCode process(actor);
    if (actor->recovery().open_checkpoint()) actor->recovery().roll_back_failed(actor->error);
  }
  stop(*actor);
}

void refuse_plain_call(Site site, const char* call) {
  fail(site,
       std::string("a plain ") + call +
           " was reached in an instrumented program, where it would bypass the history. Its file was left "
           "out of instrumentation, or it is in a branch that the rewriter does not see; add its target "
           "to recant_instrument(), or compile it with recant-c++");
}

void refuse_call(const Actor* actor, Site site, const char* call) {
  if (actor != nullptr && actor->code == Code::locked) {
    fail(site, std::string(call) + " was called while the actor holds a lock" + at(actor->library_call) +
                   ", which a rollback cannot release and another thread cannot take over; release it first");
  }
  const char* const place = actor == nullptr ? "outside an actor"
                            : actor->in_actor_code()
                                ? "in a guard of when(), or in the copy constructor of a message"
                                : "in process code: outside(), on_commit(), or the initialiser of a static";
  fail(site, std::string(call) + " was called " + place);
}

std::string describe_exception() {
  const std::type_info* const type = abi::__cxa_current_exception_type();
  try {
    throw;
  } catch (const std::exception& exception) {
    if (*exception.what() != '\0') return exception.what();
  } catch (...) {  // NOLINT(bugprone-empty-catch): its type is all that can be said
  }
  return "an exception of type " + (type != nullptr ? type_name(*type) : "unknown to C++");
}

TerminateHandler::TerminateHandler() { previous_terminate_handler = std::set_terminate(&on_terminate); }

TerminateHandler::~TerminateHandler() {
  if (std::get_terminate() == &on_terminate) std::set_terminate(previous_terminate_handler);
}

}  // namespace recant::runtime
