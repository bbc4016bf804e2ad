#include "image/loans.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <new>
#include <utility>

#include "image/heap.hpp"
#include "image/process_search.hpp"

namespace recant::image {

/// Stands before the block.
struct alignas(Block::alignment) Loan {
  enum class Verdict : std::uint8_t {
    undecided,
    actors,
    undone,  ///< Its allocation was rolled back. It is garbage unless the process keeps it.
  };

  Loan** link;  ///< What points to it in its actor's list. Null once it is the process's.
  Loan* older;
  const Loans* owner;
  std::uint64_t serial;
  std::size_t size;
  Verdict verdict;

  static Loan& of(void* block) { return static_cast<Loan*>(block)[-1]; }
  std::byte* block() { return reinterpret_cast<std::byte*>(this + 1); }

  void unlink() {
    if (link == nullptr) return;
    if (older != nullptr) older->link = link;
    *std::exchange(link, nullptr) = older;
    owner = nullptr;
  }
};

namespace {

using Verdict = Loan::Verdict;

/// So many loans may pile up before a search, or as many as the last search left.
constexpr std::size_t fewest_for_search = 256;

/// Protects the heap and every list. No search happens while it is held.
constinit std::mutex loans_mutex;
constinit std::atomic<Heap*> loans_heap = nullptr;  // Used until the process ends.

}  // namespace

void* Loans::allocate(std::size_t size) noexcept {
  if (size > PTRDIFF_MAX) return nullptr;
  const std::scoped_lock lock(loans_mutex);
  if (loans_heap == nullptr) loans_heap = new (std::nothrow) Heap;
  Heap* const heap = loans_heap;
  void* memory = nullptr;
  while (memory == nullptr && heap != nullptr) {
    memory = heap->allocate(sizeof(Loan) + size, alignof(Loan));
    if (memory == nullptr && !heap->grow(sizeof(Loan) + size, alignof(Loan))) return nullptr;
  }
  if (memory == nullptr) return nullptr;
  auto* const loan = ::new (memory) Loan{&newest_, newest_, this, next_serial_++, size, Verdict::undecided};
  if (newest_ != nullptr) newest_->link = &loan->older;
  newest_ = loan;
  ++undecided_;
  note_process_block(std::memset(loan->block(), 0, size), size, Keeper::c_library);
  return loan->block();
}

void Loans::free(void* block) noexcept {
  forget_process_block(block);
  const std::scoped_lock lock(loans_mutex);
  Loan::of(block).unlink();
  static_cast<void>(loans_heap.load()->free(&Loan::of(block)));
}

bool Loans::is_loan(const void* address) noexcept {
  if (loans_heap == nullptr) return false;
  const std::scoped_lock lock(loans_mutex);
  return loans_heap.load()->contains(address);
}

std::size_t Loans::size_of(void* block) noexcept { return Loan::of(block).size; }

bool Loans::is_unsaved(void* block) const noexcept {
  const std::scoped_lock lock(loans_mutex);
  return Loan::of(block).owner == this && Loan::of(block).serial >= saved_below_;
}

void Loans::save(Saved& saved) {
  saved.copies_.clear();
  saved.next_serial_ = saved_below_ = next_serial_;
  if (next_serial_ == 0) return;
  if (undecided_ > std::max(fewest_for_search, kept_)) sort_out();
  const std::scoped_lock lock(loans_mutex);
  for (Loan* loan = newest_; loan != nullptr; loan = loan->older) {
    if (loan->verdict != Verdict::undone)
      saved.copies_.push_back({loan->serial, {loan->block(), loan->block() + loan->size}});
  }
}

void Loans::restore(const Saved& saved) {
  if (next_serial_ == 0 || put_back(saved, false)) return;
  sort_out();
  put_back(saved, true);
}

bool Loans::put_back(const Saved& saved, bool has_searched) {
  const std::scoped_lock lock(loans_mutex);
  auto copy = saved.copies_.begin();
  for (Loan* loan = newest_; loan != nullptr; loan = loan->older) {
    if (loan->serial >= saved.next_serial_) loan->verdict = Verdict::undone;
    while (copy != saved.copies_.end() && copy->serial > loan->serial) ++copy;
    if (copy == saved.copies_.end() || copy->serial != loan->serial) continue;
    if (std::ranges::equal(copy->bytes, std::span(loan->block(), loan->size))) continue;
    if (loan->verdict == Verdict::undecided && !has_searched) return false;
    std::ranges::copy(copy->bytes, loan->block());
  }
  return true;
}

/// Hands over the loans that the process leads to. The others are the actor's, or garbage.
[[gnu::noinline]] void Loans::sort_out() {
  std::vector<const void*> reached;
  for (const Crossing& crossing : search_from_everywhere().found) reached.push_back(crossing.target);
  std::ranges::sort(reached);
  std::vector<void*> garbage;
  undecided_ = kept_ = 0;
  {
    const std::scoped_lock lock(loans_mutex);
    for (Loan* next = newest_; next != nullptr;) {
      Loan& loan = *std::exchange(next, next->older);
      const auto first = std::ranges::lower_bound(reached, static_cast<const void*>(loan.block()));
      if (first != reached.end() && *first < loan.block() + std::max<std::size_t>(loan.size, 1)) {
        loan.unlink();
      } else if (loan.verdict == Verdict::undone) {
        garbage.push_back(loan.block());
      } else {
        loan.verdict = Verdict::actors;
        ++kept_;
      }
    }
  }
  std::ranges::for_each(garbage, &free);
}

void Loans::leave_to_process() noexcept {
  if (next_serial_ == 0) return;
  const std::scoped_lock lock(loans_mutex);
  // Garbage stays for a search on behalf of the slot's next tenant.
  for (Loan* next = newest_; next != nullptr;) {
    Loan& loan = *std::exchange(next, next->older);
    if (loan.verdict != Verdict::undone) loan.unlink();
  }
}

Loans::~Loans() {
  const std::scoped_lock lock(loans_mutex);
  while (newest_ != nullptr) newest_->unlink();
}

void Loans::lock_all() { loans_mutex.lock(); }
void Loans::unlock_all() { loans_mutex.unlock(); }

}  // namespace recant::image
