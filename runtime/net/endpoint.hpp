#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include "actor/node.hpp"
#include "net/input.hpp"
#include "net/keepers.hpp"
#include "net/reactor.hpp"

namespace recant::net {

using Key = detail::SocketKey;

/// What was written, and has not reached the kernel.
struct Output {
  [[nodiscard]] std::string_view unsent() const { return std::string_view(buffer).substr(sent); }

  std::string buffer;  ///< It has left the outbox.
  std::size_t sent = 0;
  // Two sums of `cost_of` writes. A write may leave the outbox before its actor knows that it is final.
  std::size_t in_outbox = 0;
  std::size_t held = 0;
  Pid last_holder;  ///< The actor whose write was held last.

  bool ends = false;  ///< The stream ends after `buffer`.
  bool is_awaited = false;
  std::error_code error;
};

/// A connection that waits at its listener, because the accept that took it was undone.
struct PutBack {
  Key key;
  Keepers::Time claim = 0;
};

/// A connection or a listener.
struct Endpoint {
  struct Waiter {
    Node* node;
    Timer timer;  ///< It is woken as if this had run out.
  };

  /// A close that is not final yet counts only for its own actor.
  struct Closer {
    Pid actor;
    bool closes_input;
  };

  /// The waiters look again at what they need. A poll gives its `woken`.
  void wake(Envelopes* woken = nullptr);
  /// Asks the reactor, unless it has been asked.
  void await_input();

  Key key;
  std::uint64_t number =
      0;  ///< For the trace. Unlike a port or a key, it is the same in each run under a seed.
  std::unique_ptr<Stream> stream;
  std::unique_ptr<Acceptor> acceptor;
  Pid opener;
  Keepers keepers;
  std::vector<Waiter> waiters;
  std::vector<Closer> closers;
  bool is_closed = false;  ///< For actors. It may still be sending.

  Input input;
  bool has_ended = false;  ///< The peer sends no more.
  std::error_code input_error;
  bool is_drained =
      false;  ///< The kernel had no more input when it was last asked, which spares asking again.
  bool is_input_awaited = false;

  Output output;
  std::vector<PutBack> put_back;  ///< The oldest is last.

  // While it connects.
  std::optional<std::error_code> outcome;  ///< Of the present step.
  Addresses untried;                       ///< The next is last.
};

/// An endpoint, while its lock is held. Empty if the key is stale.
class Locked {
 public:
  explicit Locked(Key key);
  /// A new endpoint.
  static Locked make();
  /// Of all endpoints. Call it only between runs.
  static std::vector<Key> keys();

  explicit operator bool() const { return endpoint_ != nullptr; }
  Endpoint* operator->() const { return endpoint_; }
  Endpoint& operator*() const { return *endpoint_; }

  /// Closes the descriptor at once, and makes the key stale.
  void destroy();

 private:
  std::unique_lock<std::mutex> lock_;
  Endpoint* endpoint_ = nullptr;
};

// In writing.cpp.

/// Sends what the kernel takes now, and the rest later.
void flush(Locked& endpoint, Envelopes* woken);
/// Performs `effect` when the actor's present step is final. `actor` is null for process code. No lock is
/// held.
void submit(Actor* actor, std::shared_ptr<Effect> effect);

// In reading.cpp.

/// Gives the bytes that the kernel has, or notes why no more will come. Empty if there is no news.
std::optional<std::string_view> receive_into(std::span<char> buffer, Endpoint& endpoint);

// In closing.cpp.

/// Goes on with an endpoint that is closed for actors. It may destroy it.
void linger(Locked& endpoint);
/// The same, when it has just been closed or its peer has taken output: the peer gets more time.
void linger_anew(Locked& endpoint);
/// Takes claims away, by calling `remove`. If none is left, the socket is closed. No lock is held.
void release(Key key, const std::function<void(Keepers&)>& remove);

}  // namespace recant::net
