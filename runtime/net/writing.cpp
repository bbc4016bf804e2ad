#include <algorithm>
#include <recant/net.hpp>
#include <utility>

#include "calls/attachment.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

/// A write waits while this much is final, and has not reached the kernel.
constexpr std::size_t most_backlog = std::size_t{256} * 1024;

/// About the memory that it takes while it is in the outbox.
std::size_t cost_of(std::string_view write) { return write.size() + 256; }

bool is_behind(const Output& output) {
  return output.in_outbox + output.unsent().size() >= output.held + most_backlog;
}

/// Returns how much the kernel has taken. After an error that is all.
std::size_t send_now(Endpoint& endpoint, std::string_view bytes) {
  if (bytes.empty()) return 0;
  std::error_code error;
  const std::size_t count = endpoint.stream->send(bytes, error);
  if (!error || would_block(error)) return count;
  endpoint.output.error = error;
  return bytes.size();
}

void send_in_order(Locked& endpoint, std::string_view bytes) {
  Output& output = endpoint->output;
  if (output.ends || output.error) return;
  if (output.unsent().empty()) bytes.remove_prefix(send_now(*endpoint, bytes));
  if (bytes.empty()) return;
  if (2 * output.sent > output.buffer.size()) output.buffer.erase(0, std::exchange(output.sent, 0));
  output.buffer += bytes;
  if (!output.is_awaited) flush(endpoint, nullptr);
}

class Write final : public Effect {
 public:
  Write(Key key, std::string_view bytes) : key_(key), bytes_(bytes) {}

  void perform() noexcept override {
    Locked endpoint(key_);
    if (!endpoint) return;
    const bool was_behind = is_behind(endpoint->output);
    endpoint->output.in_outbox -= cost_of(bytes_);
    or_exit([&] {
      send_in_order(endpoint, bytes_);
      if (was_behind) endpoint->wake();
    });
  }
  [[nodiscard]] bool is_output() const override { return true; }

 private:
  Key key_;
  std::string bytes_;
};

/// True if an effect of this actor would be performed at once.
bool may_pass_outbox_by(Actor& actor) {
  const Outbox& outbox = actor.node->outbox();
  return actor.is_final() && outbox.store() == nullptr && !outbox.has_pending();
}

void hold(Actor& actor, Endpoint& endpoint, std::size_t cost) {
  endpoint.output.held += cost;
  endpoint.output.last_holder = actor.pid;
  const auto resolve = [key = endpoint.key, cost](bool is_undone) {
    const Locked locked(key);
    if (!locked) return;
    locked->output.held -= cost;
    if (is_undone) locked->output.in_outbox -= cost;
  };
  when_resolved(actor, [=] { resolve(false); }, [=] { resolve(true); });
}

}  // namespace

void flush(Locked& endpoint, Envelopes* woken) {
  Output& output = endpoint->output;
  const bool was_behind = is_behind(output);
  output.sent += send_now(*endpoint, output.unsent());
  if (was_behind && (!is_behind(output) || output.error)) endpoint->wake(woken);
  if (output.unsent().empty()) {
    std::string().swap(output.buffer);
    output.sent = 0;
    if (output.ends) endpoint->stream->end_output();
  } else if (!std::exchange(output.is_awaited, true)) {
    endpoint->stream->when_writable([key = endpoint->key](Envelopes& woken_later) {
      Locked writable(key);
      if (!writable) return;
      writable->output.is_awaited = false;
      flush(writable, &woken_later);
      if (writable->is_closed) linger_anew(writable);
    });
  }
}

void submit(Actor* actor, std::shared_ptr<Effect> effect) {
  Node* const node = actor != nullptr ? actor->node : current_node();
  if (node == nullptr) return effect->perform();
  node->outbox().submit(actor, std::move(effect));
  node->outbox().release_output_if_free();
}

void Socket::write(std::string_view bytes, Timeout timeout, Site site) const {
  Call call(key(), "write", site, timeout);
  Actor& actor = call.actor;
  bool needs_outbox = false;
  call.run([&](Locked& endpoint) {
    Output& output = endpoint->output;
    if (output.error) return call.fail(output.error);
    if (output.ends || std::ranges::count(endpoint->closers, actor.pid, &Endpoint::Closer::actor) > 0)
      return call.fail(std::errc::broken_pipe, "the socket is closed for writing");
    if (bytes.empty()) return Need::nothing;
    // A destructor at the end of the run cannot wait.
    if (is_behind(output) && !actor.must_stop()) return Need::room;
    if (!actor.is_final() && output.held > most_unfinished_bytes)
      return call.fail(std::errc::no_buffer_space, "too much has been written that is not final");
    observe(actor, site, "writes to", *endpoint, bytes);
    if (may_pass_outbox_by(actor)) {
      send_in_order(endpoint, bytes);
      return Need::nothing;
    }
    needs_outbox = true;
    output.in_outbox += cost_of(bytes);
    if (!actor.is_final()) hold(actor, *endpoint, cost_of(bytes));
    return Need::nothing;
  });
  if (!needs_outbox) return;
  const ProcessCode process(&actor);
  or_exit([&] { submit(&actor, std::make_shared<Write>(key(), bytes)); });
}

}  // namespace recant::net
