#include "net/calls.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <recant/timed_out.hpp>

#include "actor/describe.hpp"
#include "actor/ending.hpp"
#include "actor/running.hpp"
#include "actor/services.hpp"
#include "calls/attachment.hpp"

namespace recant::net {
namespace {

constexpr Instant suspicious_wait = std::chrono::seconds(2);

const char* describe(Need need) {
  switch (need) {
    case Need::connection:
      return "for a connection";
    case Need::descriptor:
      return "for a free file descriptor, to accept a connection";
    case Need::name:
      return "for the address of a host";
    case Need::answer:
      return "to connect";
    case Need::input:
      return "for input from a socket";
    case Need::turn:
      return "to read from a socket, until another actor's read from it is final or undone,";
    case Need::room:
      return "to write to a socket, whose peer is behind,";
    case Need::nothing:
      break;
  }
  RECANT_UNREACHABLE();
}

bool is_closed_for(const Endpoint& endpoint, Pid actor) {
  return endpoint.is_closed || std::ranges::any_of(endpoint.closers, [&](const Endpoint::Closer& closer) {
           return closer.actor == actor && closer.closes_input;
         });
}

}  // namespace

SocketUser::~SocketUser() {
  end_wait();
  for (const Key key : claimed_)
    release(key, [&](Keepers& keepers) { keepers.remove_all_of(actor_.pid, keepers.now()); });
}

void SocketUser::restart() {
  const Pid pid = actor_.pid;
  std::vector<std::pair<Key, Keepers::Time>> lost;
  for (const Key key : claimed_) {
    if (const Locked endpoint(key); endpoint && endpoint->opener == pid)
      lost.emplace_back(key, endpoint->keepers.now());
  }
  when_resolved(
      actor_,
      [pid, lost] {
        for (const auto& claim : lost)
          release(claim.first, [&](Keepers& keepers) { keepers.remove_all_of(pid, claim.second); });
      },
      [] {});
}

void SocketUser::open(Endpoint& endpoint, const char* step, Site site) {
  observe(actor_, site, step, endpoint);
  endpoint.opener = actor_.pid;
  use(endpoint);
}

void SocketUser::use(Endpoint& endpoint) {
  const Pid pid = actor_.pid;
  if (endpoint.keepers.was_last_used_by(pid)) return;
  note_claim(endpoint.key);
  const Keepers::Time time = endpoint.keepers.use(pid);
  if (actor_.is_final()) return endpoint.keepers.confirm_use(time);
  when_resolved(
      actor_,
      [key = endpoint.key, time] {
        if (const Locked used(key); used) used->keepers.confirm_use(time);
      },
      [key = endpoint.key, time, pid] {
        release(key, [&](Keepers& keepers) { keepers.remove(time, pid); });
      });
}

void SocketUser::prune() {
  if (claimed_.size() < prune_at_) return;
  std::erase_if(claimed_, [&](Key key) {
    const Locked endpoint(key);
    return !endpoint || !endpoint->keepers.includes(actor_.pid);
  });
  prune_at_ = std::max(fewest_to_prune, 2 * claimed_.size());
}

void SocketUser::begin_wait(Endpoint& endpoint, Instant deadline, bool is_for_outside) {
  RECANT_ASSERT(!awaited_);
  awaited_ = endpoint.key;
  RECANT_ASSERT(claimed_.contains(endpoint.key));  // It may inherit the socket while it waits.
  actor_.timer = timer_ = {deadline, actor_.pid, ++actor_.serial};
  actor_.alarm.move_to(Alarm::pending);
  endpoint.waiters.push_back({actor_.node, timer_});
  if (deadline != never) actor_.node->scheduler().add_timer(timer_);
  if (is_for_outside) waker_.emplace();
  when_resolved(actor_, [] {}, [this] { end_wait(); });
}

void SocketUser::end_wait() {
  if (!awaited_) return;
  if (const Locked endpoint(*std::exchange(awaited_, std::nullopt)); endpoint) {
    std::erase_if(endpoint->waiters,
                  [&](const Endpoint::Waiter& waiter) { return waiter.timer.actor == timer_.actor; });
  }
  if (timer_.deadline != never) actor_.node->scheduler().remove_timer(timer_);
  if (actor_.timer == timer_) actor_.alarm.move_to(Alarm::unset);
  waker_.reset();
}

Call::Call(Key its_key, const char* name, Site its_site, Timeout timeout)
    : actor(calling_actor(its_site, name)),
      key(its_key),
      site(its_site),
      name_(name),
      timeout_(timeout.duration) {}

Need Call::fail(std::error_code error, const char* detail) {
  error_ = error;
  detail_ = detail;
  return Need::nothing;
}

const protocol::TagSet& Call::tags() const {
  static constinit const protocol::TagSet none;
  return actor.is_final() ? none : actor.recovery().tags();
}

void Call::run(Attempt attempt, void* context) {
  Need need = Need::nothing;
  {
    const ProcessCode process(&actor);
    SocketUser& user = attachment<SocketUser>(actor);
    user.prune();
    // A plain build has no hooks, and a peer that floods never makes its reader wait.
    if (!is_instrumented() && !actor.must_stop() && actor.node->scheduler().should_preempt(actor))
      suspend(actor, Suspension::yields);
    if (deadline_ == never) deadline_ = deadline_after(actor, timeout_);
    for (;;) {
      if (actor.life == Life::interrupted) services->look_for_stop(actor, site, false);
      is_last_attempt_ = deadline_ != never && deadline_ <= actor.node->scheduler().now();
      need = attempt_or_begin_wait(attempt, context, user);
      if (need == Need::nothing || is_last_attempt_) break;
      wait(need, user);
    }
    // Or a loop that never waits would starve the actor that it listens for.
    if (need != Need::nothing && !actor.must_stop()) suspend(actor, Suspension::yields);
  }
  if (need != Need::nothing) throw TimedOut(name_ + at(site) + " has waited too long");
  if (error_)
    throw std::system_error(error_, name_ + at(site) + (detail_ ? std::string(": ") + detail_ : ""));
}

Need Call::attempt_or_begin_wait(Attempt attempt, void* context, SocketUser& user) {
  Locked endpoint(key);
  if (!endpoint || is_closed_for(*endpoint, actor.pid))
    return fail(std::errc::bad_file_descriptor, "the socket is closed");
  user.use(*endpoint);
  const Need need = attempt(context, endpoint);
  if (need == Need::nothing || is_last_attempt_) return need;
  const Instant deadline = need == Need::input && deadline_ == never ? warn_if_stuck(*endpoint) : deadline_;
  user.begin_wait(*endpoint, deadline, need != Need::turn);
  return need;
}

/// It waits as a receive with no clause does, so an isolated transaction that stalls here gives way.
void Call::wait(Need need, SocketUser& user) {
  struct End {
    ~End() {
      user.end_wait();
      wait.what = nullptr;
    }
    SocketUser& user;
    Wait& wait;
  } const end{user, actor.state.wait};
  actor.state.wait.what = describe(need);
  actor.state.wait.patterns = {};
  actor.mailbox.mark_seen();
  block(actor, Wait::Kind::mail, site);
}

/// A request that is written inside a checkpoint does not leave, so its answer never comes. But a server may
/// rightly wait like that for a second request. Returns when to look again.
Instant Call::warn_if_stuck(const Endpoint& endpoint) {
  static constinit std::atomic<bool> has_warned = false;
  if (endpoint.output.held == 0 || endpoint.output.last_holder != actor.pid || actor.is_final() || has_warned)
    return never;
  const std::optional<Site> open = actor.recovery().open_checkpoint();
  if (!open) return never;
  if (warn_at_ == never) warn_at_ = deadline_after(actor, suspicious_wait);
  if (actor.node->scheduler().now() < warn_at_) return warn_at_;
  has_warned = true;
  report(located(site, "warning: " + runtime::describe(actor) +
                           " waits for input, but what it wrote to that socket is held until its checkpoint" +
                           at(*open) + " is final; if the peer needs that first, commit before the read"));
  return never;
}

void observe(const Actor& actor, Site site, const char* step, const Endpoint& endpoint,
             std::string_view bytes) {
  constexpr std::size_t most_bytes = 200;
  trace::Observer* const observer = actor.node->observer();
  if (observer == nullptr) return;
  std::string text = step + (" socket " + std::to_string(endpoint.number));
  if (!bytes.empty()) text.append(": ").append(bytes.substr(0, most_bytes));
  observer->used_socket(actor.pid, text, site);
}

}  // namespace recant::net
