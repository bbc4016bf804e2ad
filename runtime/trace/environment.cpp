// The one Observer: it puts the runtime's calls in a single order, and hands them to the sinks.
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "trace/event.hpp"
#include "trace/statistics.hpp"
#include "trace/trace_writer.hpp"

namespace recant::trace {
namespace {

class Recorder final : public Observer {
 public:
  explicit Recorder(std::vector<std::unique_ptr<Sink>> sinks) : sinks_(std::move(sinks)) {}

  void spawned(Pid parent, Pid child, std::string_view name, Site site) override {
    record({.kind = Kind::spawn, .actor = parent, .peer = child, .text = name, .site = site});
  }
  void ended(Pid actor, std::string_view error) override {
    record({.kind = Kind::end, .actor = actor, .text = error});
  }
  void sent(MessageId id, Pid to, const std::type_info& type, Site site) override {
    record({.kind = Kind::send, .actor = id.from, .peer = to, .message = id, .type = &type, .site = site});
  }
  void received(Pid actor, MessageId id, const std::type_info& type, Site site) override {
    record(
        {.kind = Kind::receive, .actor = actor, .peer = id.from, .message = id, .type = &type, .site = site});
  }
  void kept_out(Pid actor, MessageId id, const std::type_info& type, CheckpointId holder) override {
    record({.kind = Kind::conflict,
            .actor = actor,
            .peer = id.from,
            .message = id,
            .type = &type,
            .checkpoint = holder});
  }
  void used_socket(Pid actor, std::string_view text, Site site) override {
    record({.kind = Kind::socket, .actor = actor, .text = text, .site = site});
  }
  void changed(Pid actor, std::string_view text, Site site) override {
    record({.kind = Kind::change, .actor = actor, .text = text, .site = site});
  }
  void printed(Pid actor, std::string_view text) override {
    record({.kind = Kind::print, .actor = actor, .text = text});
  }
  void checked(CheckpointId id, int attempt, bool isolated, Site site) override {
    record({.kind = Kind::check,
            .actor = id.owner,
            .checkpoint = id,
            .attempt = attempt,
            .isolated = isolated,
            .site = site});
  }
  void forced(Pid actor, CheckpointId id, Site site) override {
    record({.kind = Kind::forced, .actor = actor, .checkpoint = id, .site = site});
  }
  void saved(Pid actor, std::size_t bytes, std::size_t history, Site site) override {
    record({.kind = Kind::save, .actor = actor, .bytes = bytes, .history = history, .site = site});
  }
  void committed(CheckpointId id, bool delayed, Site site) override {
    record({.kind = Kind::commit, .actor = id.owner, .checkpoint = id, .delayed = delayed, .site = site});
  }
  void released(Pid actor, CheckpointId id) override {
    record({.kind = Kind::final, .actor = actor, .checkpoint = id});
  }
  void rollback_called(CheckpointId id, const std::any& reason, Site site) override {
    record({.kind = Kind::rollback, .actor = id.owner, .checkpoint = id, .reason = &reason, .site = site});
  }
  void restarted(CheckpointId id, const std::any& reason, Site site) override {
    record({.kind = Kind::rollback,
            .actor = id.owner,
            .checkpoint = id,
            .reason = &reason,
            .retry = true,
            .site = site});
  }
  void rolled(Pid actor, CheckpointId id) override {
    record({.kind = Kind::roll, .actor = actor, .checkpoint = id});
  }
  void notified(Pid from, Pid to, NotificationKind notification, CheckpointId id) override {
    record({.kind = Kind::notify, .actor = from, .peer = to, .checkpoint = id, .notification = notification});
  }
  void took_notification(Pid from, Pid to, NotificationKind notification, CheckpointId id) override {
    record(
        {.kind = Kind::notified, .actor = to, .peer = from, .checkpoint = id, .notification = notification});
  }

 private:
  void record(const Event& event) {
    const int users_errno = errno;
    {
      const std::lock_guard lock(mutex_);
      for (const auto& sink : sinks_) sink->take(event);
    }
    errno = users_errno;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Sink>> sinks_;
};

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool wants_statistics() {
  const std::string value = variable("RECANT_STATS");
  if (value.empty() || value == "0") return false;
  if (value == "1") return true;
  throw std::invalid_argument("RECANT_STATS is '" + value + "'; it must be 0 or 1");
}

}  // namespace

std::unique_ptr<Observer> observer_from_environment(const Setting& setting) {
  const bool count = wants_statistics();  // First, so that a bad value leaves an earlier trace alone.
  const std::string path = variable("RECANT_TRACE");
  std::vector<std::unique_ptr<Sink>> sinks;
  if (!path.empty()) sinks.push_back(make_trace_writer(path, setting));
  if (count) sinks.push_back(make_statistics(setting));
  if (sinks.empty()) return nullptr;
  return std::make_unique<Recorder>(std::move(sinks));
}

}  // namespace recant::trace
