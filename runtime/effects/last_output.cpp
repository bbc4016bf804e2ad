// This may run in a signal handler, on any thread, while other workers go on, and when memory has run out. So
// it allocates nothing, and gives up on a lock that is not soon free.
#include "effects/last_output.hpp"

#include <unistd.h>

#include <atomic>
#include <fstream>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "base/patience.hpp"
#include "base/sanitizers.hpp"
#include "effects/lines.hpp"

namespace recant::runtime {
namespace {

enum class Progress : std::uint8_t { not_begun, writing, done };

constinit std::atomic<Progress> progress = Progress::not_begun;
constinit pid_t running_process = 0;

/// Any other kind of buffer may allocate, and nobody will read its memory.
std::filebuf* file_buffer_of(const Destination& destination) {
  return dynamic_cast<std::filebuf*>(destination.buffer);
}

void write_final(const Destination& destination, std::string_view text) {
  if (std::filebuf* const buffer = file_buffer_of(destination)) {
    buffer->sputn(text.data(), static_cast<std::streamsize>(text.size()));
    buffer->pubsync();
  } else {
    write_all(destination.file != nullptr ? fileno(destination.file) : STDERR_FILENO, text);
  }
}

void write_not_final(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    for (const std::string_view part :
         {std::string_view("recant: not final: "), line, std::string_view("\n")})
      write_all(STDERR_FILENO, part);
    text.remove_prefix(std::min(text.size(), line.size() + 1));
  }
}

/// What process code has printed comes first.
void flush_buffers(const Destination& destination) {
  if (std::filebuf* const buffer = file_buffer_of(destination)) buffer->pubsync();
  if (destination.file == nullptr || !wait_briefly([&] { return ftrylockfile(destination.file) == 0; }))
    return;
  std::fflush(destination.file);
  funlockfile(destination.file);
}

void write_lines(Effect& effect, bool is_final) {
  auto* const lines = dynamic_cast<Lines*>(&effect);
  if (lines == nullptr) return;
  is_final ? write_final(destination(lines->destination), lines->text) : write_not_final(lines->text);
  lines->text.clear();
}

/// An actor may begin to run while this reads. That can garble its line, as the process dies.
RECANT_UNCHECKED void write_partial_lines(const Actor& actor) {
  const auto* const streams = static_cast<const ActorStreams*>(actor.state.streams);
  if (streams == nullptr || is_running_elsewhere(actor)) return;
  for (std::size_t index = 0; index < Destination::count; ++index) {
    const std::string_view text = streams->partial_lines[index];
    if (text.empty()) continue;
    if (actor.is_final() && actor.node->outbox().seems_stored()) {
      write_final(destination(index), text);
    } else {
      write_not_final(text);
    }
  }
}

void write_last_output() noexcept {
  if (!is_in_run()) return;
  if (Actor* const actor = running_actor()) actor->code.move_to(Code::process);
  if (auto expected = Progress::not_begun; !progress.compare_exchange_strong(expected, Progress::writing)) {
    wait_briefly([] { return progress == Progress::done; });  // The caller would cut the other thread short.
    return;
  }
  Node& node = *current_node();
  for (std::size_t index = 0; index < Destination::count; ++index) flush_buffers(destination(index));
  node.outbox().salvage(&write_lines);
  node.actors().for_each_slot(&write_partial_lines);
  progress = Progress::done;
}

}  // namespace

void prepare_last_output() {
  running_process = getpid();
  progress = Progress::not_begun;
  set_exit_flush(&write_last_output);
}

bool is_in_run() { return current_node() != nullptr && getpid() == running_process; }

}  // namespace recant::runtime
