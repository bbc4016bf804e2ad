// What all calls on a socket share: who may make them, how they wait, and how they fail.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>

#include "net/endpoint.hpp"

namespace recant::net {

/// An actor's side of its sockets. When the actor's end is final, its claims go.
class SocketUser final : public Attachment {
 public:
  explicit SocketUser(Actor& actor) : actor_(actor) {}
  SocketUser(const SocketUser&) = delete;
  SocketUser& operator=(const SocketUser&) = delete;
  ~SocketUser() override;

  /// The new incarnation may have been given sockets, but none that the old one opened.
  void restart() override;

  /// The actor is now the one that used the socket last.
  void use(Endpoint& endpoint);
  /// The same, for one that it has opened.
  void open(Endpoint& endpoint, const char* step, Site site);
  void note_claim(Key key) { claimed_.insert(key); }
  /// Forgets the sockets that have passed to others, if they may be many. No lock is held.
  void prune();

  void begin_wait(Endpoint& endpoint, Instant deadline, bool is_for_outside);
  /// Does nothing if there is no wait. No lock is held.
  void end_wait();

 private:
  static constexpr std::size_t fewest_to_prune = 64;

  Actor& actor_;
  std::set<Key> claimed_;
  std::size_t prune_at_ = fewest_to_prune;

  std::optional<Key> awaited_;
  Timer timer_;
  std::optional<Waker> waker_;
};

/// What a call must wait for.
enum class Need : std::uint8_t { nothing, connection, descriptor, name, answer, input, turn, room };

/// One call of actor code. It lies on the fiber, so it owns no process memory.
class Call {
 public:
  /// Fails the actor unless actor code makes the call.
  Call(Key key, const char* name, Site site, Timeout timeout = {});

  /// Calls `attempt(Locked&)` as process code until it needs nothing, and waits in between. Throws what the
  /// attempt has given to `fail`, and `TimedOut`.
  template <class Attempt>
  void run(Attempt attempt) {
    run([](void* context, Locked& endpoint) { return (*static_cast<Attempt*>(context))(endpoint); },
        &attempt);
  }

  /// `detail` is a constant.
  Need fail(std::error_code error, const char* detail = nullptr);
  Need fail(std::errc error, const char* detail = nullptr) {
    return fail(std::make_error_code(error), detail);
  }

  /// True in the attempt that comes when the time is up.
  [[nodiscard]] bool is_last_attempt() const { return is_last_attempt_; }
  /// Empty if the actor is final.
  [[nodiscard]] const protocol::TagSet& tags() const;

  Actor& actor;
  Key key;
  const Site site;

 private:
  using Attempt = Need (*)(void* context, Locked& endpoint);

  void run(Attempt attempt, void* context);
  Need attempt_or_begin_wait(Attempt attempt, void* context, SocketUser& user);
  void wait(Need need, SocketUser& user);
  Instant warn_if_stuck(const Endpoint& endpoint);

  const char* name_;
  detail::Duration timeout_;
  Instant deadline_ = never;
  Instant warn_at_ = never;
  bool is_last_attempt_ = false;
  std::error_code error_;
  const char* detail_ = nullptr;
};

/// Puts "STEP socket N: BYTES" into the trace, if there is one.
void observe(const Actor& actor, Site site, const char* step, const Endpoint& endpoint,
             std::string_view bytes = {});

// For `listen` and `connect`.
std::error_code check_address(std::string_view host, int port);
std::string spell(std::string_view host, int port);

}  // namespace recant::net
