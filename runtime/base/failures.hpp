#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <recant/pid.hpp>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace recant::runtime {

/// The actors that have failed and are gone. A watch may still come for any of them, so the latest errors are
/// kept. Of the others there is only the range of generations in each slot.
class Failures {
 public:
  static constexpr std::size_t most_kept = 10'000;

  /// `who` describes the actor.
  void add(Pid pid, std::string who, std::string error, std::size_t watchers);
  /// Reports a failure of process code, which nobody can watch.
  void add_of_process(std::string_view who, std::string_view error);

  /// Empty if the actor did not fail.
  std::string error_of(Pid pid);
  void watch(Pid pid);
  void unwatch(Pid pid);

  /// Reports that actor's failure, once, unless somebody has watched it.
  void report_if_unwatched(Pid pid);
  /// One line for each failure that nobody has watched, and that has not been reported.
  std::vector<std::string> unreported();

  bool has_unwatched();
  bool has_any_of_process();

 private:
  struct Failure {
    std::string who;
    std::string error;
    std::size_t watchers;
    bool is_reported = false;

    [[nodiscard]] bool needs_report() const { return watchers == 0 && !is_reported; }
    [[nodiscard]] std::string line() const { return who + " failed: " + error; }
  };

  void forget_oldest();

  std::mutex mutex_;
  std::map<Pid, Failure> kept_;
  std::deque<Pid> oldest_first_;
  std::unordered_map<std::uint32_t, std::pair<std::uint32_t, std::uint32_t>> forgotten_;
  bool forgot_unwatched_ = false;
  bool has_any_of_process_ = false;
};

}  // namespace recant::runtime
