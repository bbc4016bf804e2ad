// The runtime is built once, and users link it into programs with and without sanitizers. So it finds their
// interfaces at link time: these functions are null where the sanitizer is absent.
#pragma once

#include <cstddef>

extern "C" {
[[gnu::weak]] void __asan_poison_memory_region(const volatile void* begin, std::size_t size);
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* begin, std::size_t size);
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom, std::size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* fake_stack, const void** bottom, std::size_t* size);
[[gnu::weak]] extern int __asan_option_detect_stack_use_after_return;

[[gnu::weak]] void __sanitizer_set_report_path(const char* path);

[[gnu::weak]] void* __tsan_get_current_fiber();
[[gnu::weak]] void* __tsan_create_fiber(unsigned flags);
[[gnu::weak]] void __tsan_destroy_fiber(void* fiber);
[[gnu::weak]] void __tsan_switch_to_fiber(void* fiber, unsigned flags);
}

/// For a function that runs before a sanitizer is ready, or reads memory that is not its own.
#define RECANT_UNCHECKED __attribute__((no_sanitize("address", "thread")))

namespace recant::runtime {

inline bool under_any_sanitizer() { return &__sanitizer_set_report_path != nullptr; }
inline bool under_asan() { return &__asan_poison_memory_region != nullptr; }
inline bool under_tsan() { return &__tsan_create_fiber != nullptr; }

inline void poison(const void* begin, std::size_t size) {
  if (under_asan()) [[unlikely]]
    __asan_poison_memory_region(begin, size);
}

inline void unpoison(const void* begin, std::size_t size) {
  if (under_asan()) [[unlikely]]
    __asan_unpoison_memory_region(begin, size);
}

}  // namespace recant::runtime
