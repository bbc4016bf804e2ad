#include "actor/envelope.hpp"

#include <new>
#include <utility>

#include "actor/spares.hpp"

namespace recant::runtime {
namespace {

template <class T>
T* allocate(Envelope::Kind kind, std::size_t bytes = sizeof(T)) {
  const bool pooled = bytes <= Spares::block_bytes;
  T* const envelope = ::new (pooled ? Spares::acquire_block() : ::operator new(bytes)) T;
  envelope->kind = kind;
  envelope->pooled = pooled;
  return envelope;
}

template <class T>
void deallocate(T* envelope) noexcept {
  const bool pooled = envelope->pooled;
  envelope->~T();
  pooled ? Spares::release_block(envelope) : ::operator delete(envelope);
}

template <class T>
Owned<T> with_value(Envelope::Kind kind, const detail::Outgoing& value) {
  const detail::Type& type = *value.type;
  const std::size_t slack = type.alignment > alignof(T) ? type.alignment - alignof(T) : 0;
  Owned<T> message(allocate<T>(kind, sizeof(T) + slack + type.size));
  std::byte* storage = reinterpret_cast<std::byte*>(message.get()) + sizeof(T);
  storage += -reinterpret_cast<std::uintptr_t>(storage) & (type.alignment - 1);
  message->type = &type;
  value.construct(storage, value.source);
  message->value = storage;  // Only now is there something to destroy.
  return message;
}

template <class T>
void deallocate_with_value(T* message) noexcept {
  if (message->type->destroy != nullptr && message->value != nullptr) message->type->destroy(message->value);
  deallocate(message);
}

}  // namespace

[[gnu::noinline, gnu::flatten]] void Dispose::operator()(Envelope* envelope) const noexcept {
  switch (envelope->kind) {
    case Envelope::Kind::message:
    case Envelope::Kind::stop:
      return deallocate_with_value(static_cast<Message*>(envelope));
    case Envelope::Kind::start:
      return deallocate_with_value(static_cast<Start*>(envelope));
    case Envelope::Kind::notification:
      return deallocate(static_cast<NotificationEnvelope*>(envelope));
    case Envelope::Kind::claim:
      return deallocate(static_cast<Message*>(envelope));
    default:
      return deallocate(envelope);
  }
}

Owned<Message> make_message(const detail::Outgoing& value) {
  return with_value<Message>(Envelope::Kind::message, value);
}

Owned<Start> make_start(const detail::Job& job, Site site) {
  Owned<Start> start = with_value<Start>(Envelope::Kind::start, job.call);
  start->enter = job.enter;
  start->name = job.name;
  start->site = site;
  return start;
}

Owned<NotificationEnvelope> make_notification(Pid from, Pid to, protocol::Notification notification) {
  Owned<NotificationEnvelope> wrapped(allocate<NotificationEnvelope>(Envelope::Kind::notification));
  wrapped->from = from;
  wrapped->to = to;
  wrapped->notification = std::move(notification);
  return wrapped;
}

Owned<Message> make_claim(Pid from, Pid to, std::uint64_t serial, protocol::TagSet tags) {
  Owned<Message> claim(allocate<Message>(Envelope::Kind::claim));
  claim->from = from;
  claim->to = to;
  claim->serial = serial;
  claim->tags = std::move(tags);
  return claim;
}

Owned<Envelope> make_control(Envelope::Kind kind, Pid from, Pid to, std::uint64_t serial) {
  Owned<Envelope> control(allocate<Envelope>(kind));
  control->from = from;
  control->to = to;
  control->serial = serial;
  return control;
}

}  // namespace recant::runtime
