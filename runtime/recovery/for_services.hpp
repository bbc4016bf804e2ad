// What the service library asks of recovery. A plain program links that library too, so each call is virtual.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <exception>
#include <optional>
#include <recant/site.hpp>
#include <vector>

#include "actor/actor.hpp"

namespace recant::runtime {

/// Set in a program that can list its actors. Others are spared the look at the clock.
inline constinit std::atomic<bool> times_checkpoints = false;

/// Right to a few milliseconds, and several times cheaper than the exact time.
inline std::chrono::nanoseconds coarse_time() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

struct OpenTransaction {
  std::uint64_t serial;
  Site site;
};

struct OpenCheckpoint {
  Site site;
  std::chrono::nanoseconds taken;  ///< A `coarse_time`, if `times_checkpoints`.
};

/// Copies bytes that another thread may be changing or freeing. Returns false if they are gone.
class Peeker {
 public:
  virtual bool copy(void* to, const void* from, std::size_t size) = 0;

  /// The fields of the result may be looked at, but what they point to only through this object.
  template <class T>
  const T* view(const T* original, std::vector<std::byte>& storage) {
    storage.resize(sizeof(T) + alignof(T));
    void* const place =
        storage.data() + (-reinterpret_cast<std::uintptr_t>(storage.data()) & (alignof(T) - 1));
    return copy(place, original, sizeof(T)) ? static_cast<const T*>(place) : nullptr;
  }

 protected:
  ~Peeker() = default;
};

class RecoveryForServices : public Recovery {
 public:
  /// Null in a plain program, and for an actor that has neither allocated nor taken part in a checkpoint.
  static RecoveryForServices* of(const Actor& actor) {
    return static_cast<RecoveryForServices*>(actor.recovery_if_any.get());
  }

  /// Oldest first. Any thread may ask; `peeker` is all that touches the history.
  [[nodiscard]] virtual std::vector<OpenCheckpoint> open_checkpoints(Peeker& peeker) const = 0;

  // Called on the fiber, as process code.

  [[nodiscard]] virtual bool has_running_threads() const = 0;
  /// Leaves out one that the actor was already leaving for good.
  [[nodiscard]] virtual std::optional<OpenTransaction> innermost_transaction() const = 0;
  /// Before an exception leaves that checkpoint. May sleep.
  virtual void await_unfinished_work(std::uint64_t serial, Site site) = 0;
  /// Rolls it back, and it throws a copy of `error`. That is emptied first, since no frame is unwound.
  [[noreturn]] virtual void abort(OpenTransaction transaction, std::exception_ptr& error) = 0;
  /// For an actor whose destructors will not run. Frees the blocks of its heap to which neither the runtime
  /// nor the process leads; now, and again when the actor is gone.
  virtual void collect_garbage() = 0;
};

}  // namespace recant::runtime
