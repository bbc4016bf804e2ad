// Format 1 of the store's file, which docs/durable.md describes. Errors are `StoreError`s that give only the
// cause.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "durable/sqlite.hpp"

namespace recant::durable {

// The keys of a map are JSON, which these are not.
inline constexpr std::string_view key_of_type = "type";
inline constexpr std::string_view key_of_value = "value";

/// SQLite does not notice a changed byte inside a value. No value means that the key is erased.
std::int64_t checksum(std::string_view name, std::string_view key, std::optional<std::string_view> value);

/// Keeps other processes from opening the file as a store. It makes the file if that is missing, and refuses
/// one that is no store before SQLite can touch it. It must outlive the connections, since closing any
/// descriptor of a file drops SQLite's locks on it.
class FileLock {
 public:
  explicit FileLock(const std::string& path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  int descriptor_;
};

/// Makes an empty file a store, or checks all of an old one. A file that is refused is left as it was.
Connection open_for_writing(const std::string& path);

}  // namespace recant::durable
