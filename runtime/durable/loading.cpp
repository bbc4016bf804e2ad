// Making a value runs the user's constructors, where the actor may suspend or be rolled back. So the text of
// all entries is first copied into the actor's own memory.
#include "actor/actor.hpp"
#include "durable/durable.hpp"
#include "durable/errors.hpp"
#include "durable/ownership.hpp"

namespace recant::durable {

using namespace runtime;

namespace {

/// Returns the type to store, or nothing if `stored` will do.
std::string reconcile(Claim& claim, const Schema& schema, std::string_view stored) {
  Kinds present = kinds_of(schema);
  std::string json = to_json(present);
  if (stored.empty()) return json;
  if (stored == json) return {};
  Kinds all = kinds_from_json(stored);
  const std::size_t stored_paths = all.size();
  add_new_paths(all, present);
  if (all.size() > present.size()) claim.kinds = std::make_shared<const Kinds>(std::move(present));
  return all.size() > stored_paths ? to_json(all) : std::string();
}

}  // namespace

Loading::Loading(Ownership& ownership, const Schema& schema, Site site)
    : claim_(*ownership.claim_), site_(site) {
  Actor& actor = *running_actor();
  Attempt{site_, "load", claim_.name.text}.as_process(actor, [&] {
    Opened& opened = Opened::of_process();
    std::string entries;
    std::string stored_type;
    opened.disk->file().read(claim_.name.text, opened.names.unwritten(claim_),
                             [&](std::string_view key, std::string_view value) {
                               if (key == key_of_type) {
                                 stored_type = value;
                               } else {
                                 entries.append(key).append(1, '\0').append(value).append(1, '\0');
                               }
                             });
    const std::string new_type = reconcile(claim_, schema, stored_type);
    const ActorCode own_memory(actor, Code::selection);
    entries_ = entries;
    new_type_ = new_type;
  });
}

bool Loading::next() {
  if (position_ == entries_.size()) return false;
  for (std::string_view* const part : {&key_, &value_}) {
    *part = entries_.c_str() + position_;
    position_ = std::min(position_ + part->size() + 1, entries_.size());
  }
  return true;
}

void Loading::note_key(const Savable& key) {
  Attempt{site_, "load", claim_.name.text}.as_process(*running_actor(), [&] {
    if (std::string text = to_json(key); text != key_) claim_.stored_keys.emplace(std::move(text), key_);
  });
}

void Loading::finish() {
  if (new_type_.empty()) return;
  Actor& actor = *running_actor();
  Attempt{site_, "store", claim_.name.text}.as_process(
      actor, [&] { submit_row(actor, claim_, std::string(key_of_type), new_type_); });
}

void Loading::refuse_twin() const { refuse("another key is now equal to it"); }

void Loading::refuse(std::string_view problem) const {
  const std::string place = key_ != key_of_value ? "at the key " + std::string(key_) + ", " : "";
  Attempt{site_, "load", claim_.name.text}.refuse(place + std::string(problem));
}

}  // namespace recant::durable
