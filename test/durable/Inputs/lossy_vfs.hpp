// Stands between SQLite and the disk, so that killing the process does what a power cut does: of the writes
// that have not been synced, only some arrive.
#pragma once

#include <sqlite3.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <map>
#include <mutex>
#include <random>
#include <string>
#include <vector>

namespace lossy {

struct Options {
  unsigned seed = 1;
  long die_after = -1;      // So many writes and syncs.
  long room = -1;           // The disk is full after so many writes.
  long good_syncs = -1;     // The others fail.
  bool skips_sync = false;  // A mutant: nothing is ever made safe.
};

struct Write {
  sqlite3_int64 offset;
  std::string bytes;  // None: a truncation.
};

struct Cached {
  std::string contents;
  std::vector<Write> unsynced;
};

struct Disk {
  Options options;
  std::mt19937 random{options.seed};
  std::mutex mutex = {};
  std::map<std::string, Cached> cache = {};
  std::map<sqlite3_file*, Cached*> open = {};
  std::map<const sqlite3_io_methods*, sqlite3_io_methods> wrapped = {};
  std::map<sqlite3_file*, const sqlite3_io_methods*> real = {};
  sqlite3_vfs* below = sqlite3_vfs_find(nullptr);
  sqlite3_vfs vfs = *below;

  void tick() {
    if (options.die_after-- == 0) kill(getpid(), SIGKILL);
  }
  void apply(sqlite3_file* file, const Write& write) {
    write.bytes.empty() ? real[file]->xTruncate(file, write.offset)
                        : real[file]->xWrite(file, write.bytes.data(), write.bytes.size(), write.offset);
  }
};

inline Disk* disk;

inline int read(sqlite3_file* file, void* out, int size, sqlite3_int64 offset) {
  const std::scoped_lock lock(disk->mutex);
  const std::string& contents = disk->open[file]->contents;
  std::memset(out, 0, size);
  if (offset < std::ssize(contents)) contents.copy(static_cast<char*>(out), size, offset);
  return offset + size <= std::ssize(contents) ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

inline int write(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
  const std::scoped_lock lock(disk->mutex);
  disk->tick();
  if (disk->options.room == 0) return SQLITE_FULL;
  --disk->options.room;
  Cached& cached = *disk->open[file];
  if (offset + size > std::ssize(cached.contents)) cached.contents.resize(offset + size);
  std::memcpy(&cached.contents[offset], bytes, size);
  cached.unsynced.push_back({offset, std::string(static_cast<const char*>(bytes), size)});
  if (!disk->options.skips_sync && disk->random() % 4 == 0) disk->apply(file, cached.unsynced.back());
  return SQLITE_OK;
}

inline int truncate(sqlite3_file* file, sqlite3_int64 size) {
  const std::scoped_lock lock(disk->mutex);
  disk->open[file]->contents.resize(size);
  disk->open[file]->unsynced.push_back({size, ""});
  return SQLITE_OK;
}

inline int sync(sqlite3_file* file, int) {
  usleep(100);
  const std::scoped_lock lock(disk->mutex);
  disk->tick();
  if (disk->options.good_syncs == 0) return SQLITE_IOERR_FSYNC;
  --disk->options.good_syncs;
  for (const Write& write : std::exchange(disk->open[file]->unsynced, {})) {
    if (!disk->options.skips_sync) disk->apply(file, write);
  }
  return SQLITE_OK;
}

inline int size_of(sqlite3_file* file, sqlite3_int64* size) {
  const std::scoped_lock lock(disk->mutex);
  *size = std::ssize(disk->open[file]->contents);
  return SQLITE_OK;
}

inline int open(sqlite3_vfs*, const char* path, sqlite3_file* file, int flags, int* granted) {
  const int code = disk->below->xOpen(disk->below, path, file, flags, granted);
  if (code != SQLITE_OK || path == nullptr) return code;
  const std::scoped_lock lock(disk->mutex);
  const auto [entry, is_new] = disk->cache.try_emplace(path);
  if (sqlite3_int64 size = 0; is_new && file->pMethods->xFileSize(file, &size) == SQLITE_OK && size > 0) {
    entry->second.contents.resize(size);
    file->pMethods->xRead(file, entry->second.contents.data(), size, 0);
  }
  disk->open[file] = &entry->second;
  disk->real[file] = file->pMethods;
  sqlite3_io_methods& methods = disk->wrapped[file->pMethods] = *file->pMethods;
  methods.xRead = read;
  methods.xWrite = write;
  methods.xTruncate = truncate;
  methods.xSync = sync;
  methods.xFileSize = size_of;
  file->pMethods = &methods;
  return SQLITE_OK;
}

inline int remove(sqlite3_vfs*, const char* path, int syncs_folder) {
  const std::scoped_lock lock(disk->mutex);
  disk->tick();
  disk->cache[path] = {};
  return disk->below->xDelete(disk->below, path, syncs_folder);
}

inline void install(Options options) {
  disk = new Disk{options};
  disk->vfs.zName = "lossy";
  disk->vfs.xOpen = open;
  disk->vfs.xDelete = remove;
  sqlite3_vfs_register(&disk->vfs, 1);
}

}  // namespace lossy
