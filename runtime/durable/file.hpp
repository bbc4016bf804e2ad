#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "durable/format.hpp"
#include "durable/names.hpp"
#include "durable/sqlite.hpp"

namespace recant::durable {

/// The store's file. A batch is appended to the table `log`, which touches few pages however large the store
/// is. Now and then the log is *folded* into the table `entries`. Errors are `StoreError`s that give only the
/// cause.
class File {
 public:
  explicit File(const std::string& path);

  /// Stores all of the rows or none, and returns when they are on disk. One thread at a time may call this or
  /// `fold`, and none after an error.
  void write(std::span<const Row* const> rows);
  /// Empties the log, unless nothing has been written.
  void fold();

  /// Calls `visit` with each key and value of a name. Those of `newer` take the place of the stored ones. Any
  /// thread may call it, and it does not wait for the disk.
  void read(std::string_view name, Latest newer,
            const std::function<void(std::string_view, std::string_view)>& visit);

 private:
  struct Logged {
    std::optional<std::string> value;
    bool is_in_batch = false;
  };
  using Log = std::map<std::string, std::unordered_map<std::string, Logged>, std::less<>>;

  std::optional<std::string> value_to_store(const Row& row);

  FileLock lock_;
  Connection writer_;
  Statement begin_{writer_, "BEGIN IMMEDIATE"};
  Statement commit_{writer_, "COMMIT"};
  Statement append_{writer_, "INSERT INTO log(name, key, value, checksum) VALUES(?, ?, ?, ?)"};
  Statement replace_{writer_, "REPLACE INTO entries VALUES(?, ?, ?, ?)"};
  Statement erase_{writer_, "DELETE FROM entries WHERE name = ? AND key = ?"};
  Statement find_{writer_, "SELECT value FROM entries WHERE name = ? AND key = ?"};
  std::size_t log_bytes_ = 0;
  std::size_t most_log_bytes_ = 0;
  bool has_written_ = false;

  std::mutex log_mutex_;  ///< The thread that writes needs it only to change `log_`.
  Log log_;               ///< The newest value of each key in the log.

  std::mutex reader_mutex_;
  Connection reader_;
  Statement select_{reader_, "SELECT key, value FROM entries WHERE name = ?"};
};

}  // namespace recant::durable
