#include "effects/own_streams.hpp"

#include <cstdint>
#include <limits>

#include "actor/actor.hpp"
#include "effects/holding_buffer.hpp"
#include "effects/lines.hpp"

namespace recant::runtime {
namespace {

/// It adds no member, so its parts lie where those of the global stream do.
template <class Char>
class StreamCopy final : public std::basic_ostream<Char> {
 public:
  explicit StreamCopy(std::basic_streambuf<Char>* buffer) : std::basic_ostream<Char>(buffer) {}

  void copy_from(const std::basic_ostream<Char>& global) {
    this->clear(global.rdstate());
    this->copyfmt(global);
    // The two now share their callbacks, and a destructor that is undone would count down twice.
    if (this->_M_callbacks != nullptr) this->_M_callbacks->_M_refcount = std::numeric_limits<int>::max() / 2;
  }
};

template <class Char>
class Own final : public OwnStream {
 public:
  Own(Actor& actor, std::size_t index, const std::basic_ostream<Char>& global) {
    follow(global);
    {
      const ProcessCode process(&actor);
      const FormatScope::Pause pause;
      const ActorCode cannot_suspend(actor, Code::selection);
      stream.copy_from(global);
      if (const Format* const replaced = pause.format_of_process(index)) replaced->apply_to(stream);
    }
    if (actor.inherited_formats) {
      if (const auto& inherited = actor.inherited_formats->of[index]) inherited->apply_to(stream);
    }
    initial = Format::of(stream);
  }

  /// A redirection of the global stream holds for each actor that has none of its own.
  void follow(const std::basic_ostream<Char>& global) {
    if (global.rdbuf() == followed_) return;
    const bool keeps_its_buffer = is_redirected();
    given_ = followed_ = global.rdbuf();
    if (const auto* const holding = dynamic_cast<HoldingBuffer<Char>*>(followed_)) {
      buffer_.destination = holding->destination;
      given_ = &buffer_;
    }
    if (!keeps_its_buffer) stream.rdbuf(given_);
  }

  [[nodiscard]] bool is_redirected() const { return stream.rdbuf() != given_; }

 private:
  /// Not the global's: `imbue` writes to it, and a buffer that passes text on to it must not get that back.
  HoldingBuffer<Char> buffer_{Destination::standard_output};
  std::basic_streambuf<Char>* followed_ = &buffer_;
  std::basic_streambuf<Char>* given_ = &buffer_;

 public:
  StreamCopy<Char> stream{&buffer_};
  Format initial;
};

template <class Char>
Own<Char>* own_of(const OwnStreams& streams, std::size_t index, const std::basic_ostream<Char>& /*global*/) {
  return static_cast<Own<Char>*>(streams[index].get());
}

}  // namespace

void* own_counterpart(void* address) {
  for_each_standard_stream([&]<class Char>(std::size_t index, std::basic_ostream<Char>& global) {
    static_assert(sizeof(StreamCopy<Char>) == sizeof(global));
    const auto offset = reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(&global);
    if (offset >= sizeof(global)) return;
    Actor* const actor = running_actor();
    if (actor == nullptr || !actor->in_actor_code()) return;
    OwnStreams& streams = ActorStreams::of(*actor).own;
    if (!streams[index]) streams[index] = std::make_unique<Own<Char>>(*actor, index, global);
    Own<Char>& own = *own_of(streams, index, global);
    own.follow(global);
    address = reinterpret_cast<std::byte*>(&own.stream) + offset;
  });
  return address;
}

template <class Char>
std::basic_ostream<Char>* redirected_stream(const std::basic_ostream<Char>& global) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code() || actor->state.streams == nullptr) return nullptr;
  std::size_t index = 0;
  for_each_standard_stream([&](std::size_t each, const std::ios_base& stream) {
    if (&stream == &global) index = each;
  });
  Own<Char>* const own = own_of(ActorStreams::of(*actor).own, index, global);
  return own != nullptr && own->is_redirected() ? &own->stream : nullptr;
}

template std::ostream* redirected_stream(const std::ostream&);
template std::wostream* redirected_stream(const std::wostream&);

std::shared_ptr<const Formats> formats_of(Actor& actor, const OwnStreams& streams) {
  const std::shared_ptr<const Formats>& inherited = actor.inherited_formats;
  std::shared_ptr<Formats> changed;
  for_each_standard_stream([&](std::size_t index, const auto& global) {
    const auto* const own = own_of(streams, index, global);
    if (own == nullptr || Format::of(own->stream) == own->initial) return;
    if (!changed) changed = inherited ? std::make_shared<Formats>(*inherited) : std::make_shared<Formats>();
    changed->of[index] = Format::of(own->stream).for_process(actor);
  });
  return changed ? changed : inherited;
}

}  // namespace recant::runtime
