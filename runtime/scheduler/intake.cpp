#include "scheduler/intake.hpp"

#include <new>

#include "actor/describe.hpp"
#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/posting.hpp"
#include "actor/running.hpp"
#include "actor/services.hpp"
#include "actor/spares.hpp"
#include "actor/watchers.hpp"
#include "trace/observed.hpp"

namespace recant::runtime {
namespace {

void take(Actor& actor, Owned<Envelope> envelope, bool& was_notified);

void observe_taking(const Node& node, const NotificationEnvelope& wrapped) {
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->took_notification(wrapped.from, wrapped.to, observed(wrapped.notification.kind),
                                observed(wrapped.notification.tag));
  }
}

void admit(Actor& actor, Owned<Start> start, bool& was_notified) {
  actor.pid = start->to;
  actor.life.move_to(Life::alive);
  actor.name = start->name;
  actor.spawned_at = start->site;
  actor.inherited_formats = std::move(start->formats);
  actor.state.wait.site = start->site;
  if (!start->tags.empty()) actor.recovery().start(start->tags);
  actor.start = std::move(start);
  for (Owned<Envelope>& envelope : std::exchange(actor.early, {}))
    take(actor, std::move(envelope), was_notified);
}

/// Whoever spawned the actor may be about to watch it, so the report waits a moment, or until nobody can
/// move.
[[gnu::noinline]] void record_failure(Node& node, const Actor& actor) {
  constexpr Instant moment = std::chrono::milliseconds(50);
  const std::size_t watchers = actor.watches ? actor.watches->watchers.size() + actor.watches->departed : 0;
  node.failures().add(actor.pid, describe(actor), actor.error, watchers);
  if (watchers == 0 && !node.is_closing())
    node.scheduler().add_timer({node.scheduler().now() + moment, actor.pid, 0, true});
}

void answer_for_gone(Node& node, const Envelope& envelope) {
  if (envelope.kind == Envelope::Kind::alarm && envelope.serial == 0)
    return node.failures().report_if_unwatched(envelope.to);
  if (envelope.kind == Envelope::Kind::message) {
    const auto& message = static_cast<const Message&>(envelope);
    if (message.type->role == detail::Role::request) services->answer_for_gone(node, message);
    return;
  }
  if (envelope.kind != Envelope::Kind::notification) return answer_watch_control(node, envelope);
  const auto& wrapped = static_cast<const NotificationEnvelope&>(envelope);
  observe_taking(node, wrapped);
  if (wrapped.notification.kind == protocol::Notification::Kind::commit)
    node.outbox().make_final(*wrapped.notification.tag);
  if (auto answer = protocol::answer_for_absent(wrapped.notification))
    notify(node, wrapped.to, wrapped.from, *std::move(answer));
}

[[gnu::noinline]] void take_for_other(Actor& slot, Owned<Envelope> envelope, bool& was_notified) {
  if (envelope->kind == Envelope::Kind::start) {
    admit(slot, Owned<Start>(static_cast<Start*>(envelope.release())), was_notified);
  } else if (envelope->kind == Envelope::Kind::visit) {
    static_cast<const Visit&>(*envelope).look(slot, *envelope);
  } else if (Address::of(envelope->to).generation > Address::of(slot.pid).generation) {
    slot.early.push_back(std::move(envelope));
  } else {
    answer_for_gone(*slot.node, *envelope);
  }
}

[[gnu::noinline]] void take_control(Actor& actor, Owned<Envelope> control, bool& was_notified) {
  Envelope& envelope = *control;
  switch (envelope.kind) {
    case Envelope::Kind::notification:
      observe_taking(*actor.node, static_cast<NotificationEnvelope&>(envelope));
      actor.recovery().take(envelope.from, static_cast<NotificationEnvelope&>(envelope).notification);
      was_notified = true;
      return;
    case Envelope::Kind::alarm:
      if (actor.alarm == Alarm::pending && envelope.serial == actor.timer.serial) {
        actor.alarm.move_to(Alarm::rung);
      } else if (actor.recovery_if_any) {
        actor.recovery_if_any->take_alarm(envelope.serial);
      }
      return;
    case Envelope::Kind::stop:
      if (static_cast<Message&>(envelope).is_doomed()) return;
      actor.life.move_to(Life::interrupted);
      return actor.mailbox.deliver(static_cast<Message&>(*control.release()));
    case Envelope::Kind::claim:
      return actor.recovery().take_claim(Owned<Message>(static_cast<Message*>(control.release())));
    case Envelope::Kind::claimed:
      return actor.recovery().take_claimed(envelope.serial);
    case Envelope::Kind::reminder:
      actor.reminder.move_to(Reminder::none);
      return actor.recovery().tell();
    default:
      return take_watch_control(actor, envelope);
  }
}

void take(Actor& actor, Owned<Envelope> envelope, bool& was_notified) {
  if (envelope->to != actor.pid || actor.is_vacant()) [[unlikely]]
    return take_for_other(actor, std::move(envelope), was_notified);
  if (envelope->kind != Envelope::Kind::message)
    return take_control(actor, std::move(envelope), was_notified);
  auto& message = static_cast<Message&>(*envelope);
  if (message.is_doomed() || (message.watch != 0 && answers_undone_watch(actor, message))) return;
  actor.mailbox.deliver(static_cast<Message&>(*envelope.release()));
}

[[gnu::noinline]] void ask_for_reminder(Actor& actor) {
  actor.reminder.move_to(Reminder::under_way);
  actor.node->scheduler().post_lazily(make_control(Envelope::Kind::reminder, actor.pid, actor.pid));
}

bool can_move(const Actor& actor) {
  if (actor.is_vacant() || actor.history.is_blocked) return false;
  if (actor.state.wait.kind == Wait::Kind::mail) [[likely]]
    return actor.mailbox.has_unseen() || actor.has_timed_out();
  if (actor.life == Life::interrupted && actor.state.wait.is_stoppable && actor.mailbox.has_unseen())
    return true;
  switch (actor.state.wait.kind) {
    case Wait::Kind::nothing:
    case Wait::Kind::preempted:
      return true;
    case Wait::Kind::sleep:
      return actor.has_timed_out();
    case Wait::Kind::finality:
      return actor.is_final() || actor.has_timed_out();
    case Wait::Kind::pause:
      return !actor.history.is_overlapped || actor.has_timed_out();
    default:
      return false;
  }
}

/// An actor gets its stack only when it first runs, so a burst of spawns takes few.
[[gnu::noinline]] bool create_fiber(Actor& actor) {
  try {
    actor.fiber.create(Spares::acquire_stack(*actor.node), &actor_main, &actor);
    return true;
  } catch (const std::bad_alloc&) {
    actor.error = "out of memory for its stack; a smaller RECANT_STACK allows more actors";
    announce_end(actor);
    return false;
  }
}

}  // namespace

