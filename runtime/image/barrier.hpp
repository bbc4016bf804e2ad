// The runtime's own stores to a heap, with and without a write barrier.
#pragma once

#include <cstddef>
#include <type_traits>

namespace recant::image {

/// Writes to an actor's protected pages without a fault.
class Barrier {
 public:
  [[nodiscard]] virtual bool is_protected(const void* address) const noexcept = 0;
  /// As `memmove`. Returns false, having done nothing, if the caller had better store by itself.
  virtual bool store(void* to, const void* from, std::size_t size) noexcept = 0;

 protected:
  ~Barrier() = default;
};

struct PlainStore {
  template <class T>
  void operator()(T& place, std::type_identity_t<T> value) const {
    place = value;
  }
};

struct BarrierStore {
  Barrier& barrier;

  template <class T>
  void operator()(T& place, std::type_identity_t<T> value) const {
    // NOLINTNEXTLINE(bugprone-sizeof-expression, bugprone-multi-level-implicit-pointer-conversion): links too
    if (!barrier.store(&place, &value, sizeof value)) place = value;
  }
};

}  // namespace recant::image
