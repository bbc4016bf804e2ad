#pragma once

#include <sys/types.h>

#include <string>

namespace recant::trace {

/// A JSON array on disk that is whole after every append, so that no crash can cut it short: each append is
/// one system call, which overwrites the closing bracket and writes it again. Nothing is buffered.
///
/// A pipe or a terminal cannot be overwritten, and gets the bracket only at the end.
class TraceFile {
 public:
  /// Replaces the file, unless it is as an earlier run of this process left it: then the array goes on.
  /// Throws std::invalid_argument if it cannot be written, or if another process is writing it.
  explicit TraceFile(std::string path);
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;
  ~TraceFile();

  /// Which run of this file is being written, from 1.
  [[nodiscard]] int run() const { return progress_.run; }

  /// Each element of `elements` follows a `separator`; the string is used as scratch space. After a failure
  /// this warns once and writes no more, since a full disk is no reason to stop the program.
  void append(std::string& elements);

  static constexpr const char* separator = ",\n";

  struct Progress {
    int run = 1;
    off_t end = 0;  ///< Of the last element.
  };

 private:
  void claim();
  [[noreturn]] void refuse(const std::string& why) const;
  bool write_at_end(const std::string& bytes);

  std::string path_;
  int descriptor_;
  bool regular_ = false;
  bool failed_ = false;
  Progress progress_;
};

}  // namespace recant::trace
