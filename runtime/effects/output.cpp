// The streams are captured where they end, and not where they are named, so that a reference to std::cout or
// a library's printf is held too. iostreams let a buffer be swapped, and glibc lets stdout be assigned.
#include "effects/output.hpp"

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <ext/stdio_sync_filebuf.h>
#include <iostream>
#include <new>

#include "actor/actor.hpp"
#include "effects/effects.hpp"
#include "effects/lines.hpp"

namespace recant::runtime {
namespace {

constexpr std::size_t out_destination = 0;
constexpr std::size_t error_destination = 1;

/// It has no put area, so several threads may use it at once.
class HoldingBuffer final : public std::streambuf {
 public:
  /// A stream that the program has redirected gets `own_destination`. Others share that of their C stream.
  void capture(std::ostream& stream, std::size_t own_destination) {
    stream_ = &stream;
    real_ = stream.rdbuf();
    if (real_ == nullptr) return;
    auto* const synced = dynamic_cast<__gnu_cxx::stdio_sync_filebuf<char>*>(real_);
    const std::FILE* const file = synced != nullptr ? synced->file() : nullptr;
    destination_ = file == destination(out_destination).file     ? out_destination
                   : file == destination(error_destination).file ? error_destination
                                                                 : own_destination;
    if (destination_ == own_destination) destination(own_destination).buffer = real_;
    shows_partial_lines_ = destination_ == out_destination && isatty(STDOUT_FILENO) != 0;
    swap_buffer(this);
  }

  void release() {
    if (stream_->rdbuf() == this) swap_buffer(real_);
    if (destination(destination_).buffer != nullptr)
      destination(destination_) = {destination(out_destination).file, nullptr};
  }

 private:
  void swap_buffer(std::streambuf* buffer) {
    const auto state = stream_->rdstate();
    stream_->rdbuf(buffer);
    if (state != std::ios::goodbit && stream_->exceptions() == std::ios::goodbit) stream_->setstate(state);
  }

  std::streamsize xsputn(const char* text, std::streamsize size) override {
    return write_to_destination(destination_, {text, static_cast<std::size_t>(size)}, false) ? size : 0;
  }

  int_type overflow(int_type character) override {
    if (traits_type::eq_int_type(character, traits_type::eof())) return 0;
    const char text = traits_type::to_char_type(character);
    return xsputn(&text, 1) == 1 ? character : traits_type::eof();
  }

  int sync() override {
    const Actor* const actor = running_actor();
    if (actor == nullptr || !actor->in_actor_code()) {
      destination(destination_).flush();
    } else if (shows_partial_lines_) {
      show_partial_lines();  // Somebody is watching a progress line.
    }
    return 0;
  }

  std::ostream* stream_ = nullptr;
  std::streambuf* real_ = nullptr;
  std::size_t destination_ = out_destination;
  bool shows_partial_lines_ = false;
};

/// std::cin is tied to it, so that a prompt appears before a read.
class PromptBuffer final : public std::streambuf {
  int sync() override {
    show_partial_lines();
    const ProcessCode process;
    std::cout.flush();
    return 0;
  }
};

template <std::size_t Index>
std::FILE* open_holding_file() {
  cookie_io_functions_t functions{};
  functions.write = [](void* /*cookie*/, const char* text, std::size_t size) noexcept -> ssize_t {
    try {
      return write_to_destination(Index, {text, size}, true) ? static_cast<ssize_t>(size) : 0;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  };
  std::FILE* const file = fopencookie(nullptr, "w", functions);
  if (file == nullptr) throw std::bad_alloc();
  file->_fileno = Index == out_destination ? STDOUT_FILENO : STDERR_FILENO;  // For fileno() and isatty().
  return file;
}

/// Never destroyed: a program may keep any of these past the run, and into its static destructors.
struct HoldingStreams {
  std::array<std::FILE*, 2> files{open_holding_file<out_destination>(),
                                  open_holding_file<error_destination>()};
  std::array<HoldingBuffer, 3> buffers;
  PromptBuffer prompt_buffer;
  std::ostream prompt{&prompt_buffer};
  std::ostream* input_tie = nullptr;
  std::ostream* error_tie = nullptr;
  bool captured = false;
};

HoldingStreams& holding() {
  static HoldingStreams& streams = *new HoldingStreams;
  return streams;
}

}  // namespace

OutputCapture::OutputCapture() {
  set_exit_flush(&flush_final_lines);
  // A plain program holds nothing, and on a terminal a prompt matters more to it than whole lines.
  if (!is_instrumented() && isatty(STDOUT_FILENO) != 0) return;
  static const int registered = std::atexit([] {
    if (running_actor() != nullptr) flush_before_exit();
  });
  static_cast<void>(registered);

  HoldingStreams& streams = holding();
  streams.captured = true;
  std::cout.flush();
  std::fflush(stdout);
  destination(out_destination).file = std::exchange(stdout, streams.files[out_destination]);
  destination(error_destination).file = std::exchange(stderr, streams.files[error_destination]);
  for (std::FILE* const file : streams.files) std::setvbuf(file, nullptr, _IONBF, 0);

  const std::array standard{&std::cout, &std::cerr, &std::clog};
  for (std::size_t index = 0; index < standard.size(); ++index) {
    streams.buffers[index].capture(*standard[index], streams.files.size() + index);
  }
  streams.input_tie = std::cin.tie(&streams.prompt);
  streams.error_tie = std::cerr.tie(nullptr);
}

OutputCapture::~OutputCapture() {
  HoldingStreams& streams = holding();
  if (!std::exchange(streams.captured, false)) return;
  std::cerr.tie(streams.error_tie);
  std::cin.tie(streams.input_tie);
  for (HoldingBuffer& buffer : streams.buffers) buffer.release();
  stdout = destination(out_destination).file;
  stderr = destination(error_destination).file;
}

bool hold_output(int descriptor, std::string_view text) {
  if (!holding().captured || (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO)) return false;
  return write_to_destination(descriptor == STDOUT_FILENO ? out_destination : error_destination, text, true);
}

bool is_holding(const std::streambuf* buffer) {
  const auto& buffers = holding().buffers;
  return buffer >= &buffers.front() && buffer <= &buffers.back();
}

std::FILE* holding_file_for(const std::FILE* file) {
  for (const std::size_t index : {out_destination, error_destination}) {
    if (file == holding().files[index] || file == destination(index).file) return holding().files[index];
  }
  return nullptr;
}

}  // namespace recant::runtime
