#include "durable/sqlite.hpp"

#include <sqlite3.h>

#include <cerrno>
#include <recant/durable/json.hpp>
#include <system_error>

namespace recant::durable {
namespace {

/// Somebody may be looking at the file with sqlite3.
constexpr int patience_in_milliseconds = 5000;

}  // namespace

Connection::Connection(const std::string& path) : handle_(nullptr, &sqlite3_close) {
  sqlite3* handle = nullptr;
  const int code =
      sqlite3_open_v2(path.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  check(code);
  check(sqlite3_busy_timeout(handle, patience_in_milliseconds));
}

void Connection::execute(const std::string& sql) {
  check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Connection::number(const char* sql) {
  std::int64_t result = 0;
  Statement statement(*this, sql);
  statement.for_each([&] { result = statement.number(0); });
  return result;
}

void Connection::keep_wal_on_close(bool keep) {
  check(sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keep ? 1 : 0, nullptr));
}

void Connection::check(int code) const {
  if (code == SQLITE_OK) return;
  // SQLite forgets the system's error when it rolls a failed commit back.
  const int last_error = errno == EFBIG || errno == EDQUOT || errno == ENOSPC || errno == EIO ? errno : 0;
  std::string cause = sqlite3_errmsg(handle_.get());
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) cause = "it is damaged (" + cause + ")";
  const int error = code == SQLITE_IOERR      ? last_error
                    : code == SQLITE_CANTOPEN ? sqlite3_system_errno(handle_.get())
                                              : 0;
  throw StoreError(error != 0 ? cause + " (" + std::generic_category().message(error) + ")" : cause);
}

Statement::Statement(Connection& connection, const char* sql)
    : connection_(connection), handle_(nullptr, &sqlite3_finalize) {
  sqlite3_stmt* handle = nullptr;
  connection.check(sqlite3_prepare_v2(connection.handle_.get(), sql, -1, &handle, nullptr));
  handle_.reset(handle);
}

std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> Statement::begin_use() {
  return {handle_.get(), &sqlite3_reset};
}

void Statement::bind(int index, std::int64_t number) {
  connection_.check(sqlite3_bind_int64(handle_.get(), index, number));
}

void Statement::bind(int index, std::optional<std::string_view> text) {
  const char* const bytes = !text ? nullptr : text->empty() ? "" : text->data();
  connection_.check(
      sqlite3_bind_text64(handle_.get(), index, bytes, text ? text->size() : 0, SQLITE_STATIC, SQLITE_UTF8));
}

bool Statement::step() {
  errno = 0;
  const int code = sqlite3_step(handle_.get());
  if (code != SQLITE_ROW && code != SQLITE_DONE) connection_.check(code);
  return code == SQLITE_ROW;
}

bool Statement::is_null(int column) const {
  return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL;
}

std::int64_t Statement::number(int column) const { return sqlite3_column_int64(handle_.get(), column); }

std::string_view Statement::text(int column) const {
  const void* const bytes = sqlite3_column_blob(handle_.get(), column);
  return {static_cast<const char*>(bytes),
          static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

}  // namespace recant::durable
