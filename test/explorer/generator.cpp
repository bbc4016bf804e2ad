// Scripts are written by playing one run at random, so that receives have sends, and most programs can
// finish.
#include "generator.hpp"

#include <algorithm>
#include <random>

namespace explorer {
namespace {

struct Draft {
  struct Open {
    std::string variable;
    bool may_skip = true;  ///< False if going on after its rollback would leave a reopened commit open.
  };
  struct Unread {
    std::size_t from;
    bool urgent;
  };

  std::string name;
  std::string steps;
  std::vector<Open> open;
  std::vector<Unread> unread;
  std::size_t checks = 0;
  std::size_t known = 0;  ///< It can send to the drafts before this place, and to its children.
  std::vector<std::size_t> children;
  std::optional<std::size_t> last_sender;

  void add(const std::string& step) { steps += (steps.empty() ? "" : ", ") + step; }
};

class Generator {
 public:
  Generator(std::uint64_t seed, Size size, bool isolates)
      : random_(seed), large_(size == Size::large), isolates_(isolates) {
    const std::size_t count = large_ ? 3 + below(3) : 2 + below(2);
    for (std::size_t index = 0; index < count; ++index) add_draft(std::string(1, "pqrst"[index]), count);
  }

  std::string write() {
    const bool has_cycle = below(3) == 0;
    if (has_cycle) begin_cycle(2 + below(drafts_.size() - 1));
    for (std::size_t steps = large_ ? 20 + below(20) : (has_cycle ? 2 : 6) + below(6); steps > 0; --steps) {
      add_step(below(drafts_.size()));
    }
    std::string text;
    for (Draft& draft : drafts_) {
      finish(draft);
      text += (text.empty() ? "" : "; ") + draft.name + ": " + draft.steps;
    }
    return text;
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  void add_draft(std::string name, std::size_t known) {
    Draft& draft = drafts_.emplace_back();
    draft.name = std::move(name);
    draft.known = known;
  }

  /// Each member sends to the next inside a checkpoint, so their commits are likely to wait for each other.
  void begin_cycle(std::size_t members) {
    for (std::size_t member = 0; member < members; ++member) {
      check(drafts_[member]);
      send(member, (member + 1) % members, "send " + drafts_[(member + 1) % members].name);
    }
  }

  void add_step(std::size_t actor) {
    Draft& draft = drafts_[actor];
    const std::size_t dice = below(16);
    if (dice < 5 && !draft.unread.empty()) return receive(draft);
    if (dice < 7 && draft.open.size() < (large_ ? 3 : 2) && (draft.open.empty() || dice > 3))
      return check(draft);
    if (dice < 10 && !draft.open.empty()) return close(draft);
    if (dice == 10 && spawns_ < (large_ ? 3 : 2)) return spawn(actor);
    if (dice == 11 && draft.last_sender) return send(actor, *draft.last_sender, "reply");
    if (dice == 12 && isolates_ && below(3) == 0) return draft.add("fail");
    const std::size_t pick = below(draft.known + draft.children.size());
    std::size_t to = pick < draft.known ? pick : draft.children[pick - draft.known];
    if (to == actor && below(4) != 0) to = (actor + 1) % draft.known;
    send(actor, to, "send " + drafts_[to].name);
  }

  void check(Draft& draft) {
    draft.open.push_back({std::string(1, static_cast<char>('a' + draft.checks++))});
    const char* const step = isolates_ && below(4) != 0 ? "isolate " : "check ";
    draft.add(step + draft.open.back().variable + (isolates_ && below(8) == 0 ? " !" : ""));
  }

  void close(Draft& draft) {
    const auto closed = !isolates_ && below(3) == 0 ? draft.open.begin() : draft.open.end() - 1;
    const bool may_skip = closed->may_skip && closed + 1 == draft.open.end();
    const std::size_t dice = below(4);
    draft.add((dice == 0 ? "commit " : dice == 1 && may_skip ? "either " : "retry ") + closed->variable);
    std::for_each(closed, draft.open.end(), [](Draft::Open& later) { later.may_skip = false; });
    draft.open.erase(closed);
  }

  void send(std::size_t from, std::size_t to, const std::string& step) {
    const bool urgent = below(4) == 0;
    drafts_[from].add(urgent ? step + " !" : step);
    drafts_[to].unread.push_back({from, urgent});
  }

  void receive(Draft& draft) {
    const auto taken = draft.unread.begin() + static_cast<std::ptrdiff_t>(below(draft.unread.size()));
    const std::size_t dice = below(4);
    draft.add(dice == 0                   ? "recv " + drafts_[taken->from].name
              : dice < 3 && taken->urgent ? "recv !"
                                          : "recv");
    draft.last_sender = taken->from;
    draft.unread.erase(taken);
  }

  void spawn(std::size_t parent) {
    const std::vector<std::size_t> siblings = drafts_[parent].children;
    drafts_[parent].children.push_back(drafts_.size());
    add_draft(std::string(1, "KLM"[spawns_++]), drafts_[parent].known);
    drafts_.back().children = siblings;
    drafts_[parent].add("spawn " + drafts_.back().name);
  }

  /// Now and then it leaves a message unread, or waits for one too many, with its checkpoints open.
  void finish(Draft& draft) {
    if (below(8) == 0 && !draft.unread.empty()) draft.unread.pop_back();
    while (!draft.unread.empty() || !draft.open.empty()) {
      const bool receives = draft.open.empty() || (!draft.unread.empty() && below(4) != 0);
      receives ? receive(draft) : close(draft);
    }
    if (draft.steps.empty() || below(8) == 0) draft.add("recv");
  }

  std::mt19937_64 random_;
  bool large_;
  bool isolates_;
  std::vector<Draft> drafts_;
  std::size_t spawns_ = 0;
};

}  // namespace

Scenario generate(std::uint64_t seed, Size size, Family family) {
  if (family == Family::services) return Scenario(write_services(seed, size));
  return Scenario(Generator(seed, size, family == Family::isolated).write());
}

}  // namespace explorer
