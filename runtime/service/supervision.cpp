// `supervise`. A restart is a step of the same actor, so a rollback undoes it with the failure.
#include <string>

#include "actor/describe.hpp"
#include "base/sanitizers.hpp"
#include "service/service.hpp"

namespace recant::runtime {
namespace {

class Report final : public Effect {
 public:
  explicit Report(std::string text) : text_(std::move(text)) {}

  void perform() noexcept override { report(text_); }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  std::string text_;
};

/// The error is not in an image, and a rollback may lead back into the unwinding that it caused.
class ClearedError final : public UndoRecord {
 public:
  explicit ClearedError(Actor& actor) : actor_(actor), error_(actor.error) {}

  void undo() override {
    if (actor_.is_unwinding()) actor_.error = std::move(error_);
  }

 private:
  Actor& actor_;
  std::string error_;
};

/// Counts the restart, if the limit allows one.
bool may_restart(Actor& actor, Supervision& supervision) {
  const Instant now = actor.node->scheduler().now();
  const ActorCode own_memory(actor, Code::selection);
  std::deque<Instant>& restarts = supervision.restarts;
  while (!restarts.empty() && now - restarts.front() > supervision.limit.within) restarts.pop_front();
  if (std::ssize(restarts) >= supervision.limit.most) return false;
  restarts.push_back(now);
  return true;
}

void run_incarnation(void* actor) {
  static_cast<Actor*>(actor)->state.service->supervision->incarnation->run();
}

void restarted_main(void* actor) {
  run_to_end(*static_cast<Actor*>(actor), Code::actor, &run_incarnation, actor);
}

}  // namespace

void restart_if_supervised(Actor& actor) {
  std::optional<Supervision>& supervision = actor.state.service->supervision;
  if (!supervision || actor.error.empty() || actor.must_stop()) return;
  if (!may_restart(actor, *supervision)) return;
  close_streams(actor);
  for (Attachment* attached = actor.attachments.get(); attached != nullptr; attached = attached->next.get())
    attached->restart();
  actor.node->outbox().submit(
      &actor, std::make_shared<Report>(describe(actor) + " failed, and starts again (" +
                                       std::to_string(supervision->restarts.size()) + " of " +
                                       std::to_string(supervision->limit.most) + "): " + actor.error));
  if (!actor.is_final()) actor.recovery().record(std::make_unique<ClearedError>(actor));
  actor.error.clear();
  {
    const ActorCode own_memory(actor, Code::selection);
    actor.state.service->asks.clear();
  }
  actor.state = {.wait = {}, .streams = nullptr, .service = actor.state.service, .owed = {}, .stops = 0};
  // The failure may have left frames that could not be unwound, so the stack starts afresh.
  while_suspended(actor, Suspension::yields, [&actor] {
    unpoison(actor.fiber.stack().bottom, actor.fiber.stack().size());
    actor.fiber.create(actor.fiber.destroy(), &restarted_main, &actor);
  });
  RECANT_UNREACHABLE();
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

void require_valid(Site site, Restarts limit) {
  if (limit.most < 0) fail(site, "supervise was given a negative number of restarts");
}

void run_supervised(Restarts limit, std::unique_ptr<Incarnation> incarnation) {
  Actor& actor = *running_actor();
  service_state(actor).supervision = Supervision{limit, std::move(incarnation), {}};
  run_incarnation(&actor);
}

}  // namespace recant::detail
