#include "net/input.hpp"

#include <algorithm>

namespace recant::net {
namespace {

/// An idle connection keeps no more than this.
constexpr std::size_t largest_spare_log = 1024;

}  // namespace

void Input::append(std::string_view bytes) { log_.append(bytes); }

bool Input::is_turn_of(Pid reader, const protocol::TagSet& tags) const {
  if (reads_.empty() || reads_.end()[-1].reader == reader) return true;
  return std::ranges::all_of(reads_.end()[-1].tags,
                             [&](const protocol::Tag& tag) { return tag->is_final() || tags.contains(tag); });
}

Input::ReadId Input::take(std::size_t count, Pid reader, const protocol::TagSet& tags) {
  RECANT_ASSERT(count <= unread().size() && is_turn_of(reader, tags));
  const std::uint64_t begin = cursor_;
  cursor_ += count;
  if (tags.empty()) {
    confirm(last_id_);
    return 0;
  }
  // Reads under the same checkpoints have the same fate.
  const Read* const last = reads_.empty() ? nullptr : &reads_.end()[-1];
  if (last != nullptr && last->reader == reader && std::ranges::equal(last->tags, tags)) return 0;
  reads_.push_back({++last_id_, reader, tags, begin});
  return last_id_;
}

void Input::confirm(ReadId read) {
  const auto end = std::ranges::upper_bound(reads_, read, {}, &Read::id);
  std::for_each(reads_.begin(), end, [](Read& confirmed) { confirmed.tags = {}; });
  if (end != reads_.begin()) reads_.drop_front(static_cast<std::size_t>(end - reads_.begin()));
  drop_final_bytes();
}

void Input::undo(ReadId read) {
  const auto undone = std::ranges::lower_bound(reads_, read, {}, &Read::id);
  if (undone == reads_.end() || undone->id != read) return;  // It has gone with one below it.
  cursor_ = undone->begin;
  reads_.drop_back(static_cast<std::size_t>(reads_.end() - undone));
}

/// Only once they are half of the log, so that each byte is moved once on average.
void Input::drop_final_bytes() {
  const std::size_t count = cursor_ - unfinished_bytes() - start_;
  if (2 * count < log_.size()) return;
  start_ += count;
  log_.erase(0, count);
  if (log_.capacity() > largest_spare_log + 4 * log_.size()) log_.shrink_to_fit();
}

}  // namespace recant::net
