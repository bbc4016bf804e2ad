// SQLite's handles, as objects that close themselves and throw.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace recant::durable {

/// One thread at a time may use it, with its statements. Errors are `StoreError`s that give only the cause.
class Connection {
 public:
  explicit Connection(const std::string& path);

  void execute(const std::string& sql);
  /// The first column of the last row.
  std::int64_t number(const char* sql);
  /// Whether closing leaves SQLite's write-ahead log as it is, or moves it into the file.
  void keep_wal_on_close(bool keep);

 private:
  friend class Statement;

  void check(int code) const;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(Connection& connection, const char* sql);

  /// Begins a use, and calls `visit()` at each row. Text must last until the call returns.
  template <class Visit, class... Arguments>
  void for_each(Visit visit, const Arguments&... arguments) {
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> use = begin_use();
    [[maybe_unused]] int index = 0;
    (bind(++index, arguments), ...);
    while (step()) visit();
  }
  template <class... Arguments>
  void run(const Arguments&... arguments) {
    for_each([] {}, arguments...);
  }

  // The columns of the present row.
  [[nodiscard]] bool is_null(int column) const;
  [[nodiscard]] std::int64_t number(int column) const;
  [[nodiscard]] std::string_view text(int column) const;

 private:
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> begin_use();
  void bind(int index, std::int64_t number);
  void bind(int index, std::optional<std::string_view> text);
  bool step();

  Connection& connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

}  // namespace recant::durable