[[gnu::flatten]] bool prepare(Actor& actor) {
  if (actor.fiber.is_packed()) [[unlikely]]
    actor.node->packed_stacks().unpack(actor.fiber);
  do {
    bool was_notified = false;
    actor.inbox.drain([&](Owned<Envelope> envelope) { take(actor, std::move(envelope), was_notified); });
    if (was_notified) actor.recovery().conclude();
    if (actor.history.has_news && actor.reminder == Reminder::none) [[unlikely]]
      ask_for_reminder(actor);
    if (can_move(actor) && (actor.fiber.stack() || create_fiber(actor))) return true;
    if (!actor.is_vacant() && actor.has_ended() && !actor.history.is_blocked) {
      if (services != nullptr) services->answer_for_ended(actor);
      if (actor.is_final()) retire(actor);
    }
  } while (!actor.inbox.try_park());
  return false;
}

[[gnu::noinline]] void retire(Actor& actor) {
  RECANT_ASSERT(actor.is_final() && !actor.history.is_blocked);
  Node& node = *actor.node;
  if (!actor.error.empty()) record_failure(node, actor);
  cancel_timer(actor);
  actor.mailbox.remove_if([](const protocol::Message&) { return true; },
                          [](protocol::Message& message) { Dispose()(&static_cast<Message&>(message)); });
  actor.in_hand.reset();
  actor.start.reset();
  actor.watches.reset();
  actor.attachments.reset();
  actor.retired_generation.store(Address::of(actor.pid).generation, std::memory_order_relaxed);
  actor.error.clear();
  if (actor.recovery_if_any) actor.recovery_if_any->retire();
  if (actor.fiber.stack()) Spares::release_stack(node, actor.fiber.destroy());
  actor.state = {};
  actor.library_call = {};
  actor.locks_held = 0;
  actor.has_lent_stack = false;
  actor.life.move_to(Life::vacant);
  actor.reminder.move_to(Reminder::none);
  actor.resumption = Resumption::where_it_suspended;

  if (const int spawner = node.addresses().spawner_of(actor.pid); spawner == node.index()) {
    Spares::release_address(node, actor.pid);
  } else if (!node.is_closing()) {
    node.transport()->release(actor.pid, spawner);
  }
}

}  // namespace recant::runtime
