#include "effects/lines.hpp"

#include <array>
#include <streambuf>
#include <string>

#include "actor/node.hpp"
#include "effects/output.hpp"

namespace recant::runtime {

/// Allocated by actor code, so that a rollback restores it.
struct PartialLines final : Streams {
  void close(Actor& actor) override;

  std::array<std::string, Destination::count> text;
};

namespace {

constinit std::array<Destination, Destination::count> destinations;

class Lines final : public Effect {
 public:
  Lines(std::size_t destination, std::string text) : destination_(destination), text_(std::move(text)) {}

  /// Flushing each time keeps the order between the streams, and a crash loses no line that was final.
  void perform() noexcept override {
    // Process code on another thread may be in the middle of a call of stdio, which comes in pieces.
    std::FILE* const held = holding_file_for(destinations[destination_].file);
    if (held != nullptr) flockfile(held);
    if (destinations[destination_].write(text_)) destinations[destination_].flush();
    if (held != nullptr) funlockfile(held);
  }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  std::size_t destination_;
  std::string text_;
};

void submit(Actor& actor, std::size_t destination, std::string_view head, std::string_view tail) {
  const ProcessCode process(&actor);
  std::string text = std::string(head).append(tail);
  if (trace::Observer* const observer = actor.node->observer()) observer->printed(actor.pid, text);
  actor.node->outbox().submit(&actor, std::make_shared<Lines>(destination, std::move(text)));
}

}  // namespace

bool Destination::write(std::string_view text) const {
  if (buffer == nullptr) return std::fwrite(text.data(), 1, text.size(), file) == text.size();
  return buffer->sputn(text.data(), static_cast<std::streamsize>(text.size())) == std::ssize(text);
}

void Destination::flush() const {
  if (buffer != nullptr) {
    buffer->pubsync();
  } else if (file != nullptr) {
    std::fflush(file);
  }
}

Destination& destination(std::size_t index) { return destinations[index]; }

bool write_to_destination(std::size_t index, std::string_view text, bool in_stdio) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code()) {
    const bool written = destinations[index].write(text);
    if (in_stdio) destinations[index].flush();  // An fflush of the holding stream would not get here.
    return written;
  }

  auto* lines = static_cast<PartialLines*>(actor->state.streams);
  const std::size_t whole = text.rfind('\n') + 1;
  if (whole > 0) {
    submit(*actor, index, lines != nullptr ? lines->text[index] : std::string_view(), text.substr(0, whole));
    if (lines != nullptr) lines->text[index].clear();
  }
  if (whole < text.size()) {
    if (lines == nullptr) actor->state.streams = lines = new PartialLines;
    lines->text[index] += text.substr(whole);
  }
  if (Outbox& outbox = actor->node->outbox(); outbox.has_ready()) {
    const ProcessCode process(actor);
    in_stdio ? outbox.release_output_if_free() : outbox.release();
  }
  return true;
}

void PartialLines::close(Actor& actor) {
  for (std::size_t index = 0; index < Destination::count; ++index) {
    if (!text[index].empty()) submit(actor, index, text[index], {});
  }
  delete this;
}

void show_partial_lines() {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->is_final()) return;
  const ProcessCode process(actor);
  if (Streams* const streams = std::exchange(actor->state.streams, nullptr)) {
    const ActorCode own_memory(*actor);
    streams->close(*actor);
  }
  actor->node->outbox().release();
}

void flush_final_lines() noexcept {
  // Nothing here allocates or waits for the outbox: the process may be out of memory, or in a signal handler.
  Actor* const actor = running_actor();
  if (actor != nullptr) actor->code.move_to(Code::process);
  const bool all_out = actor != nullptr && actor->is_final() && !actor->node->outbox().has_ready();
  const auto* const lines =
      static_cast<PartialLines*>(all_out ? std::exchange(actor->state.streams, nullptr) : nullptr);
  for (std::size_t index = 0; index < Destination::count; ++index) {
    if (lines != nullptr && !lines->text[index].empty())
      static_cast<void>(destinations[index].write(lines->text[index]));
    destinations[index].flush();
  }
}

}  // namespace recant::runtime
