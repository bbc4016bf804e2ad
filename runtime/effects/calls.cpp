// `on_commit`, `quit`, `settle` and `outside`.
#include <exception>
#include <memory>

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/services.hpp"
#include "base/base.hpp"
#include "effects/effects.hpp"
#include "effects/formats.hpp"
#include "effects/storing.hpp"

namespace recant::runtime {
namespace {

class Closure final : public Effect {
 public:
  Closure(Node& node, Actor* actor, const detail::Job& job, Site site)
      : node_(node), closure_(make_start(job, site)) {
    if (actor != nullptr) closure_->formats = actor->formats();
  }

  void perform() noexcept override {
    const NoActor no_actor;  // It may run on any actor's fiber, and must not act as that actor.
    try {
      const FormatScope format(closure_->formats);
      closure_->enter(closure_->value);
    } catch (...) {
      node_.failures().add_of_process("the function given to on_commit" + at(closure_->site),
                                      describe_exception());
    }
    closure_.reset();
  }

 private:
  Node& node_;
  Owned<Start> closure_;
};

class Quit final : public Effect {
 public:
  Quit(Node& node, int status) : node_(node), status_(status) {}

  void perform() noexcept override {
    if (node_.transport() != nullptr && !node_.is_closing()) node_.transport()->quit(status_);
    node_.stop(status_);
  }

 private:
  Node& node_;
  int status_;
};

void submit(Node& node, Actor* actor, std::shared_ptr<Effect> effect) {
  node.outbox().submit(actor, std::move(effect));
  if (node.outbox().has_ready() && (actor == nullptr || actor->locks_held == 0))
    node.outbox().release_unless_held_up();
}

[[noreturn]] void fail_in_own_checkpoint(Site site, const char* what, Site checkpoint) {
  const char* const cause = std::uncaught_exceptions() > 0 ? ", and an exception is leaving it" : "";
  fail(site.file != nullptr ? site : checkpoint,
       std::string(what) + " must wait until the actor is final, but its own checkpoint" + at(checkpoint) +
           " is open" + cause + "; commit first, or use on_commit() or outside()");
}

}  // namespace

void settle(Actor& actor, Site site, const char* what) {
  if (!actor.is_final()) {
    if (const auto open = actor.recovery().open_checkpoint()) fail_in_own_checkpoint(site, what, *open);
    if (actor.code == Code::selection)
      fail(site, std::string(what) + " would block in a guard of when(), or in the copy of a message");
    const ProcessCode process(&actor);
    while (!actor.is_final()) block_unless_stopped(actor, Wait::Kind::finality, site);
  }
  const bool may_suspend = actor.code == Code::actor;
  const ProcessCode process(&actor);
  may_suspend ? await_store(actor, site) : flush_store(actor);
  if (actor.locks_held == 0) actor.node->outbox().release();  // A function of on_commit may want that lock.
  if (actor.recovery_if_any) actor.recovery_if_any->open_heap();
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

void on_commit(Site site, const Job& job) {
  require_rewritten(site, "on_commit");
  const ProcessCode process;
  if (Node* const node = current_node())
    return submit(*node, process.caller(), std::make_shared<Closure>(*node, process.caller(), job, site));
  const Owned<Start> closure = make_start(job, site);  // Outside a run, every point is final.
  const ThreadCodeScope program(ThreadCode::program);
  closure->enter(closure->value);
}

void quit(Site site, int status) {
  require_rewritten(site, "quit");
  Node* const node = current_node();
  if (node == nullptr) fail(site, "quit was called outside run()");
  const ProcessCode process;
  submit(*node, process.caller(), std::make_shared<Quit>(*node, status));
}

void settle(Site site) {
  require_rewritten(site, "settle");
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code()) runtime::settle(*actor, site, "settle()");
}

void outside(Site site, void (*body)(void*), void* context) {
  require_rewritten(site, "outside");
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code()) {
    const ThreadCodeScope program(ThreadCode::program);
    return body(context);
  }
  const ProcessCode process(actor);
  if (actor->node->outbox().has_gated()) flush_store(*actor);
  if (actor->locks_held == 0) actor->node->outbox().release();
  if (actor->recovery_if_any) actor->recovery_if_any->open_heap();
  actor->has_lent_stack = true;
  const FormatScope format(actor->formats());
  if (is_instrumented()) return actor->recovery().call_outside(body, context);
  const ThreadCodeScope program(ThreadCode::program);
  body(context);
}

}  // namespace recant::detail
