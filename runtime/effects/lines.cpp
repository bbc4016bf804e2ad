#include "effects/lines.hpp"

#include <climits>
#include <cwchar>

#include "actor/node.hpp"
#include "effects/output.hpp"

namespace recant::runtime {
namespace {

void submit(Actor& actor, std::size_t destination, std::string_view head, std::string_view tail) {
  const ProcessCode process(&actor);
  std::string text = std::string(head).append(tail);
  if (trace::Observer* const observer = actor.node->observer()) observer->printed(actor.pid, text);
  actor.node->outbox().submit(&actor, std::make_shared<Lines>(destination, std::move(text)));
}

void submit_partial_lines(Actor& actor, ActorStreams& streams) {
  for (std::size_t index = 0; index < Destination::count; ++index) {
    std::string& line = streams.partial_lines[index];
    if (!line.empty()) submit(actor, index, line, {});
    line.clear();
  }
}

/// As the C library's wide streams do.
std::string_view encode(wchar_t character, std::array<char, MB_LEN_MAX>& bytes) {
  const ProcessCode process;  // It may load a converter.
  std::mbstate_t state{};
  const std::size_t size = std::wcrtomb(bytes.data(), character, &state);
  return size <= bytes.size() ? std::string_view(bytes.data(), size) : "?";
}

}  // namespace

/// Flushing each time keeps the order between the streams, and a crash loses no line that was final.
void Lines::perform() noexcept {
  Destination& target = runtime::destination(destination);
  // Process code on another thread may be in the middle of a call of stdio, which comes in pieces.
  std::FILE* const held = holding_file_for(target.file);
  if (held != nullptr) flockfile(held);
  const bool written = target.write(text) && target.flush();
  if (held == nullptr) return;
  if (!written) held->_flags |= _IO_ERR_SEEN;  // For ferror().
  funlockfile(held);
}

ActorStreams& ActorStreams::of(Actor& actor) {
  if (actor.state.streams == nullptr) actor.state.streams = new ActorStreams;
  return static_cast<ActorStreams&>(*actor.state.streams);
}

void ActorStreams::close(Actor& actor) {
  submit_partial_lines(actor, *this);
  delete this;
}

bool write_to_destination(std::size_t index, std::string_view text, bool in_stdio) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code()) {
    // What an actor prints in `outside` is not held, but it must not tell of a change that is not on disk.
    if (actor != nullptr && actor->node->outbox().store() != nullptr) {
      const ThreadCodeScope runtime(ThreadCode::runtime);
      if (!actor->node->outbox().flush()) return false;
      actor->node->outbox().release_output_if_free();
    }
    // An fflush of the holding stream would not get here.
    return destination(index).write(text) && (!in_stdio || destination(index).flush());
  }

  const std::size_t whole = text.rfind('\n') + 1;
  if (whole > 0) {
    auto* const streams = static_cast<ActorStreams*>(actor->state.streams);
    submit(*actor, index, streams != nullptr ? streams->partial_lines[index] : std::string_view(),
           text.substr(0, whole));
    if (streams != nullptr) streams->partial_lines[index].clear();
  }
  if (whole < text.size()) ActorStreams::of(*actor).partial_lines[index] += text.substr(whole);
  if (Outbox& outbox = actor->node->outbox(); outbox.has_ready()) {
    const ProcessCode process(actor);
    in_stdio || actor->locks_held > 0 ? outbox.release_output_if_free() : outbox.release_unless_held_up();
  }
  // Only a whole line tries the destination again, so a failure must not keep a line from being finished.
  return whole == 0 || destination(index).last_write_succeeded();
}

bool write_to_destination(std::size_t index, std::wstring_view text, bool in_stdio) {
  destination(index).note_wide_output();
  bool written = true;
  for (const wchar_t character : text) {
    std::array<char, MB_LEN_MAX> bytes{};
    written &= write_to_destination(index, encode(character, bytes), in_stdio);
  }
  return written;
}

bool flush_destination(std::size_t index) {
  const Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code()) return destination(index).flush();
  if (index == Destination::standard_output && is_watched()) show_partial_lines();
  return destination(index).last_write_succeeded();
}

void show_partial_lines() {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->is_final()) return;
  const ProcessCode process(actor);
  if (actor->state.streams != nullptr) submit_partial_lines(*actor, ActorStreams::of(*actor));
  actor->node->outbox().release_unless_held_up();
}

}  // namespace recant::runtime
