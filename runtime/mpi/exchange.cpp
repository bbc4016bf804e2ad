#include "mpi/exchange.hpp"

#include <exception>
#include <utility>

#include "base/base.hpp"
#include "mpi/courier.hpp"

namespace recant::mpi {
namespace {

/// A flood from other nodes must not starve this one's actors.
constexpr int batches_per_poll = 64;

}  // namespace

Exchange::Exchange(const Group& group, runtime::Node& node)
    : group_(group), node_(node), cells_(group.nodes), links_(group, cells_, *this), quiescence_(group) {
  if (group.node != 0) {
    forwarding_.emplace([this](std::size_t destination, std::string_view text) {
      write(0, [&](Encoder& out) { out.put_lines(destination, text); });
    });
  }
  courier_ = start_courier([this] { stand_in(); });
}

template <class Put>
void Exchange::write(int node, Put put) {
  links_.write(node, put);
  if (!napping_) return;
  const std::scoped_lock lock(nap_mutex_);
  records_written_.notify_one();
}

template <class Put>
void Exchange::write_to_others(Put put) {
  for (int node = 0; node < group_.nodes; ++node) {
    if (node != group_.node) write(node, put);
  }
}

void Exchange::send(const runtime::Envelope& envelope) {
  const int node = runtime::Address::of(envelope.to).node;
  if (node >= group_.nodes)
    throw runtime::CannotCross("the Pid " + detail::spell(envelope.to) + " names no node");
  write(node, [&](Encoder& out) { out.put_envelope(envelope); });
}

void Exchange::release(Pid pid, int spawner) {
  write(spawner, [&](Encoder& out) { out.put_release(pid); });
}

void Exchange::quit(int status) {
  write_to_others([&](Encoder& out) { out.put_quit(status); });
}

bool Exchange::poll(int most_batches) {
  const bool sent = links_.flush();
  int received = 0;
  try {
    while (received < most_batches && links_.receive()) ++received;
  } catch (const std::exception& problem) {
    runtime::exit_at_once(std::string("cannot rebuild a value from another node: ") + problem.what());
  }
  return sent || received > 0;
}

bool Exchange::release_effects() {
  if (!node_.outbox().has_ready()) return false;
  node_.outbox().release();
  return true;
}

void Exchange::progress() {
  if (const std::unique_lock lock(polling_, std::try_to_lock); lock) {
    worker_has_polled_ = true;
    if (poll(batches_per_poll)) backoff_.reset();
  }
  release_effects();
}

bool Exchange::idle(bool quiet) {
  const bool released = release_effects();
  std::unique_lock lock(polling_);
  worker_has_polled_ = true;
  // After any of these, `quiet` may be stale. One batch is enough: its actors should not wait for more.
  if (std::exchange(courier_has_delivered_, false) || poll(1) || released) {
    backoff_.reset();
    return false;
  }
  const auto duration = backoff_.next_nap();
  if (duration == duration.zero()) return false;
  if (quiet && !links_.has_records() && quiescence_.is_reached(phase_, links_.traffic())) return true;
  lock.unlock();
  nap(duration);
  return false;
}

void Exchange::nap(Backoff::Clock::duration duration) {
  std::unique_lock lock(nap_mutex_);
  napping_ = true;
  if (!links_.has_new_records()) records_written_.wait_for(lock, duration);
  napping_ = false;
}

void Exchange::stand_in() {
  const std::unique_lock lock(polling_, std::try_to_lock);
  if (!lock || std::exchange(worker_has_polled_, false)) return;
  courier_has_delivered_ |= poll(batches_per_poll);
  if (node_.outbox().has_ready()) node_.outbox().release_output_if_free();
}

/// `quit` stops commits on their way from actor to actor, but what they made final must still appear. The
/// front of each is at a node that has the cell, or in a batch; so each node tells all the others.
void Exchange::drain() {
  courier_ = {};
  phase_ = Phase::draining;
  if (node_.quit_status())
    std::ranges::for_each(cells_.final_tags(), [this](const auto& tag) { announce_final(tag); });
  while (!idle(true)) continue;
}

void Exchange::announce_final(const protocol::Tag& tag) {
  if (announced_.insert(tag).second) write_to_others([&](Encoder& out) { out.put_final(tag); });
}

void Exchange::end() {
  forwarding_.reset();
  phase_ = Phase::ending;
  while (!idle(true)) continue;
}

void Exchange::take_envelope(runtime::Owned<runtime::Envelope> envelope) {
  if (phase_ == Phase::running) return node_.post(std::move(envelope));
  if (envelope->kind != runtime::Envelope::Kind::notification) return;
  const protocol::Tag& tag = static_cast<runtime::NotificationEnvelope&>(*envelope).notification.tag;
  if (tag->is_final()) announce_final(tag);
}

void Exchange::take_release(Pid pid) { node_.addresses().release(pid); }

void Exchange::take_quit(int status) { node_.stop(status); }

void Exchange::take_lines(std::size_t destination, std::string text) {
  node_.outbox().submit(nullptr, make_printing(destination, std::move(text)));
}

void Exchange::take_final(const protocol::Tag& tag) { node_.outbox().make_final(*tag); }

}  // namespace recant::mpi
