#pragma once

#include <ctime>

namespace recant::runtime {

/// Asks `is_done` until it says yes, for about half a second, and returns its last answer. For a process that
/// is ending, where the thread that is waited for may never move again. Safe in a signal handler.
template <class Question>
bool wait_briefly(Question is_done) {
  for (int naps = 0; naps < 500; ++naps) {
    if (is_done()) return true;
    const timespec millisecond{0, 1'000'000};
    nanosleep(&millisecond, nullptr);
  }
  return false;
}

}  // namespace recant::runtime
