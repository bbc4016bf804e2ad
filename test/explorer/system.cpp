#include "system.hpp"

#include <algorithm>
#include <bit>

namespace explorer {
namespace {

/// Transactions that wait for what never comes give way to each other for ever, so such a run is left here.
constexpr int most_stalls = 4;
constexpr int most_retries = 24;

bool is_probe(const Move& move) {
  return move.kind == Move::Kind::probe ||
         (move.envelope != nullptr &&
          move.envelope->notification.kind == protocol::Notification::Kind::probe);
}

/// The runtime waits longer after each reopening. So in the end it waits until nothing else can move.
bool lingers(const Actor& actor, const Instruction* next) {
  if (!actor.was_reopened || next == nullptr || !next->closes() || next->op == Instruction::Op::rollback)
    return false;
  const protocol::Tag& tag = actor.program.variables[*next->subject];
  return tag && tag->is_isolated() && actor.held != 0 &&
         actor.participant.history().checkpoints().back().tag != tag;
}

Scene scene_of(const World& world) {
  Scene scene{{}, world.isolated, world.savepoints, world.rolled_back};
  for (const Actor* actor : world.actors)
    scene.diaries.push_back(actor != nullptr ? &actor->program.diary : nullptr);
  return scene;
}

std::pair<std::size_t, std::size_t> channel_of(const Envelope* envelope) {
  return {envelope->mail.from, envelope->mail.to};
}

template <class T>
T& grown_to(std::vector<T>& items, std::size_t place) {
  if (place >= items.size()) items.resize(place + 1);
  return items[place];
}

}  // namespace

const Key& World::encode(Key& key) const {
  key.clear().add(rolled_back, printed, actors.size(), under_way.size(), isolated);
  if (isolated != 0) key.add(restarted, savepoints, retries, hasty_probes, stalls, probed);
  for (const Actor* actor : actors) key.add(actor != nullptr ? actor->id + 1 : 0);
  for (const Envelope* envelope : under_way) key.add(envelope->id);
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (nodes[node].cells() != 0)
      key.add(node, nodes[node].final, nodes[node].rolled_back, nodes[node].ended);
  }
  return key;
}

World System::start() {
  World world;
  for (const protocol::ActorId id : catalogue_.first_actors()) {
    if (id == protocol::nobody) continue;
    grown_to(world.actors, id) = catalogue_.actors.intern(newborn(catalogue_, id, catalogue_.first_actors()));
  }
  return world;
}

std::vector<Move> System::moves(const World& world) const {
  std::vector<Move> moves;
  if (world.stalls > most_stalls) return moves;
  moves.reserve(2 * world.actors.size() + world.under_way.size());
  for (const Actor* actor : world.actors) {
    if (actor != nullptr) add_own_moves(world, *actor, moves);
  }
  for (std::size_t place = 0; place < world.under_way.size(); ++place) {
    Envelope* const envelope = world.under_way[place];
    if (can_arrive(world, place)) moves.push_back({Move::Kind::take, envelope->mail.to, envelope});
  }
  if (world.isolated != 0) add_patient_moves(world, moves);
  return moves;
}

void System::add_patient_moves(const World& world, std::vector<Move>& moves) const {
  const bool at_rest = moves.empty();
  if (!at_rest && world.hasty_probes == catalogue_.setup.hasty_probes) return;
  for (const Actor* actor : world.actors) {
    if (actor == nullptr || actor->must_conclude) continue;
    if (at_rest && lingers(*actor, catalogue_.next_instruction(*actor)))
      moves.push_back({Move::Kind::run, actor->self});
    if (actor->participant.conflict_to_probe() == nullptr || catalogue_.setup.neglect == Neglect::probing)
      continue;
    if ((world.probed >> actor->self & 1) == 0)
      moves.push_back({.kind = Move::Kind::probe, .actor = actor->self, .is_hasty = !at_rest});
  }
}

void System::add_own_moves(const World& world, const Actor& actor, std::vector<Move>& moves) const {
  using Op = Instruction::Op;
  if (actor.must_conclude) return moves.push_back({Move::Kind::conclude, actor.self});
  if (actor.participant.has_news() && catalogue_.setup.neglect != Neglect::telling) {
    moves.push_back({Move::Kind::tell, actor.self});
  }
  const Instruction* const next = catalogue_.next_instruction(actor);
  const bool blocked = actor.participant.is_blocked() && catalogue_.setup.neglect != Neglect::blocking;
  const bool may_choose = std::popcount(world.rolled_back & ~world.restarted) < catalogue_.setup.rollbacks;
  if (may_choose && find_deadline(catalogue_, actor)) moves.push_back({Move::Kind::time_out, actor.self});
  if (blocked || !can_run(catalogue_, actor)) return;
  const bool has_choice =
      may_choose && (next->op == Op::either || next->op == Op::retry || next->op == Op::fail);
  if (next->op == Op::rollback || has_choice) moves.push_back({Move::Kind::roll_back, actor.self});
  if (next->op != Op::rollback && !lingers(actor, next)) moves.push_back({Move::Kind::run, actor.self});
}

bool System::can_arrive(const World& world, std::size_t place) const {
  const Envelope* const envelope = world.under_way[place];
  const Neglect neglect = catalogue_.setup.neglect;
  const bool notifies = envelope->kind == Envelope::Kind::notification;
  if (place > 0 && channel_of(world.under_way[place - 1]) == channel_of(envelope)) {
    const bool follows_message = world.under_way[place - 1]->kind == Envelope::Kind::message;
    if (!(neglect == Neglect::order_of_channels && notifies && follows_message)) return false;
  }
  // A node keeps what overtakes a spawn until the actor exists.
  const Actor* const receiver = world.actor(envelope->mail.to);
  if (receiver == nullptr) return envelope->kind == Envelope::Kind::spawn;
  return !(neglect == Neglect::rolls_while_blocked && notifies && receiver->participant.is_blocked() &&
           envelope->notification.kind == protocol::Notification::Kind::roll);
}

