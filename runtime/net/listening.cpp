#include <atomic>
#include <chrono>
#include <recant/net.hpp>
#include <utility>

#include "actor/ending.hpp"
#include "calls/attachment.hpp"
#include "effects/effects.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

/// The kernel does not say when a descriptor is free again.
constexpr Instant retry_interval = std::chrono::milliseconds(20);

bool is_shortage(std::error_code error) {
  using enum std::errc;
  return error == too_many_files_open || error == too_many_files_open_in_system || error == no_buffer_space ||
         error == not_enough_memory;
}

/// Linux reports a new connection's own troubles from `accept`. They say nothing of the listener.
bool is_of_listener(std::error_code error) {
  using enum std::errc;
  return error == bad_file_descriptor || error == invalid_argument || error == not_a_socket;
}

Need await_descriptor(Endpoint& listener, std::error_code shortage) {
  static constinit std::atomic<bool> has_warned = false;
  if (!has_warned.exchange(true)) {
    report("warning: connections must wait, because accept cannot open another (" + shortage.message() +
           "); `ulimit -n` sets the limit");
  }
  listener.acceptor->after(retry_interval, [key = listener.key](Envelopes& woken) {
    if (const Locked endpoint(key); endpoint) endpoint->wake(&woken);
  });
  return Need::descriptor;
}

void put_back(Key listener, PutBack connection) {
  if (const Locked endpoint(listener); endpoint) {
    endpoint->put_back.push_back(connection);
    return endpoint->wake();
  }
  release(connection.key, [&](Keepers& keepers) { keepers.remove(connection.claim, Pid()); });
}

/// Until the accept is final, the listener has a claim on the connection.
PutBack add_connection(std::unique_ptr<Stream> stream) {
  const Locked endpoint = Locked::make();
  endpoint->stream = std::move(stream);
  return {endpoint->key, endpoint->keepers.hand_over()};
}

}  // namespace

Listener listen(std::string_view host, int port, Site site) {
  Actor* const actor = running_actor();
  const bool is_actors = actor != nullptr && actor->in_actor_code();
  if (is_actors) settle(calling_actor(site, "listen"), site, "net::listen");
  std::error_code error = check_address(host, port);
  Key key;
  if (const ProcessCode process; !error) {
    Reactor* const reactor = Reactor::instance(error);
    if (auto acceptor = reactor != nullptr ? reactor->listen(std::string(host), port, error) : nullptr) {
      const Locked endpoint = Locked::make();
      key = endpoint->key;
      port = acceptor->port();
      endpoint->acceptor = std::move(acceptor);
      if (is_actors) attachment<SocketUser>(*actor).open(*endpoint, "listens on", site);
    }
  }
  if (error) throw std::system_error(error, "cannot listen on " + spell(host, port) + at(site));
  return {key, port};
}

Socket Listener::accept(Timeout timeout, Site site) const {
  Call call(key(), "accept", site, timeout);
  PutBack connection;
  Stream* accepted = nullptr;  // Nothing suspends while this owns it.
  call.run([&](Locked& listener) {
    if (!listener->put_back.empty()) {
      connection = listener->put_back.back();
      listener->put_back.pop_back();
      return Need::nothing;
    }
    std::error_code error;
    accepted = listener->acceptor->accept(error).release();
    if (accepted != nullptr) return Need::nothing;
    if (is_of_listener(error)) return call.fail(error);
    if (is_shortage(error)) return await_descriptor(*listener, error);
    listener->await_input();
    return Need::connection;
  });
  or_exit([&] {
    const ProcessCode process(&call.actor);
    if (accepted != nullptr) connection = add_connection(std::unique_ptr<Stream>(accepted));
    when_resolved(call.actor, [] {}, [listener = key(), connection] { put_back(listener, connection); });
    if (const Locked endpoint(connection.key); endpoint)
      attachment<SocketUser>(call.actor).open(*endpoint, "accepts", site);
  });
  return Socket(connection.key);
}

}  // namespace recant::net
