#include "net/endpoint.hpp"

#include <atomic>
#include <deque>
#include <utility>

#include "calls/process_wide.hpp"

namespace recant::net {

/// A key holds the address of its slot. Slots are never freed, so finding one needs no lock but its own.
struct Slot {
  std::mutex mutex;
  std::uint64_t generation = 0;
  std::unique_ptr<Endpoint> endpoint;
};

struct Slots {
  static Slots& instance() { return process_wide<Slots>("net::Slots"); }

  std::mutex mutex;  ///< Taken after that of a slot.
  std::deque<Slot> all;
  std::vector<Slot*> vacant;
  std::atomic<std::uint64_t> last_number = 0;
};

namespace {

Slot& slot_of(Key key) { return *reinterpret_cast<Slot*>(key.slot); }  // NOLINT(performance-no-int-to-ptr)

Key key_of(const Slot& slot) { return {reinterpret_cast<std::uint64_t>(&slot), slot.generation}; }

Slot& take_vacant_slot() {
  Slots& slots = Slots::instance();
  const std::scoped_lock lock(slots.mutex);
  if (slots.vacant.empty()) return slots.all.emplace_back();
  Slot* const slot = slots.vacant.back();
  slots.vacant.pop_back();
  return *slot;
}

}  // namespace

void Endpoint::wake(Envelopes* woken) {
  for (const auto& [node, timer] : waiters) {
    Owned<Envelope> alarm = make_control(Envelope::Kind::alarm, Pid(), timer.actor, timer.serial);
    woken != nullptr ? woken->push_back(std::move(alarm)) : node->post(std::move(alarm));
  }
}

void Endpoint::await_input() {
  if (std::exchange(is_input_awaited, true)) return;
  Descriptor& descriptor = stream ? static_cast<Descriptor&>(*stream) : *acceptor;
  descriptor.when_readable([its_key = key](Envelopes& woken) {
    Locked endpoint(its_key);
    if (!endpoint) return;
    endpoint->is_input_awaited = endpoint->is_drained = false;
    endpoint->is_closed ? linger(endpoint) : endpoint->wake(&woken);
  });
}

Locked::Locked(Key key) {
  if (key.slot == 0) return;
  Slot& slot = slot_of(key);
  lock_ = std::unique_lock(slot.mutex);
  if (slot.generation == key.generation) endpoint_ = slot.endpoint.get();
}

Locked Locked::make() {
  Slot& slot = take_vacant_slot();
  Locked locked(Key{});
  locked.lock_ = std::unique_lock(slot.mutex);
  slot.endpoint = std::make_unique<Endpoint>();
  slot.endpoint->key = key_of(slot);
  slot.endpoint->number = ++Slots::instance().last_number;
  locked.endpoint_ = slot.endpoint.get();
  return locked;
}

std::vector<Key> Locked::keys() {
  std::vector<Slot*> all;
  {
    Slots& slots = Slots::instance();
    const std::scoped_lock lock(slots.mutex);
    for (Slot& slot : slots.all) all.push_back(&slot);
  }
  std::vector<Key> keys;
  for (Slot* const slot : all) {
    const std::scoped_lock lock(slot->mutex);
    if (slot->endpoint) keys.push_back(slot->endpoint->key);
  }
  return keys;
}

void Locked::destroy() {
  Slot& slot = slot_of(std::exchange(endpoint_, nullptr)->key);
  slot.endpoint.reset();
  ++slot.generation;
  Slots& slots = Slots::instance();
  const std::scoped_lock lock(slots.mutex);
  slots.vacant.push_back(&slot);
}

}  // namespace recant::net
