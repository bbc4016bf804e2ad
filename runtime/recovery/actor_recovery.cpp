#include "recovery/recovery.hpp"

#include <algorithm>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/spares.hpp"
#include "trace/observed.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

constexpr detail::Duration longest_pause = 1s;

/// How long a paused actor waits to hear something. The more checkpoints overlap, the longer they take to
/// resolve. And a node cannot see whether the others are still at work, or have lost their core for a while.
detail::Duration patience(const Node& node, const protocol::History& history) {
  return (node.count() > 1 ? 250ms : 20ms) + history.checkpoints().size() * 1ms;
}

Load load_of(const protocol::Participant& participant) {
  return {participant.delayed_commits(), participant.history().size()};
}

/// The allocator never touches an actor's heap, so this handler may allocate.
bool allow_tracked_write(siginfo_t& fault, ucontext_t& /*context*/) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->recovery_if_any || was_sent(fault)) return false;
  const ProcessCode process(actor);
  bool allowed = false;
  or_exit([&] { allowed = ActorRecovery::of(*actor).allow_write(fault.si_addr); });
  return allowed;
}

}  // namespace

void prepare_recovery() {
  register_standard_exceptions();
  add_signal_handler(SIGSEGV, &allow_tracked_write);
}

void attach_recovery(Actor& actor) {
  const ProcessCode process(&actor);
  actor.recovery_if_any = std::make_unique<ActorRecovery>(actor);
}

trace::Observer* ActorRecovery::observer() const { return actor_.node->observer(); }

void ActorRecovery::update_summary() {
  actor_.history = {participant_.is_final(), participant_.is_blocked(), participant_.may_be_held(),
                    participant_.has_news(),
                    !participant_.is_final() && overlap_.is_too_much(load_of(participant_))};
  memory_.update_traps();
  if (has_deadlines()) [[unlikely]]
    update_deadlines();
  if (patience_.is_long && !participant_.may_be_held()) [[unlikely]]
    forget_patience();
}

/// The pause is only a scheduling choice: it ends when nobody else can move, or after a while.
/// It is extended while notifications come, since more overlap would only slow down what is being resolved.
[[gnu::noinline]] void ActorRecovery::pause_while_overlapped(Site site) {
  if (participant_.oldest_open() || participant_.holder() != nullptr) return;
  has_heard_ = true;
  const Instant end = deadline_after(actor_, longest_pause);
  for (Instant deadline{}; actor_.history.is_overlapped && has_heard_ && deadline < end;) {
    has_heard_ = false;
    deadline = std::min(end, deadline_after(actor_, patience(*actor_.node, participant_.history())));
    block(actor_, Wait::Kind::pause, site, deadline);
    cancel_timer(actor_);
  }
  overlap_.after_pause(load_of(participant_));
  update_summary();
}

bool ActorRecovery::check(std::uint64_t serial, Site site, int attempt, const Terms& terms) {
  if (actor_.history.is_overlapped) pause_while_overlapped(site);
  if (actor_.is_final() && !actor_.must_stop()) {
    if (const auto why = actor_.node->scheduler().before_new_work()) suspend(actor_, *why);
  }
  actor_.state.wait.site = site;
  while_suspended(actor_, Suspension::waits,
                  [this, serial, attempt, &terms] { add_checkpoint(serial, attempt, terms); });
  return !actor_.was_restored();
}

[[gnu::flatten]] void ActorRecovery::add_checkpoint(std::uint64_t serial, int attempt, const Terms& terms) {
  if (observer() != nullptr)
    observer()->checked({actor_.pid, serial}, attempt, terms.age.born != 0, actor_.state.wait.site);
  const protocol::CheckpointId id{actor_.pid.bits(), serial};
  participant_.check(std::allocate_shared<protocol::Cell>(SpareBlocks<protocol::Cell>(), id, terms.age),
                     *this);
  auto& image = *static_cast<SavedActor*>(memory_.images().newest());
  image.is_transaction = terms.is_transaction;
  if (times_checkpoints.load(std::memory_order_relaxed)) [[unlikely]]
    image.taken = coarse_time();
  if (terms.deadline != never) deadlines_.push_back({serial, terms.deadline});
  update_summary();
}

[[gnu::flatten]] void ActorRecovery::commit(std::size_t index, Site site) {
  has_notified_ = false;
  or_exit([&] {
    const auto checkpoints = participant_.history().checkpoints();
    const bool is_delayed = index + 1 < checkpoints.size();
    if (observer() != nullptr) observer()->committed(observed(checkpoints[index].tag), is_delayed, site);
    if (Outbox& outbox = actor_.node->outbox(); is_delayed && outbox.store() != nullptr)
      outbox.tie(actor_, index);
    participant_.commit(index, *this);
  });
  update_summary();
  // The worker now has those who were notified take the commit, before this actor draws them in again.
  if (has_notified_ || actor_.history.has_news || actor_.node->outbox().has_ready())
    suspend(actor_, Suspension::waits);
}

void ActorRecovery::roll_back(std::size_t index, Site site) {
  RECANT_ASSERT(rollback_cause_ != nullptr);
  if (observer() != nullptr) {
    observer()->rollback_called(observed(participant_.history().checkpoints()[index].tag),
                                rollback_cause_->reason(), site);
  }
  while_suspended(actor_, Suspension::waits, [this, index] {
    auto rollback_cause = std::move(rollback_cause_);  // Any restore drops the one that it finds.
    participant_.rollback(index, *this);
    rollback_cause_ = std::move(rollback_cause);
    update_summary();
  });
  RECANT_UNREACHABLE();  // This stack has been replaced.
}

