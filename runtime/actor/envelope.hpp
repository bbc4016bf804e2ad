// Everything that actors exchange travels in an envelope, in process memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <recant/detail/runtime.hpp>
#include <recant/pid.hpp>

#include "protocol/mailbox.hpp"
#include "protocol/notification.hpp"

namespace recant::runtime {

struct Actor;
struct Formats;

struct Envelope {
  enum class Kind : std::uint8_t {
    message,       ///< A `Message`.
    start,         ///< A `Start`.
    stop,          ///< A `Message` that the actor takes at any wait, and that unwinds it.
    notification,  ///< A `NotificationEnvelope`.
    watch,         ///< `from` wants a `Down`; `serial` names the watch.
    unwatch,       ///< A rollback has undone that watch.
    unwatched,     ///< The answer: no more `Down` for it will come.
    ping,          ///< Asks whether the maker of the watch `serial` is still there.
    departed,      ///< The answer, if it is not.
    alarm,         ///< The timer `serial` has run out.
    reminder,      ///< Time to send the `waiting` notifications that were put off.
    claim,         ///< A `Message` with no value; see recovery/claims.hpp.
    claimed,       ///< The answer: it has been taken. `serial` is the claim's.
    visit,         ///< A `Visit`.
  };

  Kind kind = Kind::message;
  bool pooled = false;
  Envelope* next = nullptr;
  Pid from;  ///< Null if process code sent it.
  Pid to;
  std::uint64_t serial = 0;

  /// A control envelope is for the runtime: taking it rarely makes the actor's own code run.
  [[nodiscard]] bool is_control() const {
    return kind != Kind::message && kind != Kind::start && kind != Kind::stop && kind != Kind::alarm;
  }
};

struct Message : Envelope, protocol::Message {
  void* value = nullptr;    ///< In the same allocation.
  std::uint32_t watch = 0;  ///< For a `Down`: the watch that it answers.
  std::uint32_t times_put_back = 0;
};

/// A spawn. Its value is the actor's function with its arguments.
struct Start : Message {
  void (*enter)(void* call) = nullptr;
  const char* name = nullptr;
  Site site;
  std::shared_ptr<const Formats> formats;  ///< Of the parent's standard streams. They stay on its node.
};

struct NotificationEnvelope : Envelope {
  protocol::Notification notification;
};

/// Has `look` called by whoever claims the slot `to`, whose generation is zero. Made by `new`.
struct Visit : Envelope {
  void (*look)(const Actor& slot, const Envelope& visit) = nullptr;
};

struct Dispose {
  void operator()(Envelope* envelope) const noexcept;
};

template <class T>
using Owned = std::unique_ptr<T, Dispose>;

// Call these as process code.
Owned<Message> make_message(const detail::Outgoing& value);
Owned<Start> make_start(const detail::Job& job, Site site);
Owned<NotificationEnvelope> make_notification(Pid from, Pid to, protocol::Notification notification);
Owned<Message> make_claim(Pid from, Pid to, std::uint64_t serial, protocol::TagSet tags);
Owned<Envelope> make_control(Envelope::Kind kind, Pid from, Pid to, std::uint64_t serial = 0);

}  // namespace recant::runtime
