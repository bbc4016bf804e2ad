#include "actor/spares.hpp"

#include "actor/node.hpp"
#include "base/sanitizers.hpp"

namespace recant::runtime {
namespace {

constexpr std::size_t most_spares = 128;
constexpr std::size_t most_blocks = 32768;
constexpr std::size_t blocks_per_refill = 32;

constinit thread_local Spares* spares_of_thread = nullptr;

/// Not inlined: see running.cpp.
[[gnu::noinline]] Spares* own_spares() { return spares_of_thread; }

template <class T>
T take_last(std::vector<T>& items) {
  const T last = items.back();
  items.pop_back();
  return last;
}

void keep_or_free(void* block, std::vector<void*>* kept) noexcept {
  if (kept == nullptr || kept->size() == kept->capacity()) return ::operator delete(block);
  kept->push_back(block);
}

}  // namespace

Spares::Spares() {
  blocks_.reserve(most_blocks);
  small_blocks_.reserve(most_spares);
  spares_of_thread = this;
}

Spares::~Spares() {
  spares_of_thread = nullptr;
  for (void* const block : blocks_) ::operator delete(block);
  for (void* const block : small_blocks_) ::operator delete(block);
}

void* Spares::acquire_block() {
  Spares* const own = own_spares();
  if (own == nullptr) return ::operator new(block_bytes);
  std::vector<void*>& blocks = own->blocks_;
  if (blocks.empty()) own->refill_blocks();
  return take_last(blocks);
}

/// Blocks that are allocated together share their pages, which a burst of envelopes then finds in the TLB.
[[gnu::noinline]] void Spares::refill_blocks() {
  while (blocks_.size() < blocks_per_refill) blocks_.push_back(::operator new(block_bytes));
}

void Spares::release_block(void* block) noexcept {
  Spares* const own = own_spares();
  keep_or_free(block, own != nullptr ? &own->blocks_ : nullptr);
}

void* Spares::acquire_small_block() {
  Spares* const own = own_spares();
  if (own == nullptr || own->small_blocks_.empty()) return ::operator new(small_block_bytes);
  return take_last(own->small_blocks_);
}

void Spares::release_small_block(void* block) noexcept {
  Spares* const own = own_spares();
  keep_or_free(block, own != nullptr ? &own->small_blocks_ : nullptr);
}

Pid Spares::acquire_address(Node& node, int where) {
  Spares* const own = own_spares();
  if (own == nullptr || own->addresses_.empty() || where != node.index())
    return node.addresses().acquire(where);
  return node.addresses().successor(take_last(own->addresses_));
}

void Spares::release_address(Node& node, Pid pid) {
  Spares* const own = own_spares();
  if (own == nullptr || own->addresses_.size() == most_spares) return node.addresses().release(pid);
  if (node.addresses().may_reuse(pid)) own->addresses_.push_back(pid);
}

Stack Spares::acquire_stack(Node& node) {
  Spares* const own = own_spares();
  return own == nullptr || own->stacks_.empty() ? node.stacks().acquire() : take_last(own->stacks_);
}

void Spares::release_stack(Node& node, Stack stack) {
  Spares* const own = own_spares();
  if (own == nullptr || own->stacks_.size() == most_spares || !stack.has_guard_page)
    return node.stacks().release(stack);
  unpoison(stack.bottom, stack.size());
  own->stacks_.push_back(stack);
}

}  // namespace recant::runtime
