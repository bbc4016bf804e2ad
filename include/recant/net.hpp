// TCP for actors. A read is a receive, and a write is held output: a rollback puts back what was read or
// accepted, and no peer sees what undone work has written. Only the actor waits, never its thread.
//
// A call that waits takes an optional time-out, and throws `TimedOut`; it has then read or written nothing.
// All other errors are `std::system_error`.
#pragma once

#ifdef RECANT_WITHOUT_NET
#error "This Recant was built without <recant/net.hpp>. Install Asio (libasio-dev), and build Recant again."
#endif

#include <cstddef>
#include <optional>
#include <recant/actor.hpp>
#include <recant/net/handle.hpp>
#include <recant/timed_out.hpp>
#include <string>
#include <string_view>
#include <system_error>

#pragma GCC visibility push(default)
namespace recant::net {

inline constexpr std::size_t default_line_limit = std::size_t{1} << 20;

/// A handle of a connection, good on its own node. Copy it and send it freely. The connection closes when the
/// actor that used it last ends.
class Socket : public Handle {
 public:
  /// Of no connection, like one that is closed.
  Socket() = default;

  // NOLINTBEGIN(modernize-use-nodiscard): a caller may read only to skip

  /// What has arrived, or else what comes next. Empty only at the end of the stream.
  std::string read_some(Timeout timeout = {}, Site site = here()) const;
  /// Shorter only at the end of the stream.
  std::string read(std::size_t count, Timeout timeout = {}, Site site = here()) const;
  /// Without its "\n" or "\r\n"; the last line needs none. Empty at the end of the stream. A line of more
  /// than `limit` bytes throws `std::errc::message_size`, and stays unread.
  std::optional<std::string> read_line(std::size_t limit, Timeout timeout = {}, Site site = here()) const;
  std::optional<std::string> read_line(Timeout timeout = {}, Site site = here()) const {
    return read_line(default_line_limit, timeout, site);
  }

  // NOLINTEND(modernize-use-nodiscard)

  /// Sends `bytes`, in one piece, when this point is final. First waits while the peer is far behind.
  void write(std::string_view bytes, Timeout timeout = {}, Site site = here()) const;
  /// Ends the stream that the peer reads, when this point is final. This side can still read.
  void close_write(Site site = here()) const;

  /// The other end, as "127.0.0.1:4000" or "[::1]:4000". Empty once the socket has closed.
  [[nodiscard]] std::string peer() const;

 private:
  friend class Listener;
  friend Socket connect(std::string_view host, int port, Timeout timeout, Site site);

  explicit Socket(Key key) : Handle(key) {}
};

/// A handle of a listening socket. It is copied, sent and closed as a `Socket` is.
class Listener : public Handle {
 public:
  Listener() = default;

  /// While the process has no file descriptor to spare, it waits for one.
  [[nodiscard]] Socket accept(Timeout timeout = {}, Site site = here()) const;
  [[nodiscard]] int port() const { return port_; }

 private:
  friend Listener listen(std::string_view host, int port, Site site);

  Listener(Key key, int port) : Handle(key), port_(port) {}

  int port_ = 0;
};

/// `host` is an address or a name. Port 0 picks a free one. It settles first, and may also come before `run`.
[[nodiscard]] Listener listen(std::string_view host, int port, Site site = here());

/// Settles first. Tries each address of `host` in turn.
[[nodiscard]] Socket connect(std::string_view host, int port, Timeout timeout = {}, Site site = here());

}  // namespace recant::net
#pragma GCC visibility pop
