#include "actor/actor_table.hpp"

#include <stdexcept>
#include <utility>

namespace recant::runtime {

ActorTable::ActorTable(Node& node, std::uint32_t first_generation)
    : node_(node), first_generation_(first_generation) {}

ActorTable::~ActorTable() {
  for (const auto& page : *pages_) delete page.load(std::memory_order_relaxed);
}

[[gnu::noinline]] ActorTable::Page& ActorTable::add_page(std::uint32_t index) {
  const std::scoped_lock lock(mutex_);
  if (Page* const page = (*pages_)[index].load(std::memory_order_relaxed)) return *page;
  auto page = std::make_unique<Page>();
  for (Actor& actor : *page) {
    actor.node = &node_;
    actor.pid = Address{0, 0, first_generation_ - 1}.pid();
  }
  (*pages_)[index].store(page.get(), std::memory_order_release);
  return *page.release();
}

std::vector<Actor*> ActorTable::slots() const {
  std::vector<Actor*> slots;
  for (const auto& entry : *pages_) {
    Page* const page = entry.load(std::memory_order_acquire);
    if (page == nullptr) continue;
    for (Actor& actor : *page) slots.push_back(&actor);
  }
  return slots;
}

Addresses::Addresses(int node, int nodes, std::uint32_t first_generation)
    : stride_(static_cast<std::uint32_t>(nodes)),
      first_generation_(first_generation),
      supplies_(stride_, Supply{stride_ + static_cast<std::uint32_t>(node), {}}),
      next_generation_(first_generation) {}

Pid Addresses::acquire(int node) {
  const std::scoped_lock lock(mutex_);
  Supply& supply = supplies_[static_cast<std::size_t>(node)];
  if (!supply.released.empty()) {
    const Pid last_tenant = supply.released.back();
    supply.released.pop_back();
    return successor(last_tenant);
  }
  if (supply.fresh_slot > Address::last_slot) throw std::length_error("recant: too many actors are alive");
  return hand_out({node, std::exchange(supply.fresh_slot, supply.fresh_slot + stride_), first_generation_});
}

void Addresses::release(Pid pid) {
  if (!may_reuse(pid)) return;
  const std::scoped_lock lock(mutex_);
  supplies_[static_cast<std::size_t>(Address::of(pid).node)].released.push_back(pid);
}

bool Addresses::may_reuse(Pid pid) const {
  // A slot that one run has used this often is left alone, which keeps generations for later runs.
  constexpr std::uint32_t most_tenants = 1U << 16U;
  const std::uint32_t generation = Address::of(pid).generation;
  return generation - first_generation_ < most_tenants && generation != Address::last_generation;
}

Pid Addresses::successor(Pid last_tenant) {
  Address address = Address::of(last_tenant);
  ++address.generation;
  return hand_out(address);
}

Pid Addresses::hand_out(Address address) {
  std::uint32_t next = next_generation_.load(std::memory_order_relaxed);
  while (next <= address.generation &&
         !next_generation_.compare_exchange_weak(next, address.generation + 1)) {
  }
  return address.pid();
}

}  // namespace recant::runtime
