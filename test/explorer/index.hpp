// Exact sets of states: two are the same only if their keys are, byte for byte.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace explorer {

/// A sequence of numbers, seven bits to a byte.
class Key {
 public:
  template <class... Numbers>
  Key& add(Numbers... numbers) {
    constexpr std::size_t most_bytes = 10 * sizeof...(numbers);
    if (bytes_.size() < size_ + most_bytes) bytes_.resize(2 * (size_ + most_bytes));
    char* end = bytes_.data() + size_;
    (append(end, static_cast<std::uint64_t>(numbers)), ...);
    size_ = static_cast<std::size_t>(end - bytes_.data());
    return *this;
  }
  Key& clear() {
    size_ = 0;
    return *this;
  }
  [[nodiscard]] std::string_view bytes() const { return {bytes_.data(), size_}; }

 private:
  static void append(char*& end, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) *end++ = static_cast<char>(number | 0x80);
    *end++ = static_cast<char>(number);
  }

  std::string bytes_;  ///< Only the first `size_` count.
  std::size_t size_ = 0;
};

/// Numbers keys in the order in which they are first seen.
class Index {
 public:
  struct Entry {
    std::size_t number;
    bool is_new;
  };

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }

  Entry insert(const Key& key) {
    if (2 * size() >= slots_.size()) grow();
    const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(key.bytes()));
    Slot& slot = probe(hash, [&](std::size_t number) { return bytes_of(number) == key.bytes(); });
    if (slot.number != vacant) return {slot.number, false};
    slot = {hash, static_cast<std::uint32_t>(size())};
    bytes_ += key.bytes();
    starts_.push_back(bytes_.size());
    return {slot.number, true};
  }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = vacant;
  };

  [[nodiscard]] std::string_view bytes_of(std::size_t number) const {
    return std::string_view(bytes_).substr(starts_[number], starts_[number + 1] - starts_[number]);
  }

  template <class Matches>
  Slot& probe(std::uint32_t hash, Matches matches) {
    for (std::size_t place = hash;; ++place) {
      Slot& slot = slots_[place & (slots_.size() - 1)];
      if (slot.number == vacant || (slot.hash == hash && matches(slot.number))) return slot;
    }
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number != vacant) probe(slot.hash, [](std::size_t) { return false; }) = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::string bytes_;
  std::vector<std::size_t> starts_{0};
};

/// Keeps one copy of each value, at a fixed address, and numbers it in `id`. Nobody changes a value once it
/// is here, so all states that hold it can share it.
template <class T>
class Pool {
 public:
  T* intern(T value) {
    const Index::Entry entry = index_.insert(key_of(value));
    value.id = entry.number;
    if (entry.is_new) values_.push_back(std::move(value));
    return &values_[entry.number];
  }

 private:
  Index index_;
  std::deque<T> values_;
};

}  // namespace explorer
