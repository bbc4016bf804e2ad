// A connection that is closed still sends what was written. And it lingers until the peer closes too, since
// the kernel answers input for a closed socket with a reset, which may destroy the last reply on its way.
#include <algorithm>
#include <array>
#include <chrono>
#include <recant/net.hpp>
#include <utility>

#include "calls/attachment.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

using namespace std::chrono_literals;

/// How long a closed connection waits for its peer to take more output, and then to close.
constexpr Instant patience_with_output = 30s;
constexpr Instant patience_with_input = 2s;
constexpr Instant patience_at_end_of_run = 2s;

bool has_unsent(const Endpoint& endpoint) { return !endpoint.output.unsent().empty(); }

/// Only so much at a time, since the peer may be flooding.
void drop_input(Endpoint& endpoint) {
  std::array<char, 4096> buffer;  // NOLINT(*-member-init)
  constexpr int most_reads = 256;
  for (int reads = 0; reads < most_reads && receive_into(buffer, endpoint);) ++reads;
}

void give_up(Locked& endpoint) {
  if (has_unsent(*endpoint)) endpoint->stream->abort();
  endpoint.destroy();
}

void end_output(Locked& endpoint) {
  if (!std::exchange(endpoint->output.ends, true)) flush(endpoint, nullptr);
  endpoint->wake();
}

/// Returns the connections that waited at it, if it is a listener.
std::vector<PutBack> close_now(Key key) {
  Locked endpoint(key);
  if (!endpoint || std::exchange(endpoint->is_closed, true)) return {};
  std::vector<PutBack> put_back = std::move(endpoint->put_back);
  if (endpoint->stream) {
    endpoint->input = {};
    end_output(endpoint);
    linger_anew(endpoint);
  } else {
    endpoint->wake();
    endpoint.destroy();
  }
  return put_back;
}

class Close final : public Effect {
 public:
  Close(Key key, bool closes_input) : key_(key), closes_input_(closes_input) {}

  void perform() noexcept override {
    or_exit([this] {
      if (closes_input_) {
        for (const PutBack& connection : close_now(key_)) close_now(connection.key);
      } else if (Locked endpoint(key_); endpoint) {
        end_output(endpoint);
      }
    });
  }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  Key key_;
  bool closes_input_;
};

void close_when_final(Key key, bool closes_input, Site site) {
  const ProcessCode process;
  Actor* const actor = process.caller();
  {
    const Locked endpoint(key);
    if (!endpoint || endpoint->is_closed) return;
    if (actor != nullptr) {
      attachment<SocketUser>(*actor).use(*endpoint);
      endpoint->closers.push_back({actor->pid, closes_input});
      observe(*actor, site, closes_input ? "closes" : "ends its output to", *endpoint);
    }
  }
  if (actor != nullptr) {
    when_resolved(
        *actor, [] {},
        [key, pid = actor->pid] {
          const Locked endpoint(key);
          if (!endpoint) return;
          auto& closers = endpoint->closers;
          const auto latest =
              std::ranges::find(closers.rbegin(), closers.rend(), pid, &Endpoint::Closer::actor);
          closers.erase(std::next(latest).base());
        });
  }
  submit(actor, std::make_shared<Close>(key, closes_input));
}

std::size_t unsent_bytes(const std::vector<Key>& keys) {
  std::size_t total = 0;
  for (const Key key : keys) {
    if (const Locked endpoint(key); endpoint) total += endpoint->output.unsent().size();
  }
  return total;
}

}  // namespace

void linger(Locked& endpoint) {
  const auto has_input = [&] { return !endpoint->has_ended && !endpoint->input_error; };
  if (has_input()) drop_input(*endpoint);
  if (has_input()) return endpoint->await_input();
  if (!has_unsent(*endpoint)) endpoint.destroy();
}

void linger_anew(Locked& endpoint) {
  linger(endpoint);
  if (!endpoint) return;
  const Instant patience = has_unsent(*endpoint) ? patience_with_output : patience_with_input;
  endpoint->stream->after(patience, [key = endpoint->key](Envelopes& /*woken*/) {
    if (Locked overdue(key); overdue) give_up(overdue);
  });
}

void release(Key key, const std::function<void(Keepers&)>& remove) {
  {
    const Locked endpoint(key);
    if (!endpoint || endpoint->is_closed || endpoint->keepers.empty()) return;
    remove(endpoint->keepers);
    if (!endpoint->keepers.empty()) return;
    // An actor that waits in a call is still using it.
    for (const Endpoint::Waiter& waiter : endpoint->waiters) endpoint->keepers.use(waiter.timer.actor);
    if (!endpoint->keepers.empty()) return;
  }
  submit(nullptr, std::make_shared<Close>(key, true));
}

void drain_all(Reactor& reactor) {
  using Clock = std::chrono::steady_clock;
  const std::vector<Key> keys = Locked::keys();
  Envelopes nobody;
  Clock::time_point last_progress = Clock::now();
  for (std::size_t left = unsent_bytes(keys);
       left > 0 && Clock::now() < last_progress + patience_at_end_of_run;) {
    reactor.poll(patience_at_end_of_run / 20, nobody);
    if (const std::size_t before = std::exchange(left, unsent_bytes(keys)); left < before)
      last_progress = Clock::now();
  }
  for (const Key key : keys) {
    Locked endpoint(key);
    if (!endpoint || !endpoint->is_closed) continue;
    endpoint->is_drained = false;
    drop_input(*endpoint);
    give_up(endpoint);
  }
}

void Handle::close(Site site) const { close_when_final(key_, true, site); }

void Socket::close_write(Site site) const { close_when_final(key(), false, site); }

}  // namespace recant::net
