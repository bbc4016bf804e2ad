// The streams are captured where they end, and not where they are named, so that a reference to std::cout or
// a library's printf is held too. iostreams let a buffer be swapped, and glibc lets stdout be assigned.
#include "effects/output.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <ext/stdio_sync_filebuf.h>
#include <iostream>
#include <new>

#include "actor/actor.hpp"
#include "effects/effects.hpp"
#include "effects/exiting.hpp"
#include "effects/holding_buffer.hpp"
#include "effects/last_output.hpp"
#include "effects/lines.hpp"
#include "finality/store.hpp"

namespace recant::runtime {
namespace {

constexpr std::size_t standard_output = Destination::standard_output;
constexpr std::size_t standard_error = Destination::standard_error;

constinit std::atomic<bool> capturing = false;
constinit bool watched = false;
/// Made at the first capture, and never closed: a program may keep them.
constinit std::array<std::FILE*, 2> holding_files{};

/// The buffer that the running actor has given its own stream, if any. It is hidden while this lives, because
/// it may pass its text back to the global stream.
template <class Char>
class Redirection {
 public:
  explicit Redirection(const std::basic_ostream<Char>& global) : own_(redirected_stream(global)) {
    if (own_ != nullptr && std::exchange(is_following(), true)) own_ = nullptr;
  }
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  ~Redirection() {
    if (own_ != nullptr) is_following() = false;
  }

  explicit operator bool() const { return own_ != nullptr; }
  [[nodiscard]] std::basic_streambuf<Char>* buffer() const { return own_->rdbuf(); }

 private:
  static bool& is_following() { return ActorStreams::of(*running_actor()).is_following_redirection; }

  const std::basic_ostream<Char>* own_;
};

/// The buffer of a global stream. What unrewritten actor code prints there follows the actor's redirection.
template <class Char>
class GlobalBuffer final : public HoldingBuffer<Char> {
 public:
  GlobalBuffer(std::basic_ostream<Char>& stream, std::size_t own_destination)
      : HoldingBuffer<Char>(standard_output), stream_(stream), own_destination_(own_destination) {}

  /// A stream shares the destination of its C stream, unless the program has redirected it. A wide stream is
  /// then left alone, because its buffer takes no bytes.
  void capture() {
    real_ = stream_.rdbuf();
    if (real_ == nullptr || real_ == this) return;
    auto* const synced = dynamic_cast<__gnu_cxx::stdio_sync_filebuf<Char>*>(real_);
    if (const std::FILE* const held = synced != nullptr ? holding_file_for(synced->file()) : nullptr) {
      this->destination = index_of(held);
    } else if constexpr (sizeof(Char) == 1) {
      this->destination = own_destination_;
      runtime::destination(own_destination_).buffer = real_;
    } else {
      return;
    }
    swap_buffer(this, std::ios::goodbit);
  }

  void release() {
    Destination& target = destination(this->destination);
    if (dynamic_cast<HoldingBuffer<Char>*>(stream_.rdbuf()) != nullptr)
      swap_buffer(real_, target.last_write_succeeded() ? std::ios::goodbit : std::ios::badbit);
    if (this->destination != own_destination_) return;
    target.file = destination(standard_output).file;
    target.buffer = nullptr;
  }

 private:
  std::streamsize xsputn(const Char* text, std::streamsize size) override {
    const Redirection<Char> redirection(stream_);
    if (!redirection) return HoldingBuffer<Char>::xsputn(text, size);
    return redirection.buffer() != nullptr ? redirection.buffer()->sputn(text, size) : size;
  }

  int sync() override {
    const Redirection<Char> redirection(stream_);
    if (!redirection) return HoldingBuffer<Char>::sync();
    return redirection.buffer() != nullptr ? redirection.buffer()->pubsync() : 0;
  }

  void swap_buffer(std::basic_streambuf<Char>* buffer, std::ios::iostate added) {
    const auto state = stream_.rdstate() | added;
    stream_.rdbuf(buffer);
    if (state != std::ios::goodbit && stream_.exceptions() == std::ios::goodbit) stream_.setstate(state);
  }

