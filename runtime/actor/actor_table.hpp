#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "actor/actor.hpp"
#include "base/address.hpp"

namespace recant::runtime {

/// The slots of a node's actors. A slot lives as long as the run, so a stale `Pid` needs no lock and no
/// count: its envelope goes to the slot, and whoever claims that sees that the generation is over.
class ActorTable {
 public:
  /// No actor of this run has a generation below `first_generation`.
  ActorTable(Node& node, std::uint32_t first_generation);
  ActorTable(const ActorTable&) = delete;
  ActorTable& operator=(const ActorTable&) = delete;
  ~ActorTable();

  Actor& operator[](Pid pid) {
    const std::uint32_t slot = Address::of(pid).slot;
    Page* page = (*pages_)[slot / page_slots].load(std::memory_order_acquire);
    if (page == nullptr) [[unlikely]]
      page = &add_page(slot / page_slots);
    return (*page)[slot % page_slots];
  }

  /// Takes no lock, and allocates nothing.
  template <class Visit>
  void for_each_slot(Visit visit) const {
    for (const std::atomic<Page*>& entry : *pages_) {
      if (Page* const page = entry.load(std::memory_order_acquire)) std::ranges::for_each(*page, visit);
    }
  }

  /// The first page from `index` on that has been made, and moves `index` past it. Empty if there is none.
  std::span<Actor> page_from(std::size_t& index) const {
    while (index < pages_->size()) {
      if (Page* const page = (*pages_)[index++].load(std::memory_order_acquire)) return *page;
    }
    return {};
  }

  /// All slots, in order. Only while no worker runs.
  [[nodiscard]] std::vector<Actor*> slots() const;

 private:
  static constexpr std::uint32_t page_slots = 512;
  using Page = std::array<Actor, page_slots>;
  using Pages = std::array<std::atomic<Page*>, Address::last_slot / page_slots + 1>;

  Page& add_page(std::uint32_t index);

  Node& node_;
  const std::uint32_t first_generation_;
  const std::unique_ptr<Pages> pages_ = std::make_unique<Pages>();
  std::mutex mutex_;
};

/// Chooses the `Pid` of each new actor. Of any node's slots, this node hands out every `nodes`-th, so that a
/// spawn on another node needs no answer.
class Addresses {
 public:
  Addresses(int node, int nodes, std::uint32_t first_generation);

  /// Throws std::length_error if there are too many actors.
  Pid acquire(int node);
  void release(Pid pid);
  /// For a caller that keeps the address of an ended actor instead of releasing it. These take no lock.
  [[nodiscard]] bool may_reuse(Pid pid) const;
  Pid successor(Pid last_tenant);

  /// The node that hands out this address.
  [[nodiscard]] int spawner_of(Pid pid) const { return static_cast<int>(Address::of(pid).slot % stride_); }
  /// Greater than every generation that has been handed out.
  [[nodiscard]] std::uint32_t next_generation() const { return next_generation_; }

 private:
  struct Supply {
    std::uint32_t fresh_slot;
    std::vector<Pid> released;
  };

  Pid hand_out(Address address);

  const std::uint32_t stride_;
  const std::uint32_t first_generation_;
  std::mutex mutex_;
  std::vector<Supply> supplies_;
  std::atomic<std::uint32_t> next_generation_;
};

}  // namespace recant::runtime
