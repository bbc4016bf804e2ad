#include "fiber/packed_stacks.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/base.hpp"

namespace recant::runtime {
namespace {

/// Each takes two of the process's vm.max_map_count mappings.
constexpr std::size_t most_runs = 4096;
/// Bounds the time to split one.
constexpr std::size_t longest_run = 1024;
/// A deep stack would only be moved.
constexpr std::size_t most_packed_bytes = std::size_t{16} * 1024;

const std::byte* begin_of(const Fiber* fiber) { return fiber->stack().pages().data(); }
const std::byte* end_of(const Fiber* fiber) { return begin_of(fiber) + fiber->stack().pages().size(); }

std::span<std::byte> pages_of(std::span<Fiber* const> run) {
  return {run.front()->stack().pages().data(),
          static_cast<std::size_t>(end_of(run.back()) - begin_of(run.front()))};
}

bool set_access(std::span<std::byte> pages, int access) {
  return mprotect(pages.data(), pages.size(), access) == 0;
}

}  // namespace

void PackedStacks::pack(std::span<Fiber*> fibers) {
  const auto is_deep = [](const Fiber* fiber) { return fiber->used_stack().size() > most_packed_bytes; };
  fibers = fibers.first(fibers.size() - std::ranges::remove_if(fibers, is_deep).size());
  std::ranges::sort(fibers, std::less(), begin_of);
  const std::scoped_lock lock(mutex_);
  while (!fibers.empty() && runs_.size() < most_runs) {
    std::size_t count = 1;
    while (count < fibers.size() && end_of(fibers[count - 1]) == begin_of(fibers[count])) ++count;
    pack_run(fibers.first(count));
    fibers = fibers.subspan(count);
  }
}

void PackedStacks::pack_run(std::span<Fiber*> fibers) {
  const std::span<std::byte> pages = pages_of(fibers);
  if (!set_access(pages, PROT_READ)) return;  // No write may come after the copy.
  for (Fiber* const fiber : fibers) {
    const std::span<std::byte> used = fiber->used_stack();
    fiber->packed_ =
        static_cast<std::byte*>(std::memcpy(::operator new(used.size()), used.data(), used.size()));
  }
  if (!set_access(pages, PROT_NONE)) exit_at_once("out of memory for the mappings of stacks");

  Run run(fibers.begin(), fibers.end());
  for (const auto neighbour : {run_at(pages.data() - 1), run_at(pages.data() + pages.size())}) {
    if (neighbour == runs_.end() || run.size() + neighbour->second.size() > longest_run) continue;
    run.insert(neighbour->first < pages.data() ? run.begin() : run.end(), neighbour->second.begin(),
               neighbour->second.end());
    runs_.erase(neighbour);
  }
  discard_stacks(pages_of(run));  // The whole run, for the page tables that it shares with its neighbours.
  runs_.emplace(begin_of(run.front()), std::move(run));
}

PackedStacks::Runs::iterator PackedStacks::run_at(const void* address) {
  auto run = runs_.upper_bound(static_cast<const std::byte*>(address));
  return run != runs_.begin() && address < end_of((--run)->second.back()) ? run : runs_.end();
}

[[gnu::noinline]] void PackedStacks::unpack(Fiber& fiber) {
  const std::scoped_lock lock(mutex_);
  if (fiber.is_packed()) unpack_in(run_at(begin_of(&fiber)), begin_of(&fiber));
}

bool PackedStacks::unpack_at(const void* address) {
  const std::scoped_lock lock(mutex_);
  const auto run = run_at(address);
  if (run == runs_.end()) return false;
  (*std::ranges::upper_bound(run->second, address, std::less<const void*>(), end_of))->is_seen_by_others_ =
      true;
  unpack_in(run, address);
  return true;
}

void PackedStacks::unpack_in(Runs::iterator found, const void* address) {
  RECANT_ASSERT(found != runs_.end());
  Run& run = found->second;
  const auto first = std::ranges::upper_bound(run, address, std::less<const void*>(), end_of);
  // With no run to spare, the rest of this one goes too.
  const auto last = runs_.size() < most_runs ? first + 1 : run.end();
  restore({first, last});
  if (last != run.end()) runs_.emplace(begin_of(*last), Run(last, run.end()));
  run.erase(first, run.end());
  if (run.empty()) runs_.erase(found);
}

void PackedStacks::unpack_all() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [begin, run] : std::exchange(runs_, {})) restore(run);
}

void PackedStacks::restore(std::span<Fiber* const> fibers) {
  if (!set_access(pages_of(fibers), PROT_READ | PROT_WRITE))
    exit_at_once("out of memory for the mappings of stacks");
  for (Fiber* const fiber : fibers) {
    if (!fiber->stack().renew_guard()) exit_at_once("out of memory for the guard of a stack");
    const std::span<std::byte> used = fiber->used_stack();
    std::memcpy(used.data(), fiber->packed_, used.size());
    ::operator delete(fiber->packed_.exchange(nullptr));
  }
}

}  // namespace recant::runtime
