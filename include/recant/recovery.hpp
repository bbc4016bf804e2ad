// The calls that need the rewriter. It replaces each with its form in rt/calls.hpp.
#pragma once

#include <chrono>
#include <recant/checkpoint.hpp>
#include <recant/site.hpp>

#ifdef RECANT_INSTRUMENTED

namespace recant {

/// Saves the actor's whole state. Checkpoints nest, and may be committed in any order.
[[nodiscard]] inline Checkpoint check() { detail::Checkpoints::not_rewritten("check"); }

/// Gives up the right to roll back to `checkpoint`. Does not block.
inline void commit(const Checkpoint& /*checkpoint*/) { detail::Checkpoints::not_rewritten("commit"); }

/// Undoes everything that `checkpoint` happened before, in every actor, then returns from its `check()`
/// again.
[[noreturn]] inline void rollback(const Checkpoint& /*checkpoint*/) {
  detail::Checkpoints::not_rewritten("rollback");
}

/// As above, and a copy of `reason` survives as `Checkpoint::reason`.
template <class Reason>
[[noreturn]] void rollback(const Checkpoint& /*checkpoint*/, Reason&& /*reason*/) {
  detail::Checkpoints::not_rewritten("rollback");
}

/// Makes the rest of its block all-or-nothing. Leaving the block normally commits. Leaving it by an exception
/// rolls back, then throws an equal exception from the declaration. <recant/isolation.hpp> has the other
/// forms.
///
/// The rewriter turns `Transaction tx; REST` into
/// `Transaction tx{RECANT_HERE}; try { REST } catch (...) { tx.abort_(); }`.
class Transaction {
 public:
  Transaction() { detail::Checkpoints::not_rewritten("Transaction"); }
  explicit Transaction(detail::Isolated /*isolated*/) : Transaction() {}
  /// If the block has not ended after `limit`, it is rolled back, and the declaration throws `TimedOut`.
  template <class Rep, class Period>
  explicit Transaction(std::chrono::duration<Rep, Period> /*limit*/) : Transaction() {}
  template <class Rep, class Period>
  explicit Transaction(detail::Isolated /*isolated*/, std::chrono::duration<Rep, Period> /*limit*/)
      : Transaction() {}

  // What the rewriter makes of those.
  explicit Transaction(Site site) : Transaction(site, false, detail::forever) {}
  Transaction(Site site, detail::Isolated /*isolated*/) : Transaction(site, true, detail::forever) {}
  template <class Rep, class Period>
  Transaction(Site site, std::chrono::duration<Rep, Period> limit)
      : Transaction(site, false, detail::saturate(limit)) {}
  template <class Rep, class Period>
  Transaction(Site site, detail::Isolated /*isolated*/, std::chrono::duration<Rep, Period> limit)
      : Transaction(site, true, detail::saturate(limit)) {}

  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() { detail::Checkpoints::commit_transaction(site_, checkpoint_); }

  /// For the rewriter alone.
  // NOLINTNEXTLINE(readability-identifier-naming): the underscore keeps users away
  [[noreturn]] void abort_() const { detail::Checkpoints::abort_transaction(site_, checkpoint_); }

 private:
  Transaction(Site site, bool is_isolated, detail::Duration limit)
      : site_(site), checkpoint_(detail::Checkpoints::begin_transaction(site, is_isolated, limit)) {}

  Site site_;
  Checkpoint checkpoint_;
};

}  // namespace recant

#else

namespace recant {
namespace detail {

template <bool Instrumented>
[[noreturn]] void needs_rewriter() {
  static_assert(Instrumented,
                "recant: check, commit, rollback and Transaction need the rewriter. Call "
                "recant_instrument(<target>) in CMakeLists.txt, or compile with recant-c++");
  __builtin_unreachable();
}

}  // namespace detail

template <bool Instrumented = false>
Checkpoint check() {
  detail::needs_rewriter<Instrumented>();
}

template <bool Instrumented = false>
void commit(const Checkpoint& /*checkpoint*/) {
  detail::needs_rewriter<Instrumented>();
}

template <bool Instrumented = false, class... Reason>
[[noreturn]] void rollback(const Checkpoint& /*checkpoint*/, Reason&&... /*reason*/) {
  detail::needs_rewriter<Instrumented>();
}

class Transaction {
 public:
  template <bool Instrumented = false>
  Transaction() {
    detail::needs_rewriter<Instrumented>();
  }
  template <bool Instrumented = false, class First, class... Rest>
  explicit Transaction(const First& /*first*/, const Rest&... /*rest*/) {
    detail::needs_rewriter<Instrumented>();
  }
};

}  // namespace recant

#endif
