#include "actor/outbox.hpp"

#include <array>
#include <functional>

#include "actor/actor.hpp"

namespace recant::runtime {
namespace {

class Submission final : public UndoRecord {
 public:
  Submission(Outbox& outbox, const std::shared_ptr<Waiting>& step) : outbox_(outbox), step_(step) {}

  void undo() override {
    if (const auto step = step_.lock()) outbox_.withdraw(*step);
  }

 private:
  Outbox& outbox_;
  std::weak_ptr<Waiting> step_;
};

}  // namespace

void Outbox::submit(Actor* actor, std::shared_ptr<Waiting> step) {
  if (actor == nullptr || actor->is_final()) return submit(protocol::TagSet(), std::move(step));
  actor->recovery().record(std::make_unique<Submission>(*this, step));
  submit(actor->recovery().tags(), std::move(step));
}

[[gnu::noinline]] void Outbox::tie(Actor& actor, std::size_t index) {
  const protocol::TagSet& history = actor.recovery().tags();
  const protocol::TagSet committed(std::array{history.begin()[index]}, std::identity());
  std::shared_ptr<Waiting> step = std::make_shared<Tie>(history, index);
  actor.recovery().record(std::make_unique<Submission>(*this, step));
  submit(committed, std::move(step));
}

}  // namespace recant::runtime
