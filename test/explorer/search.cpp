#include "search.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <random>

#include "system.hpp"
#include "transcript.hpp"

namespace explorer {
namespace {

/// Far more moves than a script can account for.
constexpr std::size_t longest_run = 2000;

struct Failure {
  std::string violation;
  Path path;
};

void record(Result& result, const Scenario& scenario, const Setup& setup, const Failure& failure) {
  result.violation = failure.violation;
  result.report = scenario.text + "\nwith " + std::string(name_of(setup.placement)) + "\n" +
                  transcribe(scenario, setup, failure.path) + failure.violation + "\n";
}

/// Depth first, so that it sees cycles, and so that even a search that is cut short judges whole runs.
class DepthFirst {
 public:
  DepthFirst(const Scenario& scenario, const Setup& setup, std::size_t limit)
      : system_(scenario, setup), limit_(limit) {}

  std::optional<Failure> run() {
    try {
      visit(system_.start());
      return std::nullopt;
    } catch (const Violation& violation) {
      return Failure{violation.what(), path_};
    } catch (const TooManyCheckpoints&) {
      if (system_.catalogue().setup.must_end)
        return Failure{"livelock: it takes checkpoints without end", path_};
      limit_ = states();
      return std::nullopt;
    }
  }

  [[nodiscard]] std::size_t states() const { return seen_.size(); }
  [[nodiscard]] bool was_cut_short() const { return states() >= limit_; }

 private:
  void visit(const World& world) {
    const Index::Entry entry = seen_.insert(world.encode(key_));
    require(path_.size() < longest_run && (entry.is_new || !on_path_[entry.number]),
            "livelock: a run never ends");
    if (!entry.is_new) return;
    on_path_.push_back(true);
    const std::vector<Move> moves = system_.moves(world);
    if (moves.empty()) system_.judge_rest(world);
    World& next = by_depth_.size() > path_.size() ? by_depth_[path_.size()] : by_depth_.emplace_back();
    for (std::size_t choice = 0; choice < moves.size() && states() < limit_; ++choice) {
      path_.push_back(choice);
      next = world;
      system_.apply(next, moves[choice]);
      visit(next);
      path_.pop_back();
    }
    on_path_[entry.number] = false;
  }

  System system_;
  std::size_t limit_;
  Index seen_;
  std::vector<bool> on_path_;
  Path path_;
  std::deque<World> by_depth_;  ///< Kept for the sake of their buffers.
  Key key_;
};

std::optional<Failure> find_shortest(const Scenario& scenario, const Setup& setup, std::size_t limit) {
  System system(scenario, setup);
  std::deque<std::pair<World, Path>> queue{{system.start(), {}}};
  Index seen;
  Key key;
  Path path;
  try {
    for (; !queue.empty() && seen.size() < limit; queue.pop_front()) {
      const World& world = queue.front().first;
      path = std::move(queue.front().second);
      const std::vector<Move> moves = system.moves(world);
      for (std::size_t choice = 0; choice < moves.size(); ++choice) {
        path.push_back(choice);
        World next = world;
        system.apply(next, moves[choice]);
        if (seen.insert(next.encode(key)).is_new) {
          if (system.moves(next).empty()) system.judge_rest(next);
          queue.emplace_back(std::move(next), path);
        }
        path.pop_back();
      }
    }
  } catch (const Violation& violation) {
    return Failure{violation.what(), path};
  } catch (const TooManyCheckpoints&) {
    return std::nullopt;
  }
  return std::nullopt;
}

/// A uniform choice would hardly ever hold one actor or one channel back for long, and that is what breaks
/// protocols. So in each run, a random quarter of them are slow.
std::size_t choose(const std::vector<Move>& moves, std::uint64_t slow, std::mt19937_64& random) {
  for (;;) {
    const std::size_t choice = random() % moves.size();
    const Move& move = moves[choice];
    const std::size_t source = move.envelope != nullptr ? move.envelope->mail.from : 0;
    if ((slow >> (source * 8 + move.actor) % 64 & 1) == 0 || random() % 16 == 0) return choice;
  }
}

void run_at_random(System& system, Path& path, std::mt19937_64& random) {
  const std::uint64_t half = random();
  const std::uint64_t slow = half & random();
  World world = system.start();
  for (auto moves = system.moves(world); !moves.empty(); moves = system.moves(world)) {
    require(path.size() < longest_run, "livelock: a run never ends");
    path.push_back(choose(moves, slow, random));
    system.apply(world, moves[path.back()]);
  }
  system.judge_rest(world);
}

}  // namespace

Result explore(const Scenario& scenario, const Setup& setup, std::size_t limit) {
  DepthFirst search(scenario, setup, limit);
  const std::optional<Failure> failure = search.run();
  Result result;
  result.states = search.states();
  result.complete = !failure && !search.was_cut_short();
  if (failure) record(result, scenario, setup, find_shortest(scenario, setup, limit).value_or(*failure));
  return result;
}

Result sample(const Scenario& scenario, const Setup& setup, std::size_t runs, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Result result;
  for (std::size_t run = 0; run < runs; ++run) {
    System system(scenario, setup);
    Path path;
    try {
      run_at_random(system, path, random);
    } catch (const Violation& violation) {
      record(result, scenario, setup, {violation.what(), path});
      break;
    } catch (const TooManyCheckpoints&) {  // NOLINT(bugprone-empty-catch): the run has been judged so far
    }
    result.states += path.size();
  }
  return result;
}

}  // namespace explorer