void ActorRecovery::roll_back_failed(std::string_view error) {
  rollback_cause_ =
      std::make_unique<RollbackCause>(RollbackCause{RollbackCause::Failure{std::string(error)}});
  roll_back_oldest();
}

void ActorRecovery::roll_back_stopped() {
  rollback_cause_ = std::make_unique<RollbackCause>(RollbackCause{RollbackCause::Stopped()});
  roll_back_oldest();
}

void ActorRecovery::roll_back_oldest() {
  const auto oldest = participant_.oldest_open();
  RECANT_ASSERT(oldest);
  roll_back(*oldest, site_of(*oldest));
}

void ActorRecovery::call_outside(void (*body)(void*), void* context) {
  std::optional<CarriedException> copy;
  // The original is freed here, by process code. The actor's own free would wait for it to be final, and be
  // forgotten in a rollback.
  try {
    const ThreadCodeScope program(ThreadCode::program);
    return body(context);
  } catch (...) {
    if (!CarriedException::is_known()) throw;
    copy.emplace();
  }
  const ActorCode own_memory(actor_, Code::selection);
  std::move(*copy).bring_in().raise();
}

void ActorRecovery::record(std::unique_ptr<UndoRecord> undo_record) {
  or_exit([&] { participant_.record(*undo_record.release()); });
}

const protocol::TagSet& ActorRecovery::tags() { return participant_.tags(); }

Message* ActorRecovery::receive(protocol::Mailbox::Place place) {
  auto* const message = static_cast<Message*>(&place.message());
  const auto take_it = [this, place] {
    participant_.receive(place, *this);
    update_summary();
  };
  if (!participant_.is_drawn_in_by(*message)) {
    or_exit(take_it);
    return message;
  }
  while_suspended(actor_, Suspension::resumes_at_once, take_it);
  return actor_.was_restored() ? nullptr : message;
}

void ActorRecovery::start(const protocol::TagSet& tags) {
  participant_.start(tags, *this);
  update_summary();
}

void ActorRecovery::take(Pid from, const protocol::Notification& notification) {
  has_heard_ = true;
  notifier_ = from;
  if (awaits_news_ && !notification.probe) [[unlikely]] {
    awaits_news_ = false;
    end_sleep();
  }
  const bool was_open = notification.probe && participant_.find_open(notification.tag->id);
  participant_.take(from.bits(), notification, *this);
  if (was_open && notification.tag->rolled_back) note_unreached(*notification.tag, *notification.probe);
  if (notification.probe) note_missed(notification.tag);
  update_summary();
}

void ActorRecovery::conclude() {
  if (participant_.delayed_commits() == 0 && !participant_.has_news()) return;
  participant_.conclude(*this);
  update_summary();
}

void ActorRecovery::tell() {
  participant_.tell(*this);
  update_summary();
}

void ActorRecovery::abandon(bool keep) {
  participant_.abandon(keep, *this);
  update_summary();
}

void ActorRecovery::retire() {
  RECANT_ASSERT(participant_.is_final());
  if (has_garbage_) [[unlikely]]
    collect_last_garbage();
  memory_.retire();
  rollback_cause_.reset();
  overlap_ = {};
  claims_ = {};
  forget_patience();
}

std::optional<Site> ActorRecovery::open_checkpoint(std::optional<std::uint64_t> serial) const {
  const auto index = serial ? find_open(*serial) : participant_.oldest_open();
  return index ? std::optional(site_of(*index)) : std::nullopt;
}

Site ActorRecovery::site_of(std::size_t index) const {
  const protocol::Image* const image = participant_.history().checkpoints()[index].image;
  RECANT_ASSERT(image != nullptr);
  return static_cast<const SavedActor*>(image)->state.wait.site;
}

void ActorRecovery::for_each_forced(const std::function<void(protocol::CheckpointId)>& visit) const {
  for (const protocol::Checkpoint& checkpoint : participant_.history().checkpoints()) {
    if (!checkpoint.own) visit(checkpoint.tag->id);
  }
}

bool ActorRecovery::allow_write(void* address) {
  const auto saved = memory_.images().allow_write(address);
  if (saved > 0U && observer() != nullptr) {
    RECANT_ASSERT(memory_.images().newest() != nullptr);
    const Site site = static_cast<const SavedActor*>(memory_.images().newest())->state.wait.site;
    observer()->saved(actor_.pid, *saved, participant_.history().size(), site);
  }
  return saved.has_value();
}

std::any RollbackCause::reason() const {
  if (const auto* const exception = std::get_if<CarriedException>(&cause)) return exception->describe();
  if (const auto* const failure = std::get_if<Failure>(&cause)) return "the actor failed: " + failure->error;
  if (std::holds_alternative<Injected>(cause)) return std::string("injected by RECANT_INJECT");
  if (std::holds_alternative<Overdue>(cause)) return std::string("its deadline has passed");
  if (std::holds_alternative<Stopped>(cause)) return std::string("the actor is being stopped");
  return std::get<std::any>(cause);
}

}  // namespace recant::runtime
