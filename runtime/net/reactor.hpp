// The kernel's sockets, as far as this room needs them. Only reactor.cpp knows Asio.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "net/net.hpp"
#include "scheduler/wakers.hpp"

namespace recant::net {

/// Called once, by a later poll, unless its descriptor has gone. It adds to `woken` what it posts.
using Callback = std::function<void(Envelopes& woken)>;
using Addresses = std::vector<std::string>;

inline bool would_block(std::error_code error) { return error == std::errc::operation_would_block; }

/// An open socket. No call blocks, and one thread at a time may make them.
class Descriptor {
 public:
  virtual ~Descriptor() = default;

  virtual void when_readable(Callback callback) = 0;
  /// Replaces any earlier timer.
  virtual void after(Instant delay, Callback callback) = 0;
};

class Stream : public Descriptor {
 public:
  /// Zero with no error: the end of the stream.
  virtual std::size_t receive(std::span<char> buffer, std::error_code& error) = 0;
  virtual std::size_t send(std::string_view bytes, std::error_code& error) = 0;
  virtual void when_writable(Callback callback) = 0;
  virtual void end_output() = 0;
  /// Makes the destructor reset the connection, so that the peer knows that bytes were lost.
  virtual void abort() = 0;
  [[nodiscard]] virtual std::string peer() const = 0;
};

class Acceptor : public Descriptor {
 public:
  virtual std::unique_ptr<Stream> accept(std::error_code& error) = 0;
  [[nodiscard]] virtual int port() const = 0;
};

class Reactor : public Poller {
 public:
  using Resolved = std::function<void(std::error_code error, Addresses addresses, Envelopes& woken)>;
  using Connected = std::function<void(std::error_code error, Envelopes& woken)>;

  /// The first call makes it, and gives it to the scheduler. Null if that fails.
  static Reactor* instance(std::error_code& error);

  /// A name blocks the thread while it is looked up.
  virtual std::unique_ptr<Acceptor> listen(const std::string& host, int port, std::error_code& error) = 0;
  virtual void resolve(const std::string& host, Resolved resolved) = 0;
  virtual std::unique_ptr<Stream> connect(const std::string& address, int port, Connected connected) = 0;

 protected:
  ~Reactor() = default;
};

/// Sends what is left to send, for as long as the peers take it. This is the reactor's `finish`.
void drain_all(Reactor& reactor);

}  // namespace recant::net
