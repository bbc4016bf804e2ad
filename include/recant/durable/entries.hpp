// The entries of a `DurableMap`, in memory.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>

namespace recant::durable {

/// Any key is found through the tree.
template <class Key, class Value, class Compare>
class Entries {
 public:
  using Tree = std::map<Key, Value, Compare>;
  using Place = typename Tree::iterator;

  [[nodiscard]] const Tree& tree() const { return tree_; }
  [[nodiscard]] typename Tree::const_iterator find(const Key& key) const { return tree_.find(key); }

  /// As `std::map::try_emplace`, which is fastest if the key goes just before `hint`.
  std::pair<Place, bool> add(typename Tree::const_iterator hint, Key&& key, Value&& value) {
    const std::size_t before = tree_.size();
    const auto place = tree_.try_emplace(hint, std::move(key), std::move(value));
    return {place, tree_.size() > before};
  }

  void erase(typename Tree::const_iterator place) { tree_.erase(place); }

 private:
  Tree tree_;
};

/// Text also has a hash table, because in a tree each level costs it two cache misses.
template <class Value>
class Entries<std::string, Value, std::less<std::string>> {
 public:
  using Tree = std::map<std::string, Value>;
  using Place = typename Tree::iterator;

  [[nodiscard]] const Tree& tree() const { return tree_; }

  [[nodiscard]] typename Tree::const_iterator find(const std::string& key) const {
    const auto found = index_.find(key);
    return found != index_.end() ? found->second : tree_.end();
  }

  std::pair<Place, bool> add(typename Tree::const_iterator hint, std::string&& key, Value&& value) {
    if (const auto found = index_.find(key); found != index_.end()) return {found->second, false};
    const auto place = tree_.try_emplace(hint, std::move(key), std::move(value));
    try {
      index_.emplace(place->first, place);
    } catch (...) {
      tree_.erase(place);
      throw;
    }
    return {place, true};
  }

  void erase(typename Tree::const_iterator place) {
    index_.erase(place->first);
    tree_.erase(place);
  }

 private:
  Tree tree_;
  std::unordered_map<std::string_view, Place> index_;  ///< Its keys point into the tree.
};

}  // namespace recant::durable
