// The data. Each key belongs to one of a few actors.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <recant/durable.hpp>
#include <recant/service.hpp>
#include <stdexcept>
#include <string>
#include <string_view>

/// A command has failed. The client gets the text.
struct Refused : std::runtime_error {
  using runtime_error::runtime_error;
};

/// Takes only what `std::to_string` could have made.
inline std::optional<long long> to_integer(std::string_view text) {
  long long number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return std::to_string(number) == text ? std::optional(number) : std::nullopt;
}

inline long long require_integer(const std::string& text) {
  if (const auto number = to_integer(text)) return *number;
  throw Refused("value is not an integer or out of range");
}

// clang-format off
struct Get { std::string key; };
struct Has { std::string key; };
struct Set { std::string key, value; };
struct Add { std::string key; long long amount; };
struct Erase { std::string key; };
struct Count {};
// clang-format on

/// It knows nothing of transactions, or of the disk.
inline void shard(std::size_t number) {
  recant::DurableMap<std::string, std::string> values("shard/" + std::to_string(number));
  recant::serve(
      [&](const Get& get) {
        const std::string* const value = values.find(get.key);
        return value != nullptr ? std::optional(*value) : std::nullopt;
      },
      [&](Set set) { values.put(std::move(set.key), std::move(set.value)); },
      [&](const Add& add) {
        const std::string* const value = values.find(add.key);
        long long sum = 0;
        if (__builtin_add_overflow(value != nullptr ? require_integer(*value) : 0, add.amount, &sum))
          throw Refused("increment or decrement would overflow");
        values.put(add.key, std::to_string(sum));
        return sum;
      },
      [&](const Has& has) { return values.contains(has.key); },
      [&](const Erase& erase) { return values.erase(erase.key); }, [&](Count) { return values.size(); });
}

class Shards {
 public:
  /// Returns when all have loaded their keys.
  static Shards start() {
    Shards shards;
    for (std::size_t number = 0; number < shards.pids_.size(); ++number)
      shards.pids_[number] = recant::spawn(shard, number);
    (void)shards.count_keys();
    return shards;
  }

  /// A file outlives the program that wrote it, so this is FNV-1a: `std::hash` may change.
  [[nodiscard]] recant::Pid of(const std::string& key) const {
    std::uint32_t hash = 2166136261;
    for (const unsigned char byte : key) hash = (hash ^ byte) * 16777619;
    return pids_[hash % pids_.size()];
  }

  [[nodiscard]] std::size_t count_keys() const {
    std::size_t count = 0;
    for (const recant::Pid pid : pids_) count += recant::ask<std::size_t>(pid, Count{});
    return count;
  }

 private:
  std::array<recant::Pid, 16> pids_;
};
