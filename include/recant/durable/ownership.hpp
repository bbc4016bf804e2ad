// The entry points of recant::durable. `Durable` and `DurableMap` erase types and call these.
#pragma once

#include <cstdint>
#include <memory>
#include <recant/durable/fields.hpp>
#include <recant/pid.hpp>
#include <recant/site.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef RECANT_INSTRUMENTED
#include <recant/rt/thrown.hpp>
#endif

#pragma GCC visibility push(default)
namespace recant::durable {

#ifdef RECANT_INSTRUMENTED
inline const bool carries_store_error = rt::carry<StoreError>();
#endif

/// As a default argument, the place of the call.
constexpr Site here(const char* file = __builtin_FILE(), int line = __builtin_LINE()) { return {file, line}; }

/// A key or a value of any type.
struct Savable {
  template <class T>
  explicit Savable(const T& given)
      : value(std::addressof(given)),
        save([](Writer& out, const void* any) { Form<T>::save(out, *static_cast<const T*>(any)); }) {}

  const void* value;
  void (*save)(Writer& out, const void* value);
};

struct Claim;

/// The running actor's sole right to a name. Each change is a step that a rollback undoes.
class Ownership {
 public:
  Ownership(std::string_view name, Site site);
  Ownership(Ownership&& other) noexcept
      : claim_(std::exchange(other.claim_, nullptr)), owner_(other.owner_) {}
  Ownership& operator=(Ownership&& other) noexcept {
    Ownership taken(std::move(other));
    std::swap(claim_, taken.claim_);
    std::swap(owner_, taken.owner_);
    return *this;
  }
  ~Ownership();

  /// False if the store is ":memory:".
  [[nodiscard]] static bool stores();

  template <class Value>
  void set(const Value& value, Site site) {
    const Savable savable(value);
    change(nullptr, &savable, site);
  }
  template <class Key, class Value>
  void put(const Key& key, const Value& value, Site site) {
    const Savable savable_key(key);
    const Savable savable_value(value);
    change(&savable_key, &savable_value, site);
  }
  template <class Key>
  void erase(const Key& key, Site site) {
    const Savable savable(key);
    change(&savable, nullptr, site);
  }

 private:
  friend class Loading;

  struct Owner {
    Pid pid;
    std::uint64_t tenure = 0;

    bool operator==(const Owner&) const = default;
  };

  void change(const Savable* key, const Savable* value, Site site);

  Claim* claim_ = nullptr;
  Owner owner_;
};

/// The stored entries of a name, in the actor's own memory. All of it throws `StoreError`.
class Loading {
 public:
  /// Refuses a name that was stored with another type.
  Loading(Ownership& ownership, const Schema& schema, Site site);

  /// Moves to the next entry, and returns false if there is none.
  bool next();
  template <class T>
  void read_key(T& key) {
    read(key_, key);
    if constexpr (!std::is_integral_v<T>) note_key(Savable(key));
  }
  template <class T>
  void read_value(T& value) {
    read(value_, value);
  }
  /// The present key equals an earlier one.
  [[noreturn]] void refuse_twin() const;
  /// All has been loaded. Until now the store has not been changed.
  void finish();

 private:
  template <class T>
  void read(std::string_view text, T& value) {
    try {
      Form<T>::load(parse(text, parsed_), value);
    } catch (const StoreError& error) {
      refuse(error.what());
    }
  }
  void note_key(const Savable& key);
  [[noreturn]] void refuse(std::string_view problem) const;

  Claim& claim_;
  Site site_;
  std::string entries_;   ///< Keys and values in turn, each ended by a zero byte.
  std::string new_type_;  ///< Empty if the stored one will do.
  std::size_t position_ = 0;
  std::string_view key_;
  std::string_view value_;
  std::vector<Json> parsed_;
};

}  // namespace recant::durable
#pragma GCC visibility pop
