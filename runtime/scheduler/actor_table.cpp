#include "scheduler/actor_table.hpp"

#include <algorithm>
#include <stdexcept>

namespace recant::runtime {

ActorTable::ActorTable(Node& node, std::uint32_t first_generation)
    : node_(node), first_generation_(first_generation) {}

ActorTable::~ActorTable() {
  for (const auto& page : *pages_) delete page.load(std::memory_order_relaxed);
}

ActorTable::Page& ActorTable::add_page(std::uint32_t index) {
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
  Address address{node, supply.fresh_slot, first_generation_};
  if (!supply.released.empty()) {
    address = supply.released.back();
    ++address.generation;
    supply.released.pop_back();
  } else if (supply.fresh_slot <= Address::last_slot) {
    supply.fresh_slot += stride_;
  } else {
    throw std::length_error("recant: too many actors are alive");
  }
  next_generation_ = std::max(next_generation_, address.generation + 1);
  return address.pid();
}

void Addresses::release(Pid pid) {
  const Address address = Address::of(pid);
  // A slot that one run has used this often is left alone, which keeps generations for later runs.
  constexpr std::uint32_t most_tenants = 1U << 16U;
  if (address.generation - first_generation_ >= most_tenants ||
      address.generation == Address::last_generation)
    return;
  const std::scoped_lock lock(mutex_);
  supplies_[static_cast<std::size_t>(address.node)].released.push_back(address);
}

}  // namespace recant::runtime