const Outcome& System::outcome_of(const Actor* actor, const Move& move, News news) {
  const Envelope* const envelope = move.envelope;
  news = news.about((actor != nullptr ? actor->cells : 0) | (envelope != nullptr ? envelope->cells : 0));
  key_.clear().add(actor != nullptr ? actor->id + 1 : 0, move.kind, envelope != nullptr ? envelope->id : 0,
                   news.final, news.rolled_back, news.ended);
  const Index::Entry entry = performed_.insert(key_);
  Outcome& outcome = entry.is_new ? outcomes_.emplace_back() : outcomes_[entry.number];
  if (entry.is_new) {
    outcome = perform(
        catalogue_, actor != nullptr ? *actor : newborn(catalogue_, move.actor, envelope->known), move, news);
  }
  return outcome;
}

const Outcome& System::apply(World& world, const Move& move) {
  const std::size_t node = catalogue_.node_of(move.actor);
  const Outcome& outcome = outcome_of(world.actor(move.actor), move, grown_to(world.nodes, node));
  if (catalogue_.scenario.isolates) judge_isolation(world, move, outcome);
  grown_to(world.actors, move.actor) = outcome.actor;
  if (move.envelope != nullptr) world.under_way.erase(std::ranges::find(world.under_way, move.envelope));
  for (Envelope* const envelope : outcome.posted) {
    world.under_way.insert(std::ranges::upper_bound(world.under_way, channel_of(envelope), {}, channel_of),
                           envelope);
  }
  world.nodes[node].final |= outcome.learned.final;
  world.nodes[node].rolled_back |= outcome.learned.rolled_back;
  world.nodes[node].ended |= outcome.learned.ended;
  world.rolled_back |= outcome.rolled_back | outcome.restarted;
  world.printed |= outcome.printed;
  update_node(world, node);
  require((outcome.undone_by & ~world.rolled_back) == 0, "excess: work is undone that no rollback caused");
  require((world.printed & world.rolled_back) == 0, "output: a line has appeared whose work is rolled back");
  return outcome;
}

/// `world` is as it was before the move.
void System::judge_isolation(World& world, const Move& move, const Outcome& outcome) const {
  if (outcome.receipt) judge_receipt(scene_of(world), *outcome.receipt, catalogue_.setup.is_tame);
  if (outcome.ending) judge_ending(scene_of(world), *outcome.ending);
  if (outcome.declared != 0 && (outcome.actor->program.diary.past & scene_of(world).open()) != 0)
    world.savepoints |= outcome.declared;
  world.isolated |= outcome.declared;
  world.restarted |= outcome.restarted;
  world.retries += outcome.has_retried ? 1 : 0;

  if (move.is_hasty) {
    ++world.hasty_probes;
  } else if (move.kind == Move::Kind::probe) {
    world.probed |= std::uint64_t{1} << move.actor;
  }
  if (!is_probe(move) && move.kind != Move::Kind::conclude) world.probed = 0;
  if (is_probe(move) && outcome.restarted != 0) {
    ++world.stalls;
    world.probed = 0;
  }
  require(world.retries <= most_retries && (world.stalls <= most_stalls || !catalogue_.setup.must_end),
          "livelock: transactions start again and again");
}

/// Prints each line as soon as the node knows its tags to be final, then forgets the cells that nothing
/// needs.
void System::update_node(World& world, std::size_t node) const {
  News& news = world.nodes[node];
  Set needed = 0;
  for (const Actor* actor : world.actors) {
    if (actor == nullptr || catalogue_.node_of(actor->self) != node) continue;
    needed |= actor->cells;
    for (const Output* output : actor->outputs) {
      if ((output->tags & actor->held & ~news.final) == 0) world.printed |= output->past;
    }
  }
  if ((news.cells() & ~needed) == 0) return;
  for (const Envelope* envelope : world.under_way) {
    const auto [from, to] = channel_of(envelope);
    if (catalogue_.node_of(from) == node && catalogue_.node_of(to) == node) needed |= envelope->cells;
  }
  news = news.about(needed);
}

void System::judge_rest(const World& world) {
  if (world.stalls > most_stalls) return;
  std::vector<Witness> witnesses;
  for (const Actor* actor : world.actors) {
    if (actor == nullptr) continue;
    const std::size_t node = catalogue_.node_of(actor->self);
    const News news = node < world.nodes.size() ? world.nodes[node] : News();
    Set unresolved = actor->held;
    for (const Envelope* message : actor->messages) unresolved |= message->cells & ~news.final;
    witnesses.push_back({catalogue_.name(actor->self), actor->self, &actor->program.diary, unread_of(*actor),
                         actor->life == Actor::Life::gone, actor->participant.is_blocked(), unresolved});
    if (actor->held == 0) continue;
    for (const bool keep : {false, true}) abandon(catalogue_, *actor, keep, news);
  }
  explorer::judge_rest(witnesses, world.rolled_back);
  require(world.under_way.empty(), "deadlock: an envelope never arrives");
  for (const Actor* actor : world.actors) {
    if (actor == nullptr) continue;
    std::vector<Receipt> wanted;
    for (const std::size_t place : wanted_by(catalogue_, *actor)) wanted.push_back(receipt_of(*actor, place));
    if (!wanted.empty()) judge_kept_out(scene_of(world), wanted, catalogue_.setup.is_tame);
  }
}

}  // namespace explorer
