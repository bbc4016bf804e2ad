#include <array>
#include <recant/net.hpp>
#include <utility>

#include "actor/ending.hpp"
#include "calls/attachment.hpp"
#include "effects/effects.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

void finish_step(Key key, std::error_code outcome, const Addresses& addresses, Envelopes& woken) {
  const Locked endpoint(key);
  if (!endpoint) return;
  endpoint->untried.insert(endpoint->untried.end(), addresses.rbegin(), addresses.rend());
  endpoint->outcome = outcome;
  endpoint->wake(&woken);
}

Key begin_connecting(const Call& call, Reactor& reactor, std::string_view host) {
  const Locked endpoint = Locked::make();
  attachment<SocketUser>(call.actor).open(*endpoint, "connects", call.site);
  reactor.resolve(std::string(host),
                  [key = endpoint->key](std::error_code error, const Addresses& addresses, Envelopes& woken) {
                    finish_step(key, error, addresses, woken);
                  });
  return endpoint->key;
}

/// Sets `error` if no address is left.
Need go_on(Endpoint& endpoint, Reactor& reactor, int port, std::error_code& error) {
  if (!endpoint.outcome) return endpoint.stream ? Need::answer : Need::name;
  const std::error_code outcome = *std::exchange(endpoint.outcome, std::nullopt);
  if (endpoint.stream && !outcome) return Need::nothing;
  if (endpoint.untried.empty()) {
    error = outcome ? outcome : std::make_error_code(std::errc::address_not_available);
    return Need::nothing;
  }
  endpoint.stream = reactor.connect(endpoint.untried.back(), port,
                                    [key = endpoint.key](std::error_code result, Envelopes& woken) {
                                      finish_step(key, result, {}, woken);
                                    });
  endpoint.untried.pop_back();
  return Need::answer;
}

}  // namespace

std::error_code check_address(std::string_view host, int port) {
  constexpr int last_port = 65535;
  const bool is_valid = !host.empty() && host.find('\0') == host.npos && port >= 0 && port <= last_port;
  return is_valid ? std::error_code() : std::make_error_code(std::errc::invalid_argument);
}

std::string spell(std::string_view host, int port) {
  return std::string("'").append(host) + "', port " + std::to_string(port) + ",";
}

Socket connect(std::string_view host, int port, Timeout timeout, Site site) {
  Call call({}, "connect", site, timeout);
  settle(call.actor, site, "net::connect");
  std::error_code error = check_address(host, port);
  Reactor* reactor = nullptr;
  if (!error) {
    const ProcessCode process(&call.actor);
    reactor = Reactor::instance(error);
    if (reactor != nullptr) call.key = begin_connecting(call, *reactor, host);
  }

  /// Whatever ends the call early, no handle will name the endpoint.
  struct Unfinished {
    ~Unfinished() {
      const ProcessCode process(&actor);
      const auto destroy = [lost = key] {
        if (Locked endpoint(lost); endpoint) endpoint.destroy();
      };
      // A `stop` that ends the call may yet be undone.
      or_exit([&] { when_resolved(actor, destroy, [] {}); });
    }
    Actor& actor;
    Key key;
  } unfinished{call.actor, call.key};
  if (!error) call.run([&](Locked& endpoint) { return go_on(*endpoint, *reactor, port, error); });
  if (error) throw std::system_error(error, "cannot connect to " + spell(host, port) + at(site));
  return Socket(std::exchange(unfinished.key, {}));
}

std::string Socket::peer() const {
  std::array<char, 128> text{};  // The result is in the caller's memory, and the stream's string is not.
  if (const ProcessCode process; *this) {
    const Locked endpoint(key());
    if (endpoint && !endpoint->is_closed) endpoint->stream->peer().copy(text.data(), text.size() - 1);
  }
  return text.data();
}

}  // namespace recant::net
