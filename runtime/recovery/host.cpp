// What the protocol asks of the world, done to a real actor.
#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "actor/posting.hpp"
#include "actor/running.hpp"
#include "base/sanitizers.hpp"
#include "recovery/recovery.hpp"
#include "trace/observed.hpp"

namespace recant::runtime {
namespace {

/// Each actor may keep one, and beside a larger copy an allocation costs little.
constexpr std::size_t largest_spare_image = std::size_t{16} * 1024;
constexpr std::uint32_t suspicious_put_backs = 1000;

}  // namespace

void ActorRecovery::notify(protocol::ActorId to, protocol::Notification notification) {
  has_notified_ = true;
  runtime::notify(*actor_.node, actor_.pid, Pid::from_bits(to), std::move(notification));
}

bool ActorRecovery::shares_node_with(protocol::ActorId other) const {
  return actor_.node->is_local(Pid::from_bits(other));
}

void ActorRecovery::make_final(protocol::Cell& cell) { actor_.node->outbox().make_final(cell); }

protocol::Image* ActorRecovery::save() {
  RECANT_ASSERT(running_actor() == nullptr);
  std::unique_ptr<SavedActor> image = spare_image_ ? std::move(spare_image_) : std::make_unique<SavedActor>();
  image->fiber = actor_.fiber.state;
  image->state = actor_.state;
  memory_.save(*image);
  if (observer() != nullptr) {
    observer()->saved(actor_.pid, image->size(), participant_.history().size() + 1, image->state.wait.site);
  }
  return image.release();
}

void ActorRecovery::discard_images_after(const SavedActor* kept) {
  while (memory_.images().newest() != kept) discard(*static_cast<SavedActor*>(memory_.images().newest()));
}

void ActorRecovery::restore(protocol::Image* saved, const protocol::Tag& cause) {
  RECANT_ASSERT(running_actor() == nullptr);
  if (observer() != nullptr) {
    observer()->saved(actor_.pid, 0, participant_.history().size(), actor_.state.wait.site);
    observer()->rolled(actor_.pid, observed(cause));
  }
  auto* const image = static_cast<SavedActor*>(saved);
  discard_images_after(image);
  cancel_timer(actor_);
  rollback_cause_ = std::move(next_cause_);
  awaits_news_ = false;
  actor_.mailbox.forget_refusals();

  if (image != nullptr) actor_.fiber.fit_reserve(image->fiber.context);
  memory_.restore(image, image != nullptr ? image->state.wait.site : actor_.spawned_at);
  if (image != nullptr) {
    unpoison(actor_.fiber.stack().bottom, actor_.fiber.stack().size());
    actor_.fiber.state = image->fiber;
    actor_.state = image->state;
    actor_.resumption = Resumption::at_a_checkpoint;
    discard(*image);
  } else {
    actor_.state = {};
    actor_.state.wait.kind = Wait::Kind::undone;
  }
  if (!actor_.is_unwinding()) actor_.error.clear();
}

void ActorRecovery::discard(protocol::Image& saved) {
  std::unique_ptr<SavedActor> image(&static_cast<SavedActor&>(saved));
  memory_.images().discard(*image);
  if (!spare_image_ && image->size() <= largest_spare_image) spare_image_ = std::move(image);
}

void ActorRecovery::discard(protocol::Message& message) { Dispose()(&static_cast<Message&>(message)); }

void ActorRecovery::confirm(protocol::UndoRecord& undo_record) {
  std::unique_ptr<UndoRecord>(&static_cast<UndoRecord&>(undo_record))->confirm();
}

void ActorRecovery::undo(protocol::UndoRecord& undo_record) {
  std::unique_ptr<UndoRecord>(&static_cast<UndoRecord&>(undo_record))->undo();
}

void ActorRecovery::was_forced(const protocol::Tag& tag) {
  if (observer() != nullptr) observer()->forced(actor_.pid, observed(tag), actor_.state.wait.site);
}

void ActorRecovery::was_released(const protocol::Tag& tag) {
  if (observer() == nullptr) return;
  observer()->saved(actor_.pid, 0, participant_.history().size(),
                    actor_.state.wait.site);  // Its peak is now.
  observer()->released(actor_.pid, observed(tag));
}

void ActorRecovery::was_put_back(protocol::Message& put_back, const protocol::Tag& cause) {
  auto& message = static_cast<Message&>(put_back);
  if (cause->id.owner != actor_.pid.bits() || ++message.times_put_back != suspicious_put_backs) return;
  report(located(actor_.state.wait.site,
                 "warning: " + describe(actor_) + " has rolled back " + std::to_string(suspicious_put_backs) +
                     " times over the same " + type_name(*message.type->info) +
                     " message, which goes back to its mailbox each time; use attempt() to give up on it"));
}

}  // namespace recant::runtime
