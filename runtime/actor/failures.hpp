#pragma once

#include <map>
#include <mutex>
#include <recant/pid.hpp>
#include <string>
#include <vector>

namespace recant::runtime {

/// The actors that have failed and are gone. A watch may still come for any of them.
class Failures {
 public:
  /// `who` describes the actor. A null `pid` stands for process code, which nobody can watch.
  void add(Pid pid, std::string who, std::string error, std::size_t watchers) {
    const std::scoped_lock lock(mutex_);
    failures_.emplace(pid, Failure{std::move(who), std::move(error), watchers});
  }

  /// Counts one more watcher, and returns the actor's error; empty if it did not fail.
  std::string watch(Pid pid) {
    const std::scoped_lock lock(mutex_);
    const auto found = failures_.find(pid);
    if (found == failures_.end()) return {};
    ++found->second.watchers;
    return found->second.error;
  }

  void unwatch(Pid pid) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = failures_.find(pid); found != failures_.end()) --found->second.watchers;
  }

  /// One line for each failure that nobody watched.
  std::vector<std::string> unwatched() {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> lines;
    for (const auto& [pid, failure] : failures_) {
      if (failure.watchers == 0) lines.push_back(failure.who + " failed: " + failure.error);
    }
    return lines;
  }

 private:
  struct Failure {
    std::string who;
    std::string error;
    std::size_t watchers;
  };

  std::mutex mutex_;
  std::multimap<Pid, Failure> failures_;
};

}  // namespace recant::runtime
