#include "effects/storing.hpp"

#include <memory>

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"

namespace recant::runtime {
namespace {

/// Ends an actor's sleep, as its timer would.
class Waking final : public Effect {
 public:
  explicit Waking(const Actor& actor) : node_(*actor.node), timer_(actor.timer) {}

  void perform() noexcept override {
    or_exit([this] { node_.post(make_control(Envelope::Kind::alarm, Pid(), timer_.actor, timer_.serial)); });
  }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  Node& node_;
  Timer timer_;
};

}  // namespace

void flush_store(Actor& actor) {
  if (!actor.node->outbox().flush()) stop(actor);
}

void await_store(Actor& actor, Site site) {
  Outbox& outbox = actor.node->outbox();
  if (!outbox.has_unstored()) return;
  if (!outbox.store()->has_thread() || actor.must_stop() || actor.is_unwinding() ||
      actor.alarm != Alarm::unset)
    return flush_store(actor);
  actor.timer = {never, actor.pid, ++actor.serial};
  outbox.submit(nullptr, std::make_shared<Waking>(actor));
  actor.alarm.move_to(Alarm::pending);
  block(actor, Wait::Kind::sleep, site);
  cancel_timer(actor);
}

}  // namespace recant::runtime
