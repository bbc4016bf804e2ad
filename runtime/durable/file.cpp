#include "durable/file.hpp"

#include <algorithm>
#include <vector>

#include "durable/gone_fields.hpp"

namespace recant::durable {
namespace {

constexpr std::size_t mebibyte = 1 << 20;
constexpr std::size_t bytes_of_a_row = 200;

/// A fold may rewrite every page. If the log may grow as large as the rest, that costs each change the same
/// in a store of any size. The cap bounds the memory that the log takes.
std::size_t room_for_log(Connection& connection) {
  const std::int64_t pages =
      connection.number("PRAGMA page_count") - connection.number("PRAGMA freelist_count");
  const auto bytes = static_cast<std::size_t>(pages * connection.number("PRAGMA page_size"));
  return std::clamp(bytes, 8 * mebibyte, 256 * mebibyte);
}

std::size_t weight(std::string_view name, std::string_view key, const std::optional<std::string>& value) {
  return bytes_of_a_row + name.size() + key.size() + (value ? value->size() : 0);
}

}  // namespace

File::File(const std::string& path) : lock_(path), writer_(open_for_writing(path)), reader_(path) {
  most_log_bytes_ = room_for_log(writer_);
  Statement rows(writer_, "SELECT name, key, value FROM log ORDER BY id");
  rows.for_each([&] {
    auto& value = log_[std::string(rows.text(0))][std::string(rows.text(1))].value;
    value = rows.is_null(2) ? std::nullopt : std::optional<std::string>(rows.text(2));
    log_bytes_ += weight(rows.text(0), rows.text(1), value);
  });
}

std::optional<std::string> File::value_to_store(const Row& row) {
  if (!row.value || !row.kinds) return row.value;
  std::optional<std::string> old;
  const auto keys = log_.find(row.name());
  if (keys != log_.end() && keys->second.contains(row.key)) {
    old = keys->second[row.key].value;
  } else {
    find_.for_each([&] { old = find_.text(0); }, row.name(), row.key);
  }
  return old ? keep_gone_fields(*row.kinds, *old, *row.value) : row.value;
}

void File::write(std::span<const Row* const> rows) {
  // Of the changes to one key, only the last is written.
  std::vector<std::pair<const Row*, Logged*>> changed;
  for (const Row* const row : rows) {
    std::optional<std::string> value = value_to_store(*row);
    const std::scoped_lock lock(log_mutex_);
    Logged& logged = log_[row->name()][row->key];
    logged.value = std::move(value);
    if (!std::exchange(logged.is_in_batch, true)) changed.emplace_back(row, &logged);
  }
  for (const auto& [row, logged] : changed) {
    logged->is_in_batch = false;
    log_bytes_ += weight(row->name(), row->key, logged->value);
  }
  has_written_ = true;
  if (log_bytes_ > most_log_bytes_) return fold();
  begin_.run();
  for (const auto& [row, logged] : changed)
    append_.run(row->name(), row->key, logged->value, checksum(row->name(), row->key, logged->value));
  commit_.run();
}

void File::fold() {
  if (!has_written_ || log_.empty()) return;
  begin_.run();
  for (const auto& [name, keys] : log_) {
    // In the table's order, so that each page is written once.
    std::vector<const Log::mapped_type::value_type*> sorted;
    sorted.reserve(keys.size());
    for (const auto& entry : keys) sorted.push_back(&entry);
    std::ranges::sort(sorted, [](const auto* left, const auto* right) { return left->first < right->first; });
    for (const auto* const entry : sorted) {
      const auto& [key, logged] = *entry;
      logged.value ? replace_.run(name, key, logged.value, checksum(name, key, logged.value))
                   : erase_.run(name, key);
    }
  }
  writer_.execute("DELETE FROM log");
  most_log_bytes_ = room_for_log(writer_);
  commit_.run();
  log_bytes_ = 0;
  Log folded;
  const std::scoped_lock lock(log_mutex_);
  folded.swap(log_);
}

/// A change moves from the caller's `newer` to the log, and on to `entries`. Looking in the same order cannot
/// miss it.
void File::read(std::string_view name, Latest newer,
                const std::function<void(std::string_view, std::string_view)>& visit) {
  if (const std::scoped_lock lock(log_mutex_); log_.contains(name)) {
    for (const auto& [key, logged] : log_.find(name)->second) newer.try_emplace(key, logged.value);
  }
  const std::scoped_lock lock(reader_mutex_);
  select_.for_each(
      [&] {
        const std::string_view key = select_.text(0);
        if (!newer.contains(key)) visit(key, select_.text(1));
      },
      name);
  for (const auto& [key, value] : newer) {
    if (value) visit(key, *value);
  }
}

}  // namespace recant::durable
