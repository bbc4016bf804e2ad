#include "mpi/wire.hpp"

#include <cstring>
#include <recant/mpi/codec.hpp>

#include "serial/serial.hpp"

namespace recant::mpi {
namespace {

using protocol::Tag;
using runtime::Envelope;
using runtime::Message;
using runtime::Owned;
using runtime::Start;

enum class Record : std::uint8_t { envelope, release, quit, lines, final };

struct Label {
  Pid from;
  Pid to;
  std::uint64_t serial;
};

struct StartDetails {
  std::uint64_t enter;
  std::uint64_t name;
  std::uint64_t file;
  std::int64_t line;
};

/// A set of tags is the first `kept` of the last set on its link, and `added` more.
struct TagCounts {
  std::uint32_t kept;
  std::uint32_t added;
};

template <class T>
std::uint64_t portable(T* pointer) {
  return to_portable(reinterpret_cast<std::uintptr_t>(pointer), Pointee::code);
}

template <class T>
T* local(std::uint64_t address) {
  return reinterpret_cast<T*>(from_portable(address));
}

}  // namespace

std::streamsize Encoder::xsputn(const char* bytes, std::streamsize size) {
  bytes_.append(bytes, size);
  return size;
}

template <class Plain>
void Encoder::put(const Plain& value) {
  bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Plain>
void Encoder::put_all(const std::vector<Plain>& values) {
  put(values.size());
  for (const Plain& value : values) put(value);
}

void Encoder::put_envelope(const Envelope& envelope) {
  const std::size_t before = bytes_.size();
  put(Record::envelope);
  put(envelope.kind);
  put(Label{envelope.from, envelope.to, envelope.serial});
  if (envelope.kind == Envelope::Kind::notification)
    return put_notification(static_cast<const runtime::NotificationEnvelope&>(envelope).notification);
  if (envelope.kind == Envelope::Kind::claim)
    return put_tags(static_cast<const Message&>(envelope).tags, FinalTags::omit);
  if (envelope.is_control()) return;
  try {
    put_value(static_cast<const Message&>(envelope));
  } catch (...) {
    bytes_.resize(before);
    throw;
  }
  put_tags(static_cast<const Message&>(envelope).tags, FinalTags::omit);
}

void Encoder::put_value(const Message& message) {
  const detail::Codec* const codec = message.type->codec;
  if (codec == nullptr) refuse(*message.type->info);
  put(portable(codec));
  if (message.kind == Envelope::Kind::start) {
    const auto& start = static_cast<const Start&>(message);
    put(StartDetails{portable(start.enter), portable(start.name), portable(start.site.file),
                     start.site.line});
  }
  codec->save(writer_, message.value);
  put(message.watch);
}

void Encoder::put_tag(const Tag& tag) {
  put(cells_.leave(tag));
  if (tag->is_isolated()) put(tag->age);
}

void Encoder::put_tags(const protocol::TagSet& tags, FinalTags final_tags) {
  std::size_t kept = 0;
  std::size_t count = 0;
  for (const Tag& tag : tags) {
    if (final_tags == FinalTags::omit && tag->is_final()) continue;
    // That a transaction has ended must arrive with each message: no `end` may follow this one.
    if (kept == count && kept < tags_.size() && tags_[kept] == tag &&
        !tag->ended.load(std::memory_order_relaxed)) {
      ++kept;
    } else {
      tags_.resize(count);
      tags_.push_back(tag);
    }
    ++count;
  }
  put(TagCounts{static_cast<std::uint32_t>(kept), static_cast<std::uint32_t>(count - kept)});
  // Both ends keep their list past an empty set, so a final message in between costs nothing.
  if (count > 0) tags_.resize(count);
  for (std::size_t index = kept; index < count; ++index) put_tag(tags_[index]);
}

void Encoder::put_notification(const protocol::Notification& notification) {
  put(notification.kind);
  put_tag(notification.tag);
  put(notification.wave);
  if (notification.kind == protocol::Notification::Kind::roll) put_tags(notification.kept, FinalTags::omit);
  if (notification.kind == protocol::Notification::Kind::probe) {
    put_all(notification.probe->route);
    put_all(notification.probe->visits);
    put(notification.probe->giving_way_helps);
    put_all(notification.probe->unreached);
  }
  if (notification.kind != protocol::Notification::Kind::waiting) return;
  put(notification.facts->size());
  for (const protocol::Fact& fact : *notification.facts) {
    put_tag(fact.subject);
    put_tags(fact.waits, FinalTags::keep);  // The protocol needs a fact to be the same on every node.
    put(fact.version);
  }
}

void Encoder::put_release(Pid pid) {
  put(Record::release);
  put(pid);
}

void Encoder::put_quit(int status) {
  put(Record::quit);
  put(status);
}

void Encoder::put_lines(std::size_t destination, std::string_view text) {
  put(Record::lines);
  put(destination);
  save_value(writer_, std::string(text));
}

void Encoder::put_final(const Tag& tag) {
  put(Record::final);
  put_tag(tag);
}

template <class Plain>
Plain Decoder::get() {
  Plain value;
  std::memcpy(static_cast<void*>(&value), gptr(), sizeof value);
  gbump(sizeof value);
  return value;
}

template <class Plain>
std::vector<Plain> Decoder::get_all() {
  std::vector<Plain> values(get<std::size_t>());
  for (Plain& value : values) value = get<Plain>();
  return values;
}

void Decoder::read(std::string_view batch) {
  char* const begin = const_cast<char*>(batch.data());
  setg(begin, begin, begin + batch.size());
  while (gptr() < egptr()) {
    switch (get<Record>()) {
      case Record::envelope:
        addressee_.take_envelope(get_envelope());
        break;
      case Record::release:
        addressee_.take_release(get<Pid>());
        break;
      case Record::quit:
        addressee_.take_quit(get<int>());
        break;
      case Record::lines: {
        const auto destination = get<std::size_t>();
        addressee_.take_lines(destination, load_value<std::string>(reader_));
        break;
      }
      case Record::final:
        get_tag();
        break;
    }
  }
}

Owned<Envelope> Decoder::get_envelope() {
  const auto kind = get<Envelope::Kind>();
  const auto [from, to, serial] = get<Label>();
  if (kind == Envelope::Kind::notification) return runtime::make_notification(from, to, get_notification());
  if (kind == Envelope::Kind::claim) return runtime::make_claim(from, to, serial, get_tags());
  if (kind != Envelope::Kind::message && kind != Envelope::Kind::start && kind != Envelope::Kind::stop)
    return runtime::make_control(kind, from, to, serial);
  Owned<Message> message = get_message(kind);
  message->kind = kind;
  message->from = from;
  message->to = to;
  message->serial = serial;
  message->watch = get<std::uint32_t>();
  message->tags = get_tags();
  return message;
}

Owned<Message> Decoder::get_message(Envelope::Kind kind) {
  const auto& codec = *local<const detail::Codec>(get<std::uint64_t>());
  const detail::Outgoing value{&codec.type(), codec.load, &reader_};
  if (kind != Envelope::Kind::start) return runtime::make_message(value);
  const auto start = get<StartDetails>();
  return runtime::make_start({value, local<void(void*)>(start.enter), local<const char>(start.name)},
                             {local<const char>(start.file), static_cast<int>(start.line)});
}

Tag Decoder::get_tag() {
  const auto wire = get<WireTag>();
  Tag tag = cells_.arrive(wire, wire.is_isolated != 0 ? get<protocol::Age>() : protocol::Age());
  if (wire.has_ended != 0) tag->ended.store(true, std::memory_order_relaxed);
  if (wire.is_final != 0) addressee_.take_final(tag);
  return tag;
}

protocol::TagSet Decoder::get_tags() {
  const auto [kept, added] = get<TagCounts>();
  if (kept + added == 0) return {};
  tags_.resize(kept);
  for (std::uint32_t index = 0; index < added; ++index) tags_.push_back(get_tag());
  return protocol::TagSet(tags_);
}

protocol::Notification Decoder::get_notification() {
  protocol::Notification notification{get<protocol::Notification::Kind>(), get_tag(), get<std::uint64_t>()};
  if (notification.kind == protocol::Notification::Kind::roll) notification.kept = get_tags();
  if (notification.kind == protocol::Notification::Kind::probe) {
    notification.probe = std::make_shared<protocol::Probe>(
        protocol::Probe{get_all<protocol::ActorId>(), get_all<protocol::Probe::Visit>(), get<bool>(),
                        get_all<protocol::ActorId>()});
  }
  if (notification.kind != protocol::Notification::Kind::waiting) return notification;
  auto facts = std::make_shared<std::vector<protocol::Fact>>(get<std::size_t>());
  for (protocol::Fact& fact : *facts) fact = {get_tag(), get_tags(), get<std::uint64_t>()};
  notification.facts = std::move(facts);
  return notification;
}

void try_encoding(const detail::Job& job) {
  Cells cells(1);
  Encoder(cells).put_envelope(*runtime::make_start(job, {}));
}

}  // namespace recant::mpi
