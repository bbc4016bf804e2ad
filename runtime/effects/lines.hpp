// Gathers what an actor prints into whole lines, and submits them to the outbox.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "actor/actor.hpp"
#include "actor/outbox.hpp"
#include "effects/destination.hpp"
#include "effects/own_streams.hpp"

namespace recant::runtime {

/// Text on its way to a destination.
class Lines final : public Effect {
 public:
  Lines(std::size_t destination, std::string text) : destination(destination), text(std::move(text)) {}

  void perform() noexcept override;
  [[nodiscard]] bool is_output() const override { return true; }

  std::size_t destination;
  std::string text;
};

/// Allocated by actor code, so that a rollback restores it.
struct ActorStreams final : Streams {
  /// Makes them at their first use.
  static ActorStreams& of(Actor& actor);

  void close(Actor& actor) override;
  std::shared_ptr<const Formats> formats(Actor& actor) const override { return formats_of(actor, own); }

  std::array<std::string, Destination::count> partial_lines;
  OwnStreams own;
  bool is_following_redirection = false;
};

/// Takes text that the running code writes to a standard stream. `in_stdio`: the C library may hold a lock.
/// Returns false if the destination has failed, and sets errno.
bool write_to_destination(std::size_t index, std::string_view text, bool in_stdio);
bool write_to_destination(std::size_t index, std::wstring_view text, bool in_stdio);

/// The running code flushes a standard stream. Only on a terminal does that show an unfinished line.
bool flush_destination(std::size_t index);

/// Shows the running actor's unfinished lines, if it is final. For a prompt.
void show_partial_lines();

}  // namespace recant::runtime
