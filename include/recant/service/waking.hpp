// What wakes a run from outside: signals, and the program's own threads.
#pragma once

#include <cstdint>
#include <recant/site.hpp>

#pragma GCC visibility push(default)
namespace recant {

struct Signal {
  int number;
};

/// From now on the caller is sent a `Signal` each time that the process gets that one, in place of what would
/// have happened. The run waits for it while the caller lives.
void watch_signal(int number, Site site = {__builtin_FILE(), __builtin_LINE()});

/// While one exists the run does not end by itself, nor report a deadlock. It is for a thread that will
/// `send`: make it before the thread starts, and give the thread a copy.
class KeepAlive {
 public:
  KeepAlive();
  KeepAlive(const KeepAlive& /*other*/) : KeepAlive() {}
  KeepAlive& operator=(const KeepAlive& /*other*/) noexcept { return *this; }  // NOLINT(*-self-assignment)
  ~KeepAlive();

 private:
  std::uint64_t id_ = 0;
};

}  // namespace recant
#pragma GCC visibility pop
