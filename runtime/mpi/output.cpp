#include "mpi/output.hpp"

#include <utility>

namespace recant::mpi {
namespace {

using runtime::Sink;

/// Standard output has two sinks: that of stdout, and that of a std::cout with a buffer of its own.
constexpr std::size_t stdout_sink = 0;
constexpr std::size_t stderr_sink = 1;
constexpr std::size_t cout_sink = 2;

bool is_standard_output(std::size_t sink) { return sink == stdout_sink || sink == cout_sink; }

class Printing final : public runtime::Effect {
 public:
  Printing(std::size_t sink, std::string text) : sink_(sink), text_(std::move(text)) {}

  void perform() noexcept override {
    // `main` may have redirected a stream on this node alone, after an earlier run.
    const std::size_t standard = is_standard_output(sink_) ? stdout_sink : stderr_sink;
    const Sink& sink = runtime::sink(runtime::sink(sink_).buffer != nullptr ? sink_ : standard);
    if (sink.write(text_)) sink.flush();
  }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  std::size_t sink_;
  std::string text_;
};

}  // namespace

OutputForwarding::OutputForwarding(Forward forward) : forward_(std::move(forward)) {
  for (std::size_t index = 0; index < Sink::count; ++index) {
    Buffer& buffer = buffers_[index];
    buffer.owner = this;
    buffer.index = index;
    buffer.real = runtime::sink(index);
    // Standard error stays with mpirun, so that a node's last words are not lost when it crashes.
    if (is_standard_output(index)) runtime::sink(index).buffer = &buffer;
  }
}

OutputForwarding::~OutputForwarding() {
  for (Buffer& buffer : buffers_) {
    runtime::sink(buffer.index) = buffer.real;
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

std::shared_ptr<runtime::Effect> make_printing(std::size_t sink, std::string text) {
  return std::make_shared<Printing>(sink, std::move(text));
}

}  // namespace recant::mpi
