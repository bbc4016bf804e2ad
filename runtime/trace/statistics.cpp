#include "trace/statistics.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <deque>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "trace/open_work.hpp"

namespace recant::trace {
namespace {

constexpr std::size_t lines_shown = 5;
/// Nothing tells when a rollback has reached its last actor, so the latest ones are remembered.
constexpr std::size_t rollbacks_remembered = 4096;

std::string count(std::uint64_t number, const char* noun) {
  return std::to_string(number) + ' ' + noun + (number == 1 ? "" : "s");
}

/// Adds up a cost, and how often it was paid, for each source line.
class CostByLine {
 public:
  struct Cost {
    std::uint64_t amount = 0;
    std::uint64_t times = 0;
  };

  Cost& operator[](Site site) { return costs_[{site.file != nullptr ? site.file : "", site.line}]; }

  /// The costliest first, as "FILE:LINE: AMOUNT in TIMES".
  [[nodiscard]] std::vector<std::string> costliest(const char* amount, const char* time) const {
    std::vector<std::pair<Line, Cost>> sorted(costs_.begin(), costs_.end());
    std::sort(sorted.begin(), sorted.end(), [](const auto& left, const auto& right) {
      return std::tie(right.second.amount, left.first) < std::tie(left.second.amount, right.first);
    });
    sorted.resize(std::min(sorted.size(), lines_shown));
    std::vector<std::string> lines;
    for (const auto& [line, cost] : sorted) {
      const std::string place =
          line.first.empty() ? "elsewhere" : std::string(line.first) + ':' + std::to_string(line.second);
      lines.push_back(place + ": " + count(cost.amount, amount) + " in " + count(cost.times, time));
    }
    return lines;
  }

 private:
  using Line = std::pair<std::string_view, int>;
  std::map<Line, Cost> costs_;
};

class Statistics final : public Sink {
 public:
  explicit Statistics(const Setting& setting)
      : prefix_(setting.nodes > 1 ? "recant: node " + std::to_string(setting.node) + ": " : "recant: ") {}

  ~Statistics() override { std::fputs(report().c_str(), stderr); }

  void take(const Event& event) override {
    ++events_.at(static_cast<std::size_t>(event.kind));
    const Work undone = open_work_.take(event);
    peak_history_ =
        std::max<std::uint64_t>({peak_history_, event.history, open_work_.history_of(event.actor)});
    if (event.delayed) ++delayed_;
    if (event.isolated) ++isolated_;
    if (event.retry) ++retries_;
    if (event.bytes != 0) note_save(event);
    if (event.kind == Kind::rollback) note_rollback(event);
    if (event.kind == Kind::roll) note_roll(event.checkpoint, undone);
  }

 private:
  void note_save(const Event& event) {
    bytes_saved_ += event.bytes;
    auto& cost = saved_by_line_[event.site];
    cost.amount += event.bytes;
    ++cost.times;
  }

  void note_rollback(const Event& event) {
    ++undone_by_line_[event.site].times;
    if (recent_rollbacks_.size() == rollbacks_remembered) recent_rollbacks_.pop_back();
    recent_rollbacks_.emplace_front(event.checkpoint, event.site);
  }

  void note_roll(CheckpointId checkpoint, const Work& undone) {
    undone_ += undone;
    const auto rollback = std::find_if(recent_rollbacks_.begin(), recent_rollbacks_.end(),
                                       [&](const auto& each) { return same(each.first, checkpoint); });
    const bool known = rollback != recent_rollbacks_.end();
    auto& cost = undone_by_line_[known ? rollback->second : Site{}];
    cost.amount += undone.steps();
    if (!known) ++cost.times;
  }

  [[nodiscard]] std::string report() const {
    using std::to_string;
    const auto total = [&](Kind kind) { return events_.at(static_cast<std::size_t>(kind)); };
    std::string text;
    const auto row = [&](std::string label, const std::string& value) {
      label.resize(15, ' ');
      text += prefix_ + label + value + '\n';
    };
    row("actors", to_string(total(Kind::spawn)));
    row("messages", to_string(total(Kind::send)) + " sent, " + to_string(total(Kind::receive)) + " received");
    row("checkpoints", to_string(total(Kind::check)) + " own, " + to_string(total(Kind::forced)) + " forced");
    row("commits", to_string(total(Kind::commit)) + " (" + to_string(delayed_) + " delayed)");
    row("rollbacks",
        to_string(total(Kind::rollback)) + " (" + count(total(Kind::roll), "state") + " restored)");
    if (isolated_ + total(Kind::conflict) > 0) {
      row("conflicts", count(total(Kind::conflict), "message") + " kept waiting");
      row("retries", to_string(retries_) + " in " + count(isolated_, "isolated attempt"));
    }
    row("notifications", to_string(total(Kind::notify)));
    row("work undone", count(undone_.sends, "send") + ", " + count(undone_.receives, "receive") + ", " +
                           count(undone_.spawns, "spawn") + ", " + count(undone_.lines, "printed line"));
    row("peak history", to_string(peak_history_));
    row("bytes saved", to_string(bytes_saved_));
    for (const std::string& line : saved_by_line_.costliest("byte", "save")) row("most saved", line);
    for (const std::string& line : undone_by_line_.costliest("step", "rollback")) row("most undone", line);
    return text;
  }

  std::string prefix_;
  std::array<std::uint64_t, kind_count> events_{};
  std::uint64_t delayed_ = 0;
  std::uint64_t isolated_ = 0;
  std::uint64_t retries_ = 0;
  std::uint64_t peak_history_ = 0;
  std::uint64_t bytes_saved_ = 0;
  Work undone_;
  OpenWork open_work_;
  std::deque<std::pair<CheckpointId, Site>> recent_rollbacks_;  ///< Latest first.
  CostByLine saved_by_line_;
  CostByLine undone_by_line_;
};

}  // namespace

std::unique_ptr<Sink> make_statistics(const Setting& setting) {
  return std::make_unique<Statistics>(setting);
}

}  // namespace recant::trace
