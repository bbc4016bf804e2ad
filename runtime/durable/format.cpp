#include "durable/format.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <recant/durable/json.hpp>
#include <system_error>

namespace recant::durable {
namespace {

constexpr std::int64_t application_id = 0x52636e74;  // "Rcnt"
constexpr std::int64_t format_version = 1;

constexpr const char* tables = R"(
CREATE TABLE entries(name TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, checksum INTEGER,
                     PRIMARY KEY(name, key)) WITHOUT ROWID;
CREATE TABLE log(id INTEGER PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL, value TEXT, checksum INTEGER);
CREATE VIEW stored AS SELECT name, key, value FROM (
  SELECT name, key, value, max(id) FROM (
    SELECT name, key, value, 0 AS id FROM entries UNION ALL SELECT name, key, value, id FROM log)
  GROUP BY name, key) WHERE value IS NOT NULL;
)";

// A sync is cheaper once the write-ahead log has stopped growing, so that is kept short.
constexpr const char* settings = R"(
PRAGMA journal_mode = WAL;
PRAGMA wal_autocheckpoint = 400;
PRAGMA journal_size_limit = 16777216;
PRAGMA secure_delete = OFF;
)";

[[noreturn]] void refuse_with_errno() { throw StoreError(std::generic_category().message(errno)); }

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

void check_identity(std::int64_t id, std::int64_t version) {
  if (id != application_id || version < 1) throw StoreError("it is not a Recant store");
  if (version > format_version) {
    throw StoreError("it has format " + std::to_string(version) +
                     ", and this version of Recant reads only format " + std::to_string(format_version));
  }
}

void check_header(int descriptor, const std::string& path) {
  struct stat status{};
  if (fstat(descriptor, &status) != 0) refuse_with_errno();
  if (!S_ISREG(status.st_mode)) throw StoreError("it is not a regular file");
  // A crash while the store was being made leaves a journal, from which SQLite makes the file whole or empty.
  if (status.st_size == 0 || exists(path + "-journal")) return;

  std::array<unsigned char, 100> header{};
  if (pread(descriptor, header.data(), header.size(), 0) < 0) refuse_with_errno();
  const auto word_at = [&](std::size_t offset) {
    std::int64_t word = 0;
    for (std::size_t index = offset; index < offset + 4; ++index) word = word << 8 | header[index];
    return word;
  };
  check_identity(word_at(68), word_at(60));
}

void check_contents(Connection& connection) {
  Statement structure(connection, "PRAGMA quick_check(1)");
  structure.for_each([&] {
    const std::string_view verdict = structure.text(0);
    if (verdict != "ok")
      throw StoreError("it is damaged (" + std::string(verdict.substr(verdict.rfind('\n') + 1)) + ")");
  });
  if (connection.number("SELECT count(*) FROM sqlite_schema WHERE name IN ('entries', 'log')") != 2)
    throw StoreError("it is damaged (a table is missing)");
  Statement rows(connection,
                 "SELECT name, key, value, checksum FROM entries "
                 "UNION ALL SELECT name, key, value, checksum FROM log");
  rows.for_each([&] {
    const auto value = rows.is_null(2) ? std::nullopt : std::optional(rows.text(2));
    if (rows.is_null(3) || rows.number(3) == checksum(rows.text(0), rows.text(1), value)) return;
    throw StoreError("it is damaged (an entry of '" + std::string(rows.text(0)) +
                     "' does not match its checksum)");
  });
}

}  // namespace

/// FNV-1a.
std::int64_t checksum(std::string_view name, std::string_view key, std::optional<std::string_view> value) {
  constexpr std::uint32_t prime = 16777619;
  std::uint32_t hash = 2166136261;
  for (const std::string_view part : {name, key, value.value_or("")}) {
    for (const char byte : part) hash = (hash ^ static_cast<unsigned char>(byte)) * prime;
    hash *= prime;
  }
  return static_cast<std::int32_t>(hash);
}

FileLock::FileLock(const std::string& path)
    : descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)) {
  if (descriptor_ < 0) refuse_with_errno();
  try {
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      if (errno == EWOULDBLOCK) throw StoreError("it is in use by another process");
      refuse_with_errno();
    }
    check_header(descriptor_, path);
  } catch (...) {
    close(descriptor_);
    throw;
  }
}

FileLock::~FileLock() { close(descriptor_); }

Connection open_for_writing(const std::string& path) {
  const bool had_wal = exists(path + "-wal");
  Connection connection(path);
  connection.keep_wal_on_close(had_wal);
  connection.execute("PRAGMA synchronous = FULL");
  if (connection.number("PRAGMA page_count") == 0) {
    connection.execute("BEGIN; PRAGMA application_id = " + std::to_string(application_id) +
                       "; PRAGMA user_version = " + std::to_string(format_version) + ";" + tables + "COMMIT");
  }
  check_identity(connection.number("PRAGMA application_id"), connection.number("PRAGMA user_version"));
  check_contents(connection);
  connection.execute(settings);
  connection.execute("BEGIN IMMEDIATE; COMMIT");  // Fails if the file cannot be written.
  // A process that was killed may have written more than it synced. Nobody may see that before it is safe.
  if (had_wal) connection.execute("PRAGMA wal_checkpoint(PASSIVE)");
  connection.keep_wal_on_close(false);
  return connection;
}

}  // namespace recant::durable
