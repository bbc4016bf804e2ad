#pragma once

#include <algorithm>
#include <cstddef>

namespace recant::runtime {

/// An actor's unresolved work.
struct Load {
  std::size_t delayed_commits = 0;
  std::size_t history = 0;  ///< Its entries.
};

/// How much unresolved work an actor may have when it begins another checkpoint.
///
/// When transactions overlap without end, each commit waits for a newer one, and none becomes final. And
/// while one stalls, the histories of those that depend on it grow. An actor that stands back lets the others
/// catch up. Where that does not help, they are waiting for this actor, and it allows twice as much from then
/// on.
class Overlap {
 public:
  [[nodiscard]] bool is_too_much(Load load) const {
    return load.delayed_commits >= delayed_.limit || load.history >= history_.limit;
  }

  void after_pause(Load load) {
    const bool helped = !is_too_much(load);
    delayed_.adapt(helped, load.delayed_commits);
    history_.adapt(helped, load.history);
  }

 private:
  template <std::size_t Least>
  struct Allowance {
    std::size_t limit = Least;

    void adapt(bool helped, std::size_t amount) {
      limit = helped ? std::max(Least, limit / 2) : amount >= limit ? 2 * amount : limit;
    }
  };

  Allowance<2> delayed_;
  Allowance<256> history_;
};

}  // namespace recant::runtime
