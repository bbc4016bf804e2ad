// `check`, `commit`, `rollback` and `Transaction`, as actor code calls them.
#include <recant/checkpoint.hpp>
#include <recant/timed_out.hpp>

#include "actor/describe.hpp"
#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/services.hpp"
#include "base/base.hpp"
#include "recovery/recovery.hpp"

namespace recant::detail {

using namespace runtime;

namespace {

constexpr std::uint32_t suspicious_stalls = 1000;

std::uint64_t birth_time(const Actor& actor) { return actor.node->scheduler().now().count() + 1; }

void prepare_restart(Actor& actor, Site site, protocol::Restart why, Terms& terms) {
  protocol::Age& age = terms.age;
  if (why == protocol::Restart::stalled) age = {birth_time(actor), age.stalls + 1, age.reopenings};
  if (why == protocol::Restart::stalled && age.stalls == suspicious_stalls) {
    report(
        located(site, "warning: " + describe(actor) + " has given way " + std::to_string(suspicious_stalls) +
                          " times in this isolated Transaction, which waits for a message while others need "
                          "its actors; if that may never come, give the Transaction a deadline"));
  }
  if (why == protocol::Restart::reopened) ++age.reopenings;
  actor.state.wait.site = site;
  if (why == protocol::Restart::wounded) ActorRecovery::of(actor).back_off(terms, site);
  if (why == protocol::Restart::joins) ActorRecovery::of(actor).join();
}

/// Takes a checkpoint. Each time that a rollback leads back here, calls `resumed` as actor code with the
/// cause, and takes a new one if that returns true. What this frame holds then is saved with it, so `attempt`
/// counts on.
template <class Resumed>
Token take_checkpoint(Actor& actor, Site site, Terms terms, int& attempt, Resumed resumed) {
  ActorRecovery& recovery = ActorRecovery::of(actor);
  for (;; ++attempt) {
    if (actor.must_stop() && !actor.is_unwinding()) stop(actor);
    {
      const ProcessCode process(&actor);
      if (const std::uint64_t serial = ++actor.serial; recovery.check(serial, site, attempt, terms)) {
        if (terms.age.stalls > 0) [[unlikely]]
          recovery.claim_unreached(serial, terms.age, site);
        return {actor.pid, serial};
      }
    }
    if (!recovery.rollback_cause()) stop(actor);  // The end of the run has undone the checkpoint.

    // The cause is freed as process code, also if `resumed` throws it.
    const ProcessCode process(&actor);
    if (const auto* const restart = std::get_if<protocol::Restart>(&recovery.rollback_cause()->cause)) {
      const protocol::Restart why = *restart;
      recovery.rollback_cause().reset();
      prepare_restart(actor, site, why, terms);
      continue;
    }
    if (std::holds_alternative<RollbackCause::Stopped>(recovery.rollback_cause()->cause)) {
      recovery.rollback_cause().reset();
      services->look_for_stop(actor, site, false);
      continue;
    }
    const std::unique_ptr<RollbackCause> cause = std::move(recovery.rollback_cause());
    const ActorCode copying_in(actor, Code::selection);
    if (auto* const failure = std::get_if<RollbackCause::Failure>(&cause->cause)) {
      if (const ProcessCode own(&actor); !actor.is_unwinding()) actor.error = std::move(failure->error);
      stop(actor);
    }
    if (!resumed(*cause)) return {};
  }
}

[[noreturn, gnu::noinline]] void refuse_token(const Actor& actor, Site site, const char* call, Token token) {
  fail(site, call + (!token.owner ? std::string(" was given a Checkpoint that check() did not make")
                     : token.owner == actor.pid
                         ? std::string(" was given a checkpoint that is already closed")
                         : " was given a checkpoint of another actor, " + spell(token.owner)));
}

/// The place of the token's checkpoint in the history. Fails the actor unless that is its own, and open.
std::size_t require_open(Actor& actor, Site site, const char* call, Token token) {
  if (token.owner == actor.pid) {
    if (const auto index = ActorRecovery::of(actor).find_open(token.serial)) return *index;
  }
  refuse_token(actor, site, call, token);
}

template <class MakeCause>
[[noreturn]] void roll_back(Actor& actor, std::size_t index, Site site, MakeCause make_cause) {
  const ProcessCode process(&actor);
  ActorRecovery& recovery = ActorRecovery::of(actor);
  recovery.rollback_cause() = std::make_unique<RollbackCause>(RollbackCause{make_cause()});
  recovery.roll_back(index, site);
}

void commit_or_inject(Actor& actor, std::size_t index, Site site, int attempt) {
  const unsigned percent = actor.node->settings().inject_percent;
  if (percent > 0 && attempt == 0 && !actor.is_unwinding() && !actor.must_stop() &&
      actor.node->scheduler().random() % 100 < percent) {
    roll_back(actor, index, site, [] { return RollbackCause::Injected(); });
  }
  const ProcessCode process(&actor);
  ActorRecovery::of(actor).commit(index, site);
}

/// At the end of the block of a `Transaction`.
[[gnu::noinline]] void hold_to_terms(Actor& actor, Site site, std::uint64_t serial) {
  ActorRecovery& recovery = ActorRecovery::of(actor);
  const auto index = recovery.find_open(serial);
  if (!index || actor.must_stop()) return;
  // The alarm may be late.
  if (recovery.is_overdue(serial)) roll_back(actor, *index, site, [] { return RollbackCause::Overdue(); });
  if (!recovery.is_isolated(*index)) return;
  if (const auto inner = recovery.open_checkpoint_after(*index)) {
    fail(*inner, "this checkpoint is still open at the end of the isolated Transaction" + at(site) +
                     "; commit it inside the block");
  }
  const ProcessCode process(&actor);
  recovery.let_savepoints_close(*index, site);
}

}  // namespace

Checkpoint Checkpoints::check(Site site) {
  Checkpoint checkpoint;
  checkpoint.token_ = take_checkpoint(
      calling_actor(site, "check"), site, {}, checkpoint.attempt_, [&](const RollbackCause& rollback_cause) {
        const auto* const reason = std::get_if<std::any>(&rollback_cause.cause);
        checkpoint.reason_ = reason != nullptr ? *reason : std::any();
        return true;
      });
  return checkpoint;
}

void Checkpoints::commit(Site site, const Checkpoint& checkpoint) {
  Actor& actor = calling_actor(site, "commit");
  // The destructor of a user's guard may commit what the actor's failure has closed.
  const bool excused = actor.is_unwinding() || actor.must_stop();
  if (excused && !ActorRecovery::of(actor).find_open(checkpoint.token_.serial)) return;
  commit_or_inject(actor, require_open(actor, site, "commit", checkpoint.token_), site, checkpoint.attempt_);
}

void Checkpoints::rollback(Site site, const Checkpoint& checkpoint, const std::any& reason) {
  Actor& actor = calling_actor(site, "rollback");
  roll_back(actor, require_open(actor, site, "rollback", checkpoint.token_), site, [&] { return reason; });
}

Checkpoint Checkpoints::begin_transaction(Site site, bool is_isolated, Duration limit) {
  Actor& actor = calling_actor(site, "Transaction");
  const Terms terms{
      {is_isolated ? birth_time(actor) : 0}, limit != forever ? deadline_after(actor, limit) : never, true};
  // The exception is thrown before a new checkpoint is taken, so none stays open. This frame has nothing to
  // destroy.
  CarriedException::Unthrown thrown;
  int attempt = 0;
  const Token token = take_checkpoint(actor, site, terms, attempt, [&](RollbackCause& rollback_cause) {
    if (std::holds_alternative<RollbackCause::Overdue>(rollback_cause.cause))
      throw TimedOut("the Transaction" + at(site) + " did not end in time");
    if (auto* const exception = std::get_if<CarriedException>(&rollback_cause.cause))
      thrown = std::move(*exception).bring_in();
    return thrown.object == nullptr;
  });
  if (thrown.object != nullptr) thrown.raise();
  Checkpoint checkpoint;
  checkpoint.token_ = token;
  checkpoint.attempt_ = attempt;
  return checkpoint;
}

void Checkpoints::commit_transaction(Site site, const Checkpoint& checkpoint) noexcept {
  Actor& actor = *running_actor();
  ActorRecovery& recovery = ActorRecovery::of(actor);
  if (actor.history.may_be_held || recovery.has_deadlines()) [[unlikely]]
    hold_to_terms(actor, site, checkpoint.token_.serial);
  if (const auto index = recovery.find_open(checkpoint.token_.serial)) {
    commit_or_inject(actor, *index, site, checkpoint.attempt_);
  }
}

void Checkpoints::abort_transaction(Site site, const Checkpoint& checkpoint) {
  Actor& actor = *running_actor();
  if (is_handling_stop()) {
    // A failure in process code unwinds first. It must not get as far as the destructor, which would commit.
    if (const ProcessCode process(&actor); !actor.must_stop()) actor.recovery().roll_back_failed(actor.error);
    throw;
  }
  if (actor.history.may_be_held && !actor.must_stop()) {
    const ProcessCode process(&actor);
    ActorRecovery::of(actor).await_unfinished_work(checkpoint.token_.serial, site);
  }
  const std::size_t index = require_open(actor, site, "Transaction", checkpoint.token_);
  if (const std::string obstacle = CarriedException::obstacle(); !obstacle.empty()) {
    fail(site, "this Transaction cannot carry its exception across the rollback: " + obstacle +
                   "; catch it inside the block, and throw one that owns its contents");
  }
  try {
    roll_back(actor, index, site, [] { return CarriedException(); });
  } catch (...) {
    fail(site, "this Transaction could not copy its exception: " + describe_exception());
  }
}

void Checkpoints::not_rewritten(const char* call) {
  require_rewritten({}, call);
  RECANT_UNREACHABLE();  // This library is linked, so the program is an instrumented one.
}

}  // namespace recant::detail
