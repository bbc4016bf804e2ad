// Who owns each name in a run, and the changes to it that the file does not have yet.
#pragma once

#include <boost/intrusive/list.hpp>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <recant/pid.hpp>
#include <recant/site.hpp>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "durable/types.hpp"
#include "finality/finality.hpp"

namespace recant::durable {

class Names;
struct Name;

/// The newest value of some keys. None means that the key is erased.
using Latest = std::map<std::string, std::optional<std::string>, std::less<>>;

/// A change to one key. It lives until it is written or undone.
class Row final : public runtime::Change, public boost::intrusive::list_base_hook<> {
 public:
  explicit Row(Name& name) : name_(name) {}
  Row(const Row&) = delete;
  Row& operator=(const Row&) = delete;
  ~Row() override;

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] std::size_t bytes() const override {
    return sizeof(Row) + key.size() + (value ? value->size() : 0);
  }

  std::string key;
  std::optional<std::string> value;
  std::shared_ptr<const Kinds> kinds;  ///< The program's type, if the stored one has fields that are gone.

 private:
  Name& name_;
};

/// An actor's taking of a name. It lives until its release is final, or it is undone.
struct Claim {
  Name& name;
  Pid owner;
  Site site;
  protocol::TagSet taken_under;
  std::optional<protocol::TagSet> released_under = {};

  // Only the owner touches these.
  std::shared_ptr<const Kinds> kinds = {};  ///< For its rows.
  /// The text under which a key is stored, where the program's type now spells it otherwise.
  std::unordered_map<std::string, std::string> stored_keys = {};
};

struct Name {
  Names& names;
  std::string text;
  std::list<Claim> claims = {};
  boost::intrusive::list<Row> rows = {};  ///< Oldest first.
};

/// Any thread may use it.
class Names {
 public:
  /// Throws `StoreError` if the name has an owner. `tags` are those of the taker.
  Claim& take(std::string_view name, Pid owner, Site site, const protocol::TagSet& tags);
  /// None: the release has been undone.
  void set_released(Claim& claim, std::optional<protocol::TagSet> tags);
  void drop(Claim& claim);

  /// `row` has been submitted. The claim's name has it until it is destroyed.
  void add(const Claim& claim, Row& row);
  /// What the rows of the claim's name say.
  Latest unwritten(const Claim& claim);
  /// The claims that it has not released.
  std::vector<Claim*> held_by(Pid owner);

 private:
  friend class Row;

  void remove(Name& name, Row& row);
  void forget_if_unused(Name& name);

  std::mutex mutex_;
  std::unordered_map<std::string_view, std::unique_ptr<Name>> names_;
  std::set<std::pair<Pid, Claim*>> by_owner_;
};

}  // namespace recant::durable
