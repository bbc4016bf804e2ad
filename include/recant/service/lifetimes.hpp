// Timers, and stopping and restarting actors.
#pragma once

#include <chrono>
#include <memory>
#include <recant/actor.hpp>
#include <recant/detail/caller.hpp>
#include <type_traits>
#include <utility>

namespace recant {

/// How often a supervised actor may start again.
struct Restarts {
  constexpr Restarts() = default;
  template <class Rep, class Period>
  constexpr Restarts(int most_restarts, std::chrono::duration<Rep, Period> period)
      : most(most_restarts), within(detail::saturate(period)) {}

  int most = 3;
  std::chrono::nanoseconds within = std::chrono::seconds(10);
};

namespace detail {

void stop(Site site, Pid target);

/// A timer is an actor that waits and sends. So a rollback treats it as it does any other.
struct Schedule {
  Site site;
  Pid to;
  Duration due;     ///< On the run's clock.
  Duration period;  ///< `forever` if it sends once.
};

Schedule make_schedule(Site site, Pid to, Duration delay, bool repeats);
/// Has the end of the running actor cancel the timer.
void own_timer(Pid timer, const Schedule& schedule);
void cancel_timer(Site site, Pid timer);
/// Waits until `schedule.due`, and moves that to the next turn.
void await_turn(Schedule& schedule);

/// What a supervised actor starts again with. It lies in that actor's memory.
struct Incarnation {
  virtual ~Incarnation() = default;
  virtual void run() const = 0;
};

void require_valid(Site site, Restarts limit);
/// Runs `incarnation` in the running actor, and again after each failure within the limit.
void run_supervised(Restarts limit, std::unique_ptr<Incarnation> incarnation);

}  // namespace detail

/// A small copyable handle. Destroying it does not cancel the timer.
class Timer {
 public:
  Timer() = default;
  explicit Timer(Pid actor) : actor_(actor) {}

  /// A message whose time has come already may still arrive.
  void cancel(Site site = detail::callers_site()) const {
    if (actor_) detail::cancel_timer(site, actor_);
  }

 private:
  Pid actor_;
};

namespace detail {

template <Crossing How>
struct Lifetimes {
  static void stop(Site site, Pid target) { detail::stop(site, target); }

  template <class Value, bool Repeats>
  static void keep_time(Schedule schedule, Value value) {
    if constexpr (Repeats) {
      for (;;) {
        await_turn(schedule);
        send_value<Crossing::copy>(schedule.site, schedule.to, std::as_const(value));
      }
    } else {
      await_turn(schedule);
      send_value<How>(schedule.site, schedule.to, std::move(value));
    }
  }

  template <bool Repeats, class T>
  static Timer start_timer(Site site, Pid to, Duration delay, T&& value) {
    using Value = Travelling<T>;
    static_assert(!std::is_array_v<std::remove_reference_t<T>> || std::is_same_v<Value, std::string>,
                  "recant: an array would travel as a pointer; send a std::array or a std::vector");
    const Schedule schedule = make_schedule(site, to, delay, Repeats);
    using Passed = std::conditional_t<std::is_same_v<std::decay_t<T>, Value>, T&&, Value>;
    const Pid timer = spawn_call<How>(site, "timer", this_node(), &keep_time<Value, Repeats>, schedule,
                                      static_cast<Passed>(std::forward<T>(value)));
    own_timer(timer, schedule);
    return Timer(timer);
  }

  template <class Delay, class T>
  static Timer send_after(Site site, Pid to, Delay delay, T&& value) {
    return start_timer<false>(site, to, saturate(delay), std::forward<T>(value));
  }

  template <class Period, class T>
  static Timer send_every(Site site, Pid to, Period period, T&& value) {
    return start_timer<true>(site, to, saturate(period), std::forward<T>(value));
  }

  template <class F, class... Args>
  static void supervised(Restarts limit, F function, Args... arguments) {
    using Bound = Call<F, Args...>;
    static_assert(Copyable<Bound>, "recant: each start gets a copy of the function and its arguments");
    struct Kept final : Incarnation {
      explicit Kept(Bound&& bound) : call(std::move(bound)) {}
      void run() const override { rt::deep_copy(call)(); }
      Bound call;
    };
    run_supervised(limit, std::make_unique<Kept>(
                              Bound{std::move(function), std::tuple<Args...>(std::move(arguments)...)}));
  }

  template <class First, class... Rest>
  static Pid supervise(Site site, const char* name, First&& first, Rest&&... rest) {
    if constexpr (std::is_same_v<std::decay_t<First>, Restarts>) {
      require_valid(site, first);
      return spawn_call<How>(site, name, any_node, &supervised<std::decay_t<Rest>...>, first,
                             std::forward<Rest>(rest)...);
    } else {
      return supervise(site, name, Restarts(), std::forward<First>(first), std::forward<Rest>(rest)...);
    }
  }

#ifdef RECANT_MPI
  template <class Delay, class T>
  static Timer send_after(Site site, mpi::Crosses /*mark*/, Pid to, Delay delay, T&& value) {
    mpi::let_cross<Travelling<T>>();
    return send_after(site, to, delay, std::forward<T>(value));
  }

  template <class Period, class T>
  static Timer send_every(Site site, mpi::Crosses /*mark*/, Pid to, Period period, T&& value) {
    mpi::let_cross<Travelling<T>>();
    return send_every(site, to, period, std::forward<T>(value));
  }

  template <class First, class... Rest>
  static Pid supervise(Site site, const char* name, const mpi::Crosses& mark, First&& first, Rest&&... rest) {
    if constexpr (std::is_same_v<std::decay_t<First>, Restarts>) {
      mpi::let_spawn_cross<decltype(&supervised<std::decay_t<Rest>...>), Restarts, Rest...>();
      return supervise(site, name, first, std::forward<Rest>(rest)...);
    } else {
      return supervise(site, name, mark, Restarts(), std::forward<First>(first), std::forward<Rest>(rest)...);
    }
  }
#endif
};

}  // namespace detail

/// Sends `value` after `delay`, unless the timer is cancelled or the caller ends first.
template <class Rep, class Period, class T>
Timer send_after(Pid to, std::chrono::duration<Rep, Period> delay, T&& value) {
  return detail::Lifetimes<detail::Crossing::move>::send_after({}, to, delay, std::forward<T>(value));
}

/// Sends a copy of `value` after each `period`, until the timer is cancelled or the caller ends.
template <class Rep, class Period, class T>
Timer send_every(Pid to, std::chrono::duration<Rep, Period> period, T&& value) {
  return detail::Lifetimes<detail::Crossing::move>::send_every({}, to, period, std::forward<T>(value));
}

/// Makes that actor unwind when it next has to wait, or soon if it is busy. Its `Down` has no error.
inline void stop(Pid target) { detail::stop({}, target); }

/// As `spawn`, but after a failure the actor starts again, with the same `Pid` and the rest of its mailbox.
/// Past the limit it fails for good.
template <class F, class... Args>
Pid supervise(Restarts limit, F&& function, Args&&... arguments) {
  return detail::Lifetimes<detail::Crossing::move>::supervise({}, nullptr, limit, std::forward<F>(function),
                                                              std::forward<Args>(arguments)...);
}

/// As above, with 3 restarts in 10 seconds.
template <class F, class... Args>
  requires(!std::is_same_v<std::decay_t<F>, Restarts>)
Pid supervise(F&& function, Args&&... arguments) {
  return detail::Lifetimes<detail::Crossing::move>::supervise({}, nullptr, std::forward<F>(function),
                                                              std::forward<Args>(arguments)...);
}

}  // namespace recant
