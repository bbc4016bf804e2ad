#include <map>
#include <mutex>
#include <recant/service/waking.hpp>

#include "actor/node.hpp"
#include "calls/attachment.hpp"
#include "calls/process_wide.hpp"
#include "scheduler/wakers.hpp"

namespace recant::runtime {

/// One `Waker` for each `KeepAlive`. That has only an id, because a rollback may bring it back to life.
class KeptAlive {
 public:
  static KeptAlive& instance() { return process_wide<KeptAlive>("KeepAlive"); }

  std::uint64_t add(Pid maker) {
    const std::scoped_lock lock(mutex_);
    entries_[++last_id_].maker = maker;
    return last_id_;
  }

  void remove(std::uint64_t id) {
    const std::scoped_lock lock(mutex_);
    entries_.erase(id);
  }

  void remove_those_of(Pid maker) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [&](const auto& entry) { return entry.second.maker == maker; });
  }

 private:
  struct Entry {
    Pid maker;  ///< Null for process code.
    Waker waker;
  };

  std::mutex mutex_;
  std::map<std::uint64_t, Entry> entries_;
  std::uint64_t last_id_ = 0;
};

/// The end of a run may drop an actor without its destructors. What it kept alive must not hold up the next.
struct KeepsAlive final : Attachment {
  explicit KeepsAlive(Actor& its_actor) : actor(its_actor) {}
  ~KeepsAlive() override {
    if (actor.must_stop()) KeptAlive::instance().remove_those_of(actor.pid);
  }

  Actor& actor;
};

}  // namespace recant::runtime

namespace recant {

using namespace runtime;

namespace {

std::uint64_t keep_alive() {
  const ProcessCode process;
  Actor* const actor = process.caller();
  if (actor == nullptr) return KeptAlive::instance().add({});
  attachment<KeepsAlive>(*actor);
  const std::uint64_t id = KeptAlive::instance().add(actor->pid);
  when_resolved(*actor, [] {}, [id] { KeptAlive::instance().remove(id); });
  return id;
}

}  // namespace

KeepAlive::KeepAlive() : id_(keep_alive()) {}

KeepAlive::~KeepAlive() {
  const ProcessCode process;
  const auto remove = [id = id_] { KeptAlive::instance().remove(id); };
  process.caller() != nullptr ? when_resolved(*process.caller(), remove, [] {}) : remove();
}

}  // namespace recant
