#include "actor/watchers.hpp"

#include <algorithm>

#include "actor/node.hpp"
#include "actor/posting.hpp"

namespace recant::runtime {
namespace {

Watches& watches_of(Actor& actor) {
  if (!actor.watches) actor.watches = std::make_unique<Watches>();
  return *actor.watches;
}

/// `sender` is null if the actor is gone.
void send_down(Node& node, Actor* sender, const Down& down, Watches::Watcher watcher) {
  auto make = [&] { return down; };
  Owned<Message> message = make_message(detail::outgoing<Down>(make));
  message->watch = watcher.watch;
  dispatch(node, sender, watcher.who, std::move(message), {});
}

class UndoableWatch final : public UndoRecord {
 public:
  UndoableWatch(Actor& watcher, Pid target, std::uint32_t watch)
      : watcher_(watcher), target_(target), watch_(watch) {}

  void undo() override {
    watches_of(watcher_).undone.push_back(watch_);
    watcher_.mailbox.remove_if(
        [&](protocol::Message& message) { return static_cast<Message&>(message).watch == watch_; },
        [](protocol::Message& message) { Dispose()(&static_cast<Message&>(message)); });
    watcher_.node->post(make_control(Envelope::Kind::unwatch, watcher_.pid, target_, watch_));
  }

  [[nodiscard]] bool expects(const Message& message) const override { return message.watch == watch_; }

 private:
  Actor& watcher_;
  Pid target_;
  std::uint32_t watch_;
};

/// A watcher tells nobody when it ends. So whenever their number has doubled, those that are gone are
/// dropped. Only one on another node has to be asked: its answer would wait behind any backlog, and add to
/// it.
void sweep_watchers(Actor& actor, Watches& watches) {
  Node& node = *actor.node;
  watches.departed += std::erase_if(watches.watchers, [&](Watches::Watcher watcher) {
    if (node.is_local(watcher.who))
      return node.actors()[watcher.who].retired_generation >= Address::of(watcher.who).generation;
    node.post(make_control(Envelope::Kind::ping, actor.pid, watcher.who, watcher.watch));
    return false;
  });
  watches.sweep_at = std::max(2 * watches.watchers.size(), Watches::fewest_to_sweep);
}

void confirm_unwatch(Node& node, const Envelope& control) {
  node.post(make_control(Envelope::Kind::unwatched, control.to, control.from, control.serial));
}

}  // namespace

void announce_end(Actor& actor) {
  actor.state.wait.kind = Wait::Kind::ended;
  if (trace::Observer* const observer = actor.node->observer()) observer->ended(actor.pid, actor.error);
  if (!actor.watches) return;
  for (const auto watcher : actor.watches->watchers)
    send_down(*actor.node, &actor, {actor.pid, actor.error}, watcher);
}

void take_watch_control(Actor& actor, const Envelope& control) {
  const Watches::Watcher watcher{control.from, static_cast<std::uint32_t>(control.serial)};
  if (control.kind == Envelope::Kind::ping) return;
  Watches& watches = watches_of(actor);
  if (control.kind == Envelope::Kind::watch) {
    watches.watchers.insert(watcher);
    if (watches.watchers.size() >= watches.sweep_at) sweep_watchers(actor, watches);
    if (actor.has_ended()) send_down(*actor.node, &actor, {actor.pid, actor.error}, watcher);
  } else if (control.kind == Envelope::Kind::unwatch) {
    if (watches.watchers.erase(watcher) == 0) --watches.departed;  // A sweep has come first.
    confirm_unwatch(*actor.node, control);
  } else if (control.kind == Envelope::Kind::departed) {
    if (watches.watchers.erase(watcher) == 0) return;
    ++watches.departed;
    watches.sweep_at = std::max(watches.sweep_at - 2, Watches::fewest_to_sweep);
  } else {
    std::erase(watches.undone, watcher.watch);
  }
}

void answer_watch_control(Node& node, const Envelope& control) {
  if (control.kind == Envelope::Kind::watch) {
    node.failures().watch(control.to);
    send_down(node, nullptr, {control.to, node.failures().error_of(control.to)},
              {control.from, static_cast<std::uint32_t>(control.serial)});
  } else if (control.kind == Envelope::Kind::unwatch) {
    node.failures().unwatch(control.to);
    confirm_unwatch(node, control);
  } else if (control.kind == Envelope::Kind::ping) {
    node.post(make_control(Envelope::Kind::departed, control.to, control.from, control.serial));
  }
}

[[gnu::noinline]] bool answers_undone_watch(const Actor& actor, const Message& message) {
  return actor.watches && std::ranges::count(actor.watches->undone, message.watch) > 0;
}

void add_watch(Actor& watcher, Pid target) {
  const auto watch = static_cast<std::uint32_t>(++watcher.serial) | 1U << 31U;  // Never zero.
  if (!watcher.is_final()) watcher.recovery().record(std::make_unique<UndoableWatch>(watcher, target, watch));
  watcher.node->post(make_control(Envelope::Kind::watch, watcher.pid, target, watch));
}

}  // namespace recant::runtime
