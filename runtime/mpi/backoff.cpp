#include "mpi/backoff.hpp"

#include <algorithm>
#include <thread>

namespace recant::mpi {
namespace {

using namespace std::chrono_literals;

constexpr Backoff::Clock::duration spinning_time = 3us;
constexpr Backoff::Clock::duration waking_time = 100us;
constexpr Backoff::Clock::duration longest_nap = 2ms;
constexpr Backoff::Clock::duration slow_yield = 1ms;

}  // namespace

Backoff::Clock::duration Backoff::next_nap() {
  const Clock::time_point now = Clock::now();
  if (!since_) since_ = now;
  const Clock::duration waited = now - *since_;
  if (waited >= waking_time) return std::min(waited / 8, longest_nap);
  if (waited >= spinning_time && now >= keeps_core_until_) offer_core(now);
  return Clock::duration::zero();
}

/// A process that computes keeps the core for its whole time slice, and the kernel puts a thread that yields
/// often ever further back. So after one such loss only naps are taken for a while.
void Backoff::offer_core(Clock::time_point now) {
  std::this_thread::yield();
  const Clock::duration lost = Clock::now() - now;
  if (lost > slow_yield) keeps_core_until_ = now + 20 * lost;
}

}  // namespace recant::mpi
