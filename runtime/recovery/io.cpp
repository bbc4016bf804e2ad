// What the rewriter puts around input and output.
#include <cstdio>
#include <fstream>
#include <iostream>
#include <recant/rt/effects.hpp>
#include <recant/rt/prelude.hpp>

#include "effects/effects.hpp"
#include "effects/holding_buffer.hpp"
#include "effects/lines.hpp"
#include "effects/output.hpp"
#include "effects/own_streams.hpp"
#include "recovery/recovery.hpp"

namespace recant::rt {

using namespace runtime;

namespace {

/// A stream of the process may print through a holding buffer, and an image does not restore its format.
template <class Char>
class FormatChange final : public UndoRecord {
 public:
  explicit FormatChange(std::basic_ios<Char>& stream) : stream_(stream), before_(format_of(stream)) {}

  void undo() override {
    if (format_of(stream_) == before_) return;
    stream_.flags(before_.flags);
    stream_.precision(before_.precision);
    stream_.fill(before_.fill);
  }

 private:
  struct Format {
    std::ios::fmtflags flags;
    std::streamsize precision;
    Char fill;

    bool operator==(const Format&) const = default;
  };

  static Format format_of(const std::basic_ios<Char>& stream) {
    return {stream.flags(), stream.precision(), stream.fill()};
  }

  std::basic_ios<Char>& stream_;
  Format before_;
};

template <class Char>
void before_use(Site site, std::basic_ios<Char>& stream, const std::basic_istream<Char>& input) {
  std::basic_streambuf<Char>* const buffer = stream.rdbuf();
  if (!in_actor_code() || buffer == nullptr) return;
  if (dynamic_cast<HoldingBuffer<Char>*>(buffer) != nullptr) {
    const ProcessCode process;
    Actor& actor = *process.caller();
    if (!actor.is_final() && !is_actor_state(&stream))
      actor.recovery().record(std::make_unique<FormatChange<Char>>(stream));
  } else if (buffer == input.rdbuf()) {
    settle_before_input(site);
  } else if (!is_actor_state(buffer) || dynamic_cast<std::basic_filebuf<Char>*>(buffer) != nullptr) {
    settle_before_io(site);
  }
}

}  // namespace

bool is_actor_state(const volatile void* address) noexcept {
  Actor* const actor = running_actor();
  const void* const place = const_cast<const void*>(address);
  if (actor == nullptr) return false;
  return actor->fiber.stack().contains(place) ||
         (actor->recovery_if_any && ActorRecovery::of(*actor).heap().contains(place));
}

void settle_before_io(Site site) {
  if (in_actor_code()) settle(*running_actor(), site, "this call on a file, a socket or the process");
}

void settle_before_input(Site site) {
  if (!in_actor_code()) return;
  settle(*running_actor(), site, "reading standard input");
  show_partial_lines();
}

void* own_stream(void* address) { return own_counterpart(address); }

void before_stream_use(Site site, void* ios) { before_use(site, *static_cast<std::ios*>(ios), std::cin); }

void before_wide_stream_use(Site site, void* ios) {
  before_use(site, *static_cast<std::wios*>(ios), std::wcin);
}

void* before_file_use(Site site, void* used) {
  if (!in_actor_code()) return used;
  auto* const file = static_cast<std::FILE*>(used);
  if (std::FILE* const holding = holding_file_for(file)) return holding;
  file == stdin ? settle_before_input(site) : settle_before_io(site);
  return file;
}

}  // namespace recant::rt
