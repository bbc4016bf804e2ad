#include "protocol/history.hpp"

#include <algorithm>
#include <limits>

namespace recant::protocol {
namespace {

template <class T>
std::span<const Step<T>> since(const FlatQueue<Step<T>>& steps, Epoch epoch) {
  return {std::ranges::lower_bound(steps, epoch, {}, &Step<T>::epoch), steps.end()};
}

template <class T, class Dispose>
void drop_before(FlatQueue<Step<T>>& steps, Epoch epoch, Dispose dispose) {
  std::size_t count = 0;
  for (; count < steps.size() && steps[count].epoch < epoch; ++count) dispose(steps[count].what);
  if (count > 0) steps.drop_front(count);
}

}  // namespace

std::vector<const Cell*> History::sorted_cells() const {
  std::vector<const Cell*> cells;
  cells.reserve(checkpoints_.size());
  for (const Checkpoint& checkpoint : checkpoints_) cells.push_back(checkpoint.tag.get());
  std::ranges::sort(cells);
  return cells;
}

const TagSet& History::tags() {
  if (tags_.empty() && !empty()) {
    tags_ = TagSet(checkpoints_, [](const Checkpoint& checkpoint) { return checkpoint.tag; });
  }
  return tags_;
}

Checkpoint& History::add(Tag tag, Image* image, bool own) {
  RECANT_ASSERT(image != nullptr || !own);
  isolated_ += tag->is_isolated() ? 1 : 0;
  tags_ = {};
  return checkpoints_.emplace_back(std::move(tag), now_, image, own);
}

void History::record_sent(ActorId to) {
  const bool repeated = !sent_.empty() && sent_.end()[-1].what == to && sent_.end()[-1].epoch == now_;
  if (!repeated) sent_.push_back({now_, to});
}

void History::dependents_since(Epoch epoch, std::vector<ActorId>& actors) const {
  actors.clear();
  for (const auto& step : since(sent_, epoch)) actors.push_back(step.what);
  if (actors.size() < 2) return;
  std::ranges::sort(actors);
  actors.erase(std::unique(actors.begin(), actors.end()), actors.end());
}

std::size_t History::received_since(Epoch epoch) const { return since(received_, epoch).size(); }

void History::remove(std::size_t index, Host& host) {
  const Epoch epoch = checkpoints_[index].epoch;
  Image* const image = checkpoints_[index].image;
  isolated_ -= checkpoints_[index].tag->is_isolated() ? 1 : 0;
  const auto next = checkpoints_.erase(checkpoints_.begin() + static_cast<std::ptrdiff_t>(index));
  tags_ = {};
  const bool shared = (next != checkpoints_.end() && next->epoch == epoch) ||
                      (next != checkpoints_.begin() && next[-1].epoch == epoch);
  if (image != nullptr && !shared) host.discard(*image);
  if (index == 0) drop_final_steps(host);
}

void History::drop_final_steps(Host& host) {
  const Epoch oldest = empty() ? std::numeric_limits<Epoch>::max() : checkpoints_.front().epoch;
  drop_before(sent_, oldest, [](ActorId) {});
  drop_before(received_, oldest, [&](Arrival arrival) { host.discard(*arrival.message); });
  drop_before(undo_records_, oldest, [&](UndoRecord* undo_record) { host.confirm(*undo_record); });
}

void History::rewind(std::size_t index, Host& host) {
  const Tag cause = checkpoints_[index].tag;
  const Epoch epoch = checkpoints_[index].epoch;
  host.restore(checkpoints_[index].image, cause);

  std::erase_if(checkpoints_, [&](const Checkpoint& checkpoint) { return checkpoint.epoch >= epoch; });
  tags_ = {};
  isolated_ = 0;
  for (Checkpoint& checkpoint : checkpoints_) {
    isolated_ += checkpoint.tag->is_isolated() ? 1 : 0;
    if (checkpoint.committed >= epoch) checkpoint.committed.reset();
  }

  sent_.drop_back(since(sent_, epoch).size());
  put_back_since(epoch, cause, host);
  const auto undone = since(undo_records_, epoch);
  for (auto step = undone.rbegin(); step != undone.rend(); ++step) host.undo(*step->what);
  undo_records_.drop_back(undone.size());
}

void History::put_back_since(Epoch epoch, const Tag& cause, Host& host) {
  const auto undone = since(received_, epoch);
  std::vector<Arrival> standing;
  for (const auto& step : undone) {
    Message& message = *step.what.message;
    if (message.tags.contains(cause)) {
      host.discard(message);
    } else {
      host.was_put_back(message, cause);
      if (standing.empty()) standing.reserve(undone.size());
      standing.push_back(step.what);
    }
  }
  received_.drop_back(undone.size());
  if (!standing.empty()) host.mailbox().put_back(standing);
}

}  // namespace recant::protocol
