#include "catalogue.hpp"

#include <algorithm>
#include <limits>

namespace explorer {

Catalogue::Catalogue(const Scenario& explored, const Setup& chosen) : scenario(explored), setup(chosen) {
  for (std::size_t script = 0; script < scenario.scripts.size(); ++script) {
    const bool runs = scenario.scripts[script].runs_from_start();
    first_actors_.push_back(runs ? child(protocol::nobody, 0, script) : protocol::nobody);
  }
}

protocol::ActorId Catalogue::child(protocol::ActorId parent, std::size_t serial, std::size_t script) {
  const Birth birth{parent, serial, script};
  const auto place = static_cast<std::size_t>(std::ranges::find(births_, birth) - births_.begin());
  if (place == births_.size()) births_.push_back(birth);
  return place + 1;
}

protocol::Tag Catalogue::tag(protocol::CheckpointId id, protocol::Age age) {
  for (const auto& cell : cells_) {
    if (cell->id == id && cell->age.born == age.born) return cell;
  }
  if (cells_.size() == std::numeric_limits<Set>::digits) {
    throw TooManyCheckpoints("the runs of this program take more than 64 checkpoints: " + scenario.text);
  }
  return cells_.emplace_back(std::make_shared<Cell>(id, age, Set{1} << cells_.size()));
}

void Catalogue::show(News news) {
  for (const auto& cell : cells_) {
    const bool final = (news.final & cell->bit) != 0;
    cell->state.store(final ? Cell::State::final : Cell::State::open, std::memory_order_relaxed);
    cell->ended.store((news.ended & cell->bit) != 0, std::memory_order_relaxed);
    cell->rolled_back.store((news.rolled_back & cell->bit) != 0, std::memory_order_relaxed);
  }
}

News Catalogue::shown() const {
  News news;
  for (const auto& cell : cells_) {
    if (cell->is_final()) news.final |= cell->bit;
    if (cell->ended) news.ended |= cell->bit;
    if (cell->rolled_back) news.rolled_back |= cell->bit;
  }
  return news;
}

const Instruction* Catalogue::next_instruction(const Actor& actor) const {
  const std::vector<Instruction>& code = script(actor.self).code;
  return actor.life == Actor::Life::alive && actor.program.next < code.size() ? &code[actor.program.next]
                                                                              : nullptr;
}

std::size_t Catalogue::node_of(protocol::ActorId actor) const {
  if (setup.placement == Placement::one_node) return 0;
  return setup.placement == Placement::two_nodes ? script_number(actor) % 2 : actor - 1;
}

std::string Catalogue::name(protocol::ActorId actor) const {
  const Birth& birth = births_[actor - 1];
  return script(actor).name + (birth.parent == protocol::nobody ? "" : std::to_string(birth.serial));
}

std::string Catalogue::names(Set checkpoints) const {
  std::string list = "{";
  for (const auto& cell : cells_) {
    if ((checkpoints & cell->bit) == 0) continue;
    if (list.size() > 1) list += ' ';
    list += name(cell->id.owner) + "." + std::to_string(cell->id.serial);
  }
  return list + "}";
}

}  // namespace explorer
