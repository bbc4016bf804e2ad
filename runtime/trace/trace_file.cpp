#include "trace/trace_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <map>
#include <stdexcept>
#include <string_view>

namespace recant::trace {
namespace {

constexpr std::string_view closing = "\n]\n";

/// How this process left each file. It is never destroyed, since a static destructor may call `run`.
std::map<std::string, TraceFile::Progress>& earlier_runs() {
  static auto* const files = new std::map<std::string, TraceFile::Progress>;
  return *files;
}

}  // namespace

TraceFile::TraceFile(std::string path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) refuse(std::strerror(errno));
  claim();
}

TraceFile::~TraceFile() {
  if (!regular_ && !failed_) write_at_end(std::string(closing));
  if (regular_) ::flock(descriptor_, LOCK_UN);  // A forked child would keep the lock past the close.
  ::close(descriptor_);
  earlier_runs()[path_] = progress_;
}

void TraceFile::claim() {
  struct stat status{};
  if (::fstat(descriptor_, &status) != 0) refuse(std::strerror(errno));
  regular_ = S_ISREG(status.st_mode);
  if (!regular_) return;
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse("another program is writing its trace there");
  }
  const auto earlier = earlier_runs().find(path_);
  if (earlier != earlier_runs().end() && status.st_size == earlier->second.end + std::ssize(closing)) {
    progress_ = {.run = earlier->second.run + 1, .end = earlier->second.end};
  } else if (::ftruncate(descriptor_, 0) != 0) {
    refuse(std::strerror(errno));
  }
}

void TraceFile::refuse(const std::string& why) const {
  if (descriptor_ >= 0) ::close(descriptor_);
  throw std::invalid_argument("RECANT_TRACE: cannot write '" + path_ + "': " + why);
}

void TraceFile::append(std::string& elements) {
  if (failed_ || elements.empty()) return;
  const off_t length = std::ssize(elements);
  if (progress_.end == 0) elements.front() = '[';
  if (regular_) elements += closing;
  if (write_at_end(elements)) {
    progress_.end += length;
    return;
  }
  failed_ = true;
  std::fprintf(stderr, "recant: warning: the trace stops here: cannot write '%s': %s\n", path_.c_str(),
               std::strerror(errno));
}

bool TraceFile::write_at_end(const std::string& bytes) {
  for (off_t done = 0; done < std::ssize(bytes);) {
    const char* rest = bytes.data() + done;
    const std::size_t size = bytes.size() - done;
    const ssize_t written =
        regular_ ? ::pwrite(descriptor_, rest, size, progress_.end + done) : ::write(descriptor_, rest, size);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += written;
  }
  return true;
}

}  // namespace recant::trace
