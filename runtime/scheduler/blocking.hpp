// How the monitor finds a worker that is blocked in the kernel, and gets it back at the end of a run.
#pragma once

#include <pthread.h>
#include <sys/types.h>

#include <ctime>

#include "actor/timers.hpp"

namespace recant::runtime {

/// Looks at a thread from outside, so it costs that thread nothing, and covers every library.
class ThreadProbe {
 public:
  /// For the calling thread.
  ThreadProbe();

  /// True if the thread has hardly run since the last call, and is now asleep in the kernel.
  bool is_blocked(Instant now);

  /// If the thread is in a system call on an actor's fiber, that actor is dropped as it is, and
  /// `Runner::resume` returns. Any other call that it is in may fail with EINTR.
  void drop_actor() const;

 private:
  const pthread_t thread_ = pthread_self();
  const pid_t id_;
  clockid_t clock_{};
  Instant asked_{};
  Instant processor_time_{};
};

/// Call it before a run.
void prepare_to_drop_actors();

}  // namespace recant::runtime
