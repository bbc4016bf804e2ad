#include <array>
#include <recant/net.hpp>

#include "calls/attachment.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

/// What a read finds in the unread input.
struct Piece {
  std::size_t size;
  std::size_t taken;  ///< With the end of the line.
};

/// Returns false if there is no news. The buffer is the thread's, because on a stack it would cost each actor
/// pages. So this must not be inlined into a function that suspends.
[[gnu::noinline]] bool receive_some(Endpoint& endpoint) {
  using Buffer = std::array<char, std::size_t{64} * 1024>;
  thread_local const auto buffer = std::make_unique_for_overwrite<Buffer>();
  const std::optional<std::string_view> bytes = receive_into(*buffer, endpoint);
  if (!bytes) return false;
  endpoint.input.append(*bytes);
  endpoint.wake();  // The reactor may have nothing more to say to another reader.
  return true;
}

void take(Call& call, Endpoint& endpoint, std::size_t count) {
  if (count == 0) return;
  observe(call.actor, call.site, "reads from", endpoint, endpoint.input.unread().substr(0, count));
  const Input::ReadId read = endpoint.input.take(count, call.actor.pid, call.tags());
  if (read == 0) return;
  const auto resolve = [key = call.key, read](void (Input::*how)(Input::ReadId)) {
    const Locked locked(key);
    if (!locked || locked->is_closed) return;
    (locked->input.*how)(read);
    locked->wake();
  };
  when_resolved(call.actor, [=] { resolve(&Input::confirm); }, [=] { resolve(&Input::undo); });
}

/// Reads the piece that `find(input, has_ended)` gives. The kernel is asked only while it gives none, which
/// bounds the input. `find` gives an empty piece if it has failed the call.
template <class Find>
std::string read_piece(Call& call, Find find) {
  std::string result;
  call.run([&](Locked& endpoint) {
    const Input& input = endpoint->input;
    if (!input.is_turn_of(call.actor.pid, call.tags())) return Need::turn;
    if (input.unfinished_bytes() > most_unfinished_bytes)
      return call.fail(std::errc::no_buffer_space, "too much has been read that is not final");
    if (call.is_last_attempt()) endpoint->is_drained = false;
    do {
      if (const std::optional<Piece> piece = find(input, endpoint->has_ended)) {
        {
          const ActorCode own_memory(call.actor, Code::selection);
          result = input.unread().substr(0, piece->size);
        }
        take(call, *endpoint, piece->taken);
        return Need::nothing;
      }
      if (endpoint->input_error) return call.fail(endpoint->input_error);
    } while (receive_some(*endpoint));
    endpoint->await_input();
    return Need::input;
  });
  return result;
}

}  // namespace

std::optional<std::string_view> receive_into(std::span<char> buffer, Endpoint& endpoint) {
  if (endpoint.is_drained) return std::nullopt;
  std::error_code error;
  const std::size_t count = endpoint.stream->receive(buffer, error);
  endpoint.is_drained = count < buffer.size();
  if (would_block(error)) return std::nullopt;
  // The kernel tells of a reset only once, and may have told a write.
  if (!error && count == 0 && endpoint.output.error == std::errc::connection_reset)
    error = endpoint.output.error;
  if (error) endpoint.input_error = error;
  endpoint.has_ended = !error && count == 0;
  return std::string_view(buffer.data(), count);
}

std::string Socket::read_some(Timeout timeout, Site site) const {
  Call call(key(), "read_some", site, timeout);
  return read_piece(call, [](const Input& input, bool has_ended) {
    const std::size_t size = input.unread().size();
    return size > 0 || has_ended ? std::optional(Piece{size, size}) : std::nullopt;
  });
}

std::string Socket::read(std::size_t count, Timeout timeout, Site site) const {
  Call call(key(), "read", site, timeout);
  return read_piece(call, [&](const Input& input, bool has_ended) {
    const std::size_t size = std::min(count, input.unread().size());
    return size == count || has_ended ? std::optional(Piece{size, size}) : std::nullopt;
  });
}

std::optional<std::string> Socket::read_line(std::size_t limit, Timeout timeout, Site site) const {
  Call call(key(), "read_line", site, timeout);
  bool is_at_end = false;
  std::uint64_t cursor = 0;
  std::size_t searched = 0;  // From there on. Another actor may move the cursor while this one waits.
  std::string line = read_piece(call, [&](const Input& input, bool has_ended) -> std::optional<Piece> {
    const std::string_view unread = input.unread();
    if (std::exchange(cursor, input.cursor()) != cursor) searched = 0;
    const std::size_t end = searched = std::min(unread.find('\n', searched), unread.size());
    const bool is_whole = end < unread.size();
    const bool ends_in_return = unread.substr(0, end).ends_with('\r') && (is_whole || !has_ended);
    const std::size_t size = ends_in_return ? end - 1 : end;
    if (size > limit) {
      call.fail(std::errc::message_size, "the line is longer than the limit");
      return Piece{0, 0};
    }
    if (!is_whole && !has_ended) return std::nullopt;
    is_at_end = unread.empty();
    return Piece{size, is_whole ? end + 1 : end};
  });
  return is_at_end ? std::nullopt : std::optional(std::move(line));
}

}  // namespace recant::net
