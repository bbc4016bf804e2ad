// When actor code calls the C library and that allocates, the block may be the library's own, like the rules
// of a time zone, or the caller's, like the text from `asprintf`. Nothing says which. So it is a *loan*: it
// lies in a heap of the process, and each image has a copy of it. Only when a rollback would change it is the
// process searched. If that leads to the block, it is the process's and stays as it is. If not, it is
// restored.
//
// The heap holds only loans, so a stale pointer to some other block cannot be taken for a pointer to one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace recant::image {

struct Loan;

/// The loans of one actor. Call everything as process code. Any thread may call the static functions.
class Loans {
 public:
  /// What an image holds.
  class Saved {
    friend class Loans;
    struct Copy {
      std::uint64_t serial;
      std::vector<std::byte> bytes;
    };
    std::vector<Copy> copies_;  ///< Newest first.
    std::uint64_t next_serial_ = 0;
  };

  Loans() = default;
  Loans(const Loans&) = delete;
  Loans& operator=(const Loans&) = delete;
  ~Loans();

  /// Returns null if memory has run out.
  void* allocate(std::size_t size) noexcept;
  static void free(void* block) noexcept;
  static bool is_loan(const void* address) noexcept;
  static std::size_t size_of(void* block) noexcept;
  /// True if `block`, which is a loan, is this actor's and newer than its images. No rollback brings it back.
  [[nodiscard]] bool is_unsaved(void* block) const noexcept;

  void save(Saved& saved);
  /// A default `Saved` is that of an actor that has not begun.
  void restore(const Saved& saved);
  /// The actor has ended.
  void leave_to_process() noexcept;

  /// For `fork`.
  static void lock_all();
  static void unlock_all();

 private:
  /// Returns false, and stops, at a changed loan that needs a search first.
  bool put_back(const Saved& saved, bool has_searched);
  void sort_out();

  Loan* newest_ = nullptr;
  std::uint64_t next_serial_ = 0;
  std::uint64_t saved_below_ = 0;
  std::size_t undecided_ = 0;  ///< How many have been made since the last search.
  std::size_t kept_ = 0;       ///< How many the actor had after it.
};

}  // namespace recant::image
