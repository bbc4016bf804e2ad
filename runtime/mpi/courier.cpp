#include "mpi/courier.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "actor/envelope.hpp"
#include "base/base.hpp"

namespace recant::mpi {

std::jthread start_courier(std::function<void()> round) {
  return std::jthread([round = std::move(round)](const std::stop_token& stop) {
    constexpr std::chrono::milliseconds interval(5);
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any stopped;
    while (!stopped.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); }))
      runtime::or_exit(round);
  });
}

}  // namespace recant::mpi