  std::basic_ostream<Char>& stream_;
  const std::size_t own_destination_;
  std::basic_streambuf<Char>* real_ = nullptr;
};

/// Standard input is tied to it, so that a prompt appears before a read.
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
  std::setvbuf(file, nullptr, _IONBF, 0);
  file->_fileno = Index == standard_output ? STDOUT_FILENO : STDERR_FILENO;  // For fileno() and isatty().
  return file;
}

/// Never destroyed: a program may keep any of these past the run, and into its static destructors.
struct HoldingStreams {
  static constexpr std::size_t first = Destination::first_redirected;

  std::array<GlobalBuffer<char>, 3> narrow{
      {{std::cout, first}, {std::cerr, first + 1}, {std::clog, first + 2}}};
  std::array<GlobalBuffer<wchar_t>, 3> wide{{{std::wcout, first}, {std::wcerr, first}, {std::wclog, first}}};
  PromptBuffer prompt_buffer;
  std::ostream prompt{&prompt_buffer};
  std::ostream* input_tie = nullptr;
  std::ostream* error_tie = nullptr;
};

HoldingStreams& holding() {
  static HoldingStreams& streams = *new HoldingStreams;
  return streams;
}

/// mpirun gives each node a terminal of its own making, wherever the job's output goes.
bool has_terminal() {
  return isatty(STDOUT_FILENO) != 0 && std::getenv("OMPI_COMM_WORLD_RANK") == nullptr &&
         std::getenv("PMI_RANK") == nullptr;
}

}  // namespace

OutputCapture::OutputCapture() {
  prepare_last_output();
  register_exit_handler();
  watched = has_terminal();
  // A plain program with no store holds nothing, and on a terminal a prompt matters more than whole lines.
  if (!is_instrumented() && watched && opened_store() == nullptr) return;

  if (holding_files[standard_output] == nullptr)
    holding_files = {open_holding_file<standard_output>(), open_holding_file<standard_error>()};
  std::cout.flush();
  std::fflush(stdout);
  for (std::FILE* const file : holding_files) {
    if (!is_instrumented()) std::setvbuf(file, nullptr, _IONBF, 0);  // Only a plain program can change it.
    std::clearerr(file);
  }
  destination(standard_output).file = std::exchange(stdout, holding_files[standard_output]);
  destination(standard_error).file = std::exchange(stderr, holding_files[standard_error]);
  capturing = true;

  HoldingStreams& streams = holding();
  for (auto& buffer : streams.narrow) buffer.capture();
  for (auto& buffer : streams.wide) buffer.capture();
  streams.input_tie = std::cin.tie(&streams.prompt);
  streams.error_tie = std::cerr.tie(nullptr);
}

OutputCapture::~OutputCapture() {
  if (!capturing.exchange(false)) return;
  HoldingStreams& streams = holding();
  std::cerr.tie(streams.error_tie);
  std::cin.tie(streams.input_tie);
  for (auto& buffer : streams.narrow) buffer.release();
  for (auto& buffer : streams.wide) buffer.release();
  stdout = destination(standard_output).file;
  stderr = destination(standard_error).file;
}

bool is_capturing() { return capturing; }

bool is_watched() { return watched; }

bool hold_output(int descriptor, std::string_view text) {
  if (!capturing || (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO)) return false;
  write_to_destination(descriptor == STDOUT_FILENO ? standard_output : standard_error, text, true);
  return true;
}

std::FILE* holding_file_for(const std::FILE* file) {
  for (const std::size_t index : {standard_output, standard_error}) {
    if (file == holding_files[index] || (capturing && file == destination(index).file))
      return holding_files[index];
  }
  return nullptr;
}

std::size_t index_of(const std::FILE* holding) {
  return holding == holding_files[standard_output] ? standard_output : standard_error;
}

}  // namespace recant::runtime
