#include "effects/destination.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <streambuf>

namespace recant::runtime {
namespace {

constinit std::array<Destination, Destination::count> destinations;

}  // namespace

bool Destination::write(std::string_view text) {
  if (buffer != nullptr)
    return remember(buffer->sputn(text.data(), static_cast<std::streamsize>(text.size())) ==
                    std::ssize(text));
  const bool takes_bytes = file->_mode < 0 || (file->_mode == 0 && !has_wide_output_);
  if (takes_bytes) return remember(std::fwrite(text.data(), 1, text.size(), file) == text.size());
  return flush() && remember(write_all(fileno(file), text));
}

bool Destination::flush() {
  const bool flushed = buffer != nullptr ? buffer->pubsync() == 0 : file == nullptr || std::fflush(file) == 0;
  return flushed || remember(false);
}

bool Destination::last_write_succeeded() const {
  const int error = error_.load(std::memory_order_relaxed);
  if (error != 0) errno = error;
  return error == 0;
}

bool Destination::remember(bool succeeded) {
  error_.store(succeeded ? 0 : errno != 0 ? errno : EIO, std::memory_order_relaxed);
  return succeeded;
}

Destination& destination(std::size_t index) { return destinations[index]; }

bool write_all(int descriptor, std::string_view text) noexcept {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace recant::runtime
