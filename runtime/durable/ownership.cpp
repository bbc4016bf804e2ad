// Taking a name, changing it and releasing it, as steps that a rollback undoes.
#include "durable/ownership.hpp"

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "durable/durable.hpp"
#include "durable/errors.hpp"
#include "effects/storing.hpp"

namespace recant::durable {

using namespace runtime;

namespace {

/// Past this the disk has fallen behind, and an actor that makes a change waits for it.
constexpr std::size_t most_backlog_bytes = std::size_t{8} << 20;
/// Well within what SQLite takes.
constexpr std::size_t most_row_bytes = std::size_t{512} << 20;

class Taking final : public UndoRecord {
 public:
  explicit Taking(Claim& claim) : claim_(claim) {}
  void undo() override { claim_.name.names.drop(claim_); }

 private:
  Claim& claim_;
};

class Release final : public UndoRecord {
 public:
  explicit Release(Claim& claim) : claim_(claim) {}
  void confirm() override { claim_.name.names.drop(claim_); }
  void undo() override { claim_.name.names.set_released(claim_, std::nullopt); }

 private:
  Claim& claim_;
};

void release(Actor& actor, Claim& claim) {
  if (actor.is_final()) return claim.name.names.drop(claim);
  or_exit([&] {
    claim.name.names.set_released(claim, actor.recovery().tags());
    actor.recovery().record(std::make_unique<Release>(claim));
  });
}

/// A leak or a fault keeps destructors from running.
void release_all(Actor& actor) {
  for (Claim* const claim : Opened::of_process().names.held_by(actor.pid)) release(actor, *claim);
}

Actor& acting(Site site, const char* call) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code() || actor->code == Code::selection)
    refuse_call(actor, site, call);
  return *actor;
}

void trace_change(Actor& actor, const Claim& claim, const Savable* key, const Savable* value, Site site) {
  std::string text = claim.name.text;
  if (value == nullptr) {
    text.append(" without ").append(to_json(*key));
  } else {
    text.append(key != nullptr ? '[' + to_json(*key) + ']' : "").append(" = ").append(to_json(*value));
  }
  actor.node->observer()->changed(actor.pid, text, site);
}

std::string stored_key(const Claim& claim, const Savable* key) {
  if (key == nullptr) return std::string(key_of_value);
  std::string text = to_json(*key);
  const auto stored = claim.stored_keys.find(text);
  if (stored != claim.stored_keys.end()) text = stored->second;
  return text;
}

}  // namespace

std::string to_json(const Savable& savable) {
  std::string json;
  Writer out(json);
  savable.save(out, savable.value);
  return json;
}

void submit_row(Actor& actor, Claim& claim, std::string key, std::optional<std::string> value) {
  const auto row = std::make_shared<Row>(claim.name);
  row->key = std::move(key);
  row->value = std::move(value);
  if (row->key != key_of_type) row->kinds = claim.kinds;
  if (row->bytes() > most_row_bytes) throw StoreError("it takes more than 512 MiB");
  or_exit([&] { actor.node->outbox().submit(&actor, row); });
  claim.name.names.add(claim, *row);
}

Ownership::Ownership(std::string_view name, Site site) {
  Actor& actor = acting(site, "the constructor of a Durable or a DurableMap");
  Attempt{site, "take the name", name}.as_process(actor, [&] {
    Opened& opened = Opened::of_process();
    if (!opened.is_open) throw StoreError("no store is open; call open_store(path) before run");
    if (actor.is_final()) {
      claim_ = &opened.names.take(name, actor.pid, site, {});
    } else {
      claim_ = &opened.names.take(name, actor.pid, site, actor.recovery().tags());
      or_exit([&] { actor.recovery().record(std::make_unique<Taking>(*claim_)); });
    }
  });
  if (std::exchange(actor.state.release_names, &release_all) == nullptr) actor.state.tenure = ++actor.serial;
  owner_ = {actor.pid, actor.state.tenure};
}

Ownership::~Ownership() {
  // If a pointer has led another actor here, the owner's end releases the name.
  Actor* const actor = running_actor();
  if (claim_ == nullptr || actor == nullptr || owner_ != Owner{actor->pid, actor->state.tenure}) return;
  const ProcessCode process(actor);
  release(*actor, *claim_);
}

bool Ownership::stores() { return opened_store() != nullptr; }

void Ownership::change(const Savable* key, const Savable* value, Site site) {
  Actor& actor = acting(site, "a change to a Durable or a DurableMap");
  if (claim_ == nullptr || owner_ != Owner{actor.pid, actor.state.tenure}) [[unlikely]] {
    fail(site,
         claim_ == nullptr
             ? "this Durable or DurableMap has been moved from"
             : "only the actor that made a Durable or a DurableMap may change it, until it ends or restarts");
  }
  Node& node = *actor.node;
  if (node.outbox().store() == nullptr && node.observer() == nullptr) return;
  Attempt{site, "store", claim_->name.text}.as_process(actor, [&] {
    if (node.outbox().backlog() > most_backlog_bytes) flush_store(actor);
    if (node.observer() != nullptr) trace_change(actor, *claim_, key, value, site);
    if (node.outbox().store() == nullptr) return;
    submit_row(actor, *claim_, stored_key(*claim_, key),
               value != nullptr ? std::optional(to_json(*value)) : std::nullopt);
  });
}

}  // namespace recant::durable
