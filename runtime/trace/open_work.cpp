#include "trace/open_work.hpp"

#include <algorithm>

namespace recant::trace {

Work Work::of(const Event& event) {
  const auto one_if = [&](Kind kind) -> std::uint64_t { return event.kind == kind ? 1 : 0; };
  Work work{.sends = one_if(Kind::send), .receives = one_if(Kind::receive), .spawns = one_if(Kind::spawn)};
  if (event.kind == Kind::print && !event.text.empty()) {
    work.lines = 1 + std::count(event.text.begin(), event.text.end() - 1, '\n');
  }
  return work;
}

Work& Work::operator+=(const Work& more) {
  sends += more.sends;
  receives += more.receives;
  spawns += more.spawns;
  lines += more.lines;
  return *this;
}

Work Work::operator-(const Work& earlier) const {
  return {sends - earlier.sends, receives - earlier.receives, spawns - earlier.spawns, lines - earlier.lines};
}

Work OpenWork::take(const Event& event) {
  if (event.kind == Kind::check || event.kind == Kind::forced) actors_[event.actor].hold(event);
  const auto found = actors_.find(event.actor);
  if (found == actors_.end()) return {};

  Actor& actor = found->second;
  actor.done += Work::of(event);
  if (event.kind == Kind::spawn) {
    for (const Mark& mark : actor.marks) actors_[event.peer].inheritance.push_back(mark.checkpoint);
  }
  if (event.kind == Kind::final) actor.release(event.checkpoint);
  const Work undone = event.kind == Kind::roll ? actor.roll(event.checkpoint) : Work{};
  if (actor.marks.empty()) actors_.erase(event.actor);
  return undone;
}

std::uint64_t OpenWork::history_of(Pid actor) const {
  const auto found = actors_.find(actor);
  if (found == actors_.end() || found->second.marks.empty()) return 0;
  const auto& marks = found->second.marks;
  return marks.size() + (found->second.done - marks.front().done).entries();
}

void OpenWork::Actor::hold(const Event& event) {
  const auto is_this = [&](CheckpointId each) { return same(each, event.checkpoint); };
  const bool inherited = std::any_of(inheritance.begin(), inheritance.end(), is_this);
  const Origin origin = event.kind == Kind::check ? Origin::own : inherited ? Origin::spawn : Origin::receive;
  marks.push_back({event.checkpoint, done, origin});
}

void OpenWork::Actor::release(CheckpointId checkpoint) {
  const auto mark = std::find_if(marks.begin(), marks.end(),
                                 [&](const Mark& each) { return same(each.checkpoint, checkpoint); });
  if (mark != marks.end()) marks.erase(mark);
}

Work OpenWork::Actor::roll(CheckpointId checkpoint) {
  const auto found = std::find_if(marks.rbegin(), marks.rend(),
                                  [&](const Mark& each) { return same(each.checkpoint, checkpoint); });
  if (found == marks.rend()) return {};
  const Mark target = *found;
  marks.erase(std::prev(found.base()), marks.end());

  // The checkpoints that one receive or one spawn forced go together.
  const auto goes_too = [&](const Mark& mark) {
    return mark.origin != Origin::own && mark.origin == target.origin &&
           mark.done.entries() == target.done.entries();
  };
  while (!marks.empty() && goes_too(marks.back())) marks.pop_back();
  const Work undone = done - target.done;
  done = target.done;
  return undone;
}

}  // namespace recant::trace
