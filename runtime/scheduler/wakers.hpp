// When no actor can move, a scheduler asks two things: can something still wake one, and how does an idle
// worker wait for that? `Wakers` answers both, for timers and for all that lies outside the run.
#pragma once

#include <functional>
#include <vector>

#include "actor/envelope.hpp"
#include "actor/timers.hpp"

namespace recant::runtime {

/// While one exists, something outside the run may post an envelope, so the run does not end. Any thread may
/// make or destroy one, also between runs. Post first, and destroy it afterwards.
class Waker {
 public:
  Waker();
  Waker(const Waker&) = delete;
  Waker& operator=(const Waker&) = delete;
  ~Waker();
};

using Envelopes = std::vector<Owned<Envelope>>;

/// A source of events that has no thread of its own. Workers poll it between time slices, and one that is
/// idle sleeps in it. So an event reaches its actor without passing from thread to thread.
class Poller {
 public:
  /// Waits at most `patience` for events, and adds to `woken` what they post. It may return early. One thread
  /// at a time calls it.
  virtual void poll(Instant patience, Envelopes& woken) = 0;
  /// Makes the present `poll` return, or else the next. For any thread.
  virtual void interrupt() = 0;
  /// The run is over, its actors are gone, and its effects have been performed.
  virtual void finish() = 0;

 protected:
  ~Poller() = default;
};

/// From now on, all runs poll it. A process has one at most. Call it before a run, or on a worker.
void set_poller(Poller& poller);

/// All that can wake an actor of this node, apart from other actors. The scheduler's lock protects it.
class Wakers {
 public:
  /// `look_again` is called when a thread that is no worker has destroyed the last `Waker`.
  explicit Wakers(std::function<void()> look_again);
  Wakers(const Wakers&) = delete;
  Wakers& operator=(const Wakers&) = delete;
  ~Wakers();

  Timers& timers() { return timers_; }

  /// False if an idle node is at rest for good. With a transport, that is what the nodes must agree on.
  [[nodiscard]] bool can_wake() const { return !timers_.empty() || has_outside(); }
  /// True while there is a `Waker`.
  [[nodiscard]] static bool has_outside();
  /// Null if there is none. Then an idle worker sleeps until it is told.
  [[nodiscard]] static Poller* poller();

 private:
  Timers timers_;
};

}  // namespace recant::runtime
