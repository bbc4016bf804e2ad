// An exception that actor code throws is part of that actor's state: a checkpoint may fall inside its
// handler. The Itanium ABI allocates exceptions with these four functions, and keeps its own header just
// before the object. The header's size is private, but only these functions need it, so more than enough is
// reserved.
#include <cxxabi.h>

#include <cstring>
#include <recant/rt/prelude.hpp>

#include "image/chunks.hpp"
#include "interpose/interpose.hpp"
#include "interpose/memory.hpp"

namespace recant::interpose {
namespace {

using Dependent = __cxxabiv1::__cxa_dependent_exception;

constexpr std::size_t header_bytes = 192;

constinit Next<void*(std::size_t)> real_allocate("__cxa_allocate_exception");
constinit Next<void(void*)> real_free("__cxa_free_exception");
constinit Next<Dependent*()> real_allocate_dependent("__cxa_allocate_dependent_exception");
constinit Next<void(void*)> real_free_dependent("__cxa_free_dependent_exception");

/// Returns null in process code. Also when memory has run out: the library has a reserve for that.
std::byte* allocate_zeroed(std::size_t size) {
  void* const block = rt::in_actor_code() ? allocate(size) : nullptr;
  return static_cast<std::byte*>(block != nullptr ? std::memset(block, 0, size) : nullptr);
}

}  // namespace

const void* exception_memory_anchor() { return &real_allocate; }

extern "C" {

void* __cxa_allocate_exception(std::size_t size) noexcept {
  std::byte* const block = allocate_zeroed(header_bytes + size);
  return block != nullptr ? block + header_bytes : (*real_allocate)(size);
}

void __cxa_free_exception(void* object) noexcept {
  if (image::is_chunk_memory(object)) return deallocate(static_cast<std::byte*>(object) - header_bytes);
  free_when_final(object, *real_free);
}

Dependent* __cxa_allocate_dependent_exception() noexcept {
  std::byte* const block = allocate_zeroed(header_bytes);
  return block != nullptr ? reinterpret_cast<Dependent*>(block) : (*real_allocate_dependent)();
}

void __cxa_free_dependent_exception(Dependent* dependent) noexcept {
  if (image::is_chunk_memory(dependent)) return deallocate(dependent);
  free_when_final(dependent, *real_free_dependent);
}

}  // extern "C"
}  // namespace recant::interpose
