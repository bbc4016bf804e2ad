// The slow paths of <recant/rt/barrier.hpp>.
#include "recovery/barriers.hpp"

#include <algorithm>
#include <cstring>
#include <recant/rt/barrier.hpp>
#include <string>

#include "recovery/recovery.hpp"

namespace recant::runtime {
namespace {

using image::Barrier;
using image::BarrierStore;

/// A `std::string`, as libstdc++'s ABI lays it out.
struct [[gnu::may_alias]] Text {
  static constexpr std::size_t most_inline = 15;

  char* characters;
  std::size_t size;
  std::size_t allocated;  ///< Its capacity. A short text has its characters here instead.
  std::size_t rest_of_inline;

  [[nodiscard]] char* inline_characters() { return reinterpret_cast<char*>(&allocated); }
  [[nodiscard]] bool is_inline() { return characters == inline_characters(); }
  [[nodiscard]] std::size_t capacity() { return is_inline() ? most_inline : allocated; }
};
static_assert(sizeof(Text) == sizeof(std::string));

void move_bytes(Barrier& barrier, char* to, const char* from, std::size_t count) {
  if (count > 0 && !barrier.store(to, from, count)) std::memmove(to, from, count);
}

/// Gives `text` a block that `operator new` has made, and frees the one that it had.
void adopt(Barrier& barrier, Text& text, const Text& longer) {
  char* const former = text.is_inline() ? nullptr : text.characters;
  BarrierStore{barrier}(text, longer);
  ::operator delete(former);
}

/// Keeps the first `kept` characters, and puts `count` others after them.
bool replace_end(Text& text, std::size_t kept, const char* characters, std::size_t count) {
  Barrier* const barrier = running_barrier();
  if (barrier == nullptr || (!barrier->is_protected(&text) && !barrier->is_protected(text.characters + kept)))
    return false;
  const std::size_t size = kept + count;
  if (size <= text.capacity()) {
    move_bytes(*barrier, text.characters + kept, characters, count);
    BarrierStore{*barrier}(text.characters[size], '\0');
    BarrierStore{*barrier}(text.size, size);
    return true;
  }
  const std::size_t capacity = std::max(size, 2 * text.capacity());
  auto* const block = static_cast<char*>(::operator new(capacity + 1));
  std::memcpy(block, text.characters, kept);
  std::memcpy(block + kept, characters, count);
  block[size] = '\0';
  adopt(*barrier, text, {block, size, capacity, 0});
  return true;
}

}  // namespace

image::Barrier* barrier_of_running_actor() noexcept {
  Actor* const actor = running_actor();
  return actor != nullptr && actor->recovery_if_any ? ActorRecovery::of(*actor).heap().barrier() : nullptr;
}

}  // namespace recant::runtime

namespace recant::rt {

using namespace runtime;

bool is_protected(const void* address) noexcept {
  const Barrier* const barrier = running_barrier();
  return barrier != nullptr && barrier->is_protected(address);
}

bool store_protected(void* to, const void* from, Size size) noexcept {
  Barrier* const barrier = running_barrier();
  return barrier != nullptr && barrier->store(to, from, size);
}

bool change_protected_text(void* text, Size kept, const char* characters, Size count) {
  return replace_end(*static_cast<Text*>(text), kept, characters, count);
}

bool move_into_protected_text(void* text, void* source) noexcept {
  if (text == source || !is_protected(text)) return false;
  Text& from = *static_cast<Text*>(source);
  if (from.is_inline()) {
    replace_end(*static_cast<Text*>(text), 0, from.characters, from.size);
  } else {
    adopt(*running_barrier(), *static_cast<Text*>(text), from);
    from.characters = from.inline_characters();
  }
  static_cast<std::string*>(source)->clear();
  return true;
}

}  // namespace recant::rt
