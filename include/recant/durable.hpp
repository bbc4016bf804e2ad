// State that survives the process. Only final changes are stored, and nothing that follows a change is seen
// outside before that change is on disk.
//
//   void account(std::string name) {
//     Durable<long> balance("accounts/" + name, 100);
//     for (;;) balance.set(balance.get() + receive<long>());
//   }
//
//   int main() {
//     open_store("bank.db");
//     return run(bank);
//   }
#pragma once

#ifdef RECANT_WITHOUT_DURABLE
#error "this Recant was built without recant::durable, which needs libsqlite3-dev"
#endif

#include <functional>
#include <iterator>
#include <recant/actor.hpp>
#include <recant/durable/entries.hpp>
#include <recant/durable/forms.hpp>
#include <recant/durable/ownership.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace recant {

/// Opens the store that the following runs use, and makes the file if it is missing. With ":memory:" nothing
/// is stored. Throws `StoreError`.
[[gnu::visibility("default")]] void open_store(const std::string& path);

/// A value that belongs to the running actor, and is stored under a name.
template <class T>
class Durable {
 public:
  /// Loads the value if the store has it, and else stores `initial`. Throws `StoreError`.
  explicit Durable(std::string_view name, T initial = T(), Site site = durable::here())
      : ownership_(name, site), value_(std::move(initial)) {
    if (!durable::Ownership::stores()) return;
    durable::Schema schema("Durable");
    durable::describe_part(schema, "value", value_);
    durable::Loading loading(ownership_, schema, site);
    const bool is_stored = loading.next();
    if (is_stored) {
      if constexpr (std::is_default_constructible_v<T> && std::is_move_assignable_v<T>) value_ = T();
      loading.read_value(value_);
    }
    loading.finish();
    if (!is_stored) ownership_.set(value_, site);
  }

  [[nodiscard]] const T& get() const { return value_; }

  void set(T value, Site site = durable::here()) {
    ownership_.set(value, site);
    value_ = std::move(value);
  }

  /// Calls `change` on a copy, sets that, and returns what `change` did. If it throws, nothing has changed.
  template <class Change>
  auto update(Change&& change, Site site = durable::here()) {
    T copy = value_;
    if constexpr (std::is_void_v<std::invoke_result_t<Change, T&>>) {
      std::invoke(std::forward<Change>(change), copy);
      set(std::move(copy), site);
    } else {
      auto result = std::invoke(std::forward<Change>(change), copy);
      set(std::move(copy), site);
      return result;
    }
  }

 private:
  durable::Ownership ownership_;
  T value_;
};

/// An ordered map that belongs to the running actor, and is stored under a name, entry by entry.
template <class Key, class Value, class Compare = std::less<Key>>
class DurableMap {
  using Entries = durable::Entries<Key, Value, Compare>;

 public:
  using const_iterator = typename Entries::Tree::const_iterator;

  /// Loads the entries that the store has. Throws `StoreError`.
  explicit DurableMap(std::string_view name, Site site = durable::here()) : ownership_(name, site) {
    if (durable::Ownership::stores()) load(site);
  }

  /// Null if there is no such key. The pointer is good until that key is erased.
  [[nodiscard]] const Value* find(const Key& key) const {
    const auto found = entries_.find(key);
    return found != end() ? std::addressof(found->second) : nullptr;
  }

  void put(Key key, Value value, Site site = durable::here()) {
    const auto [entry, is_new] = entries_.add(end(), std::move(key), std::move(value));
    if (!is_new) {
      ownership_.put(entry->first, value, site);  // NOLINT(bugprone-use-after-move): it was not moved then
      entry->second = std::move(value);
      return;
    }
    try {
      ownership_.put(entry->first, entry->second, site);
    } catch (...) {
      entries_.erase(entry);
      throw;
    }
  }

  /// Returns false if there is no such key.
  bool erase(const Key& key, Site site = durable::here()) {
    const auto found = entries_.find(key);
    if (found == end()) return false;
    ownership_.erase(found->first, site);
    entries_.erase(found);
    return true;
  }

  [[nodiscard]] bool contains(const Key& key) const { return entries_.find(key) != end(); }
  [[nodiscard]] std::size_t size() const { return entries_.tree().size(); }
  [[nodiscard]] bool empty() const { return entries_.tree().empty(); }
  [[nodiscard]] const_iterator begin() const { return entries_.tree().begin(); }
  [[nodiscard]] const_iterator end() const { return entries_.tree().end(); }
  [[nodiscard]] const_iterator lower_bound(const Key& key) const { return entries_.tree().lower_bound(key); }
  [[nodiscard]] const_iterator upper_bound(const Key& key) const { return entries_.tree().upper_bound(key); }

 private:
  void load(Site site) {
    durable::Schema schema("DurableMap");
    durable::describe_new<Key>(schema, "key");
    durable::describe_new<Value>(schema, "value");
    durable::Loading loading(ownership_, schema, site);
    // Keys come in the order of their text, so most follow the one before.
    for (auto hint = end(); loading.next();) {
      auto key = durable::make<Key>();
      auto value = durable::make<Value>();
      loading.read_key(key);
      loading.read_value(value);
      const auto [entry, is_new] = entries_.add(hint, std::move(key), std::move(value));
      if (!is_new) loading.refuse_twin();
      hint = std::next(entry);
    }
    loading.finish();
  }

  durable::Ownership ownership_;
  Entries entries_;
};

}  // namespace recant
