#include "mpi/output.hpp"

#include <utility>

namespace recant::mpi {
namespace {

using runtime::Destination;

/// Standard output has two destinations: that of stdout, and that of a std::cout with a buffer of its own.
bool is_standard_output(std::size_t destination) {
  return destination == Destination::standard_output || destination == Destination::first_redirected;
}

}  // namespace

OutputForwarding::OutputForwarding(Forward forward) : forward_(std::move(forward)) {
  for (std::size_t index = 0; index < Destination::count; ++index) {
    Buffer& buffer = buffers_[index];
    buffer.owner = this;
    buffer.index = index;
    buffer.real = runtime::destination(index).buffer;
    // Standard error stays with mpirun, so that a node's last words are not lost when it crashes.
    if (is_standard_output(index)) runtime::destination(index).buffer = &buffer;
  }
}

OutputForwarding::~OutputForwarding() {
  for (Buffer& buffer : buffers_) {
    runtime::destination(buffer.index).buffer = buffer.real;
    if (!buffer.unfinished.empty()) forward_(buffer.index, buffer.unfinished);
  }
}

std::streamsize OutputForwarding::Buffer::xsputn(const char* bytes, std::streamsize size) {
  const std::string_view text(bytes, size);
  const std::size_t whole = text.rfind('\n') + 1;
  const std::scoped_lock lock(mutex);
  if (whole > 0) {
    owner->forward_(index, unfinished.append(text.substr(0, whole)));
    unfinished.clear();
  }
  unfinished += text.substr(whole);
  return size;
}

std::shared_ptr<runtime::Effect> make_printing(std::size_t destination, std::string text) {
  RECANT_ASSERT(is_standard_output(destination));
  // `main` may have redirected a stream on this node alone, after an earlier run.
  if (runtime::destination(destination).buffer == nullptr) destination = Destination::standard_output;
  return std::make_shared<runtime::Lines>(destination, std::move(text));
}

}  // namespace recant::mpi
