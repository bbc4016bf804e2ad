#include "fiber/fiber.hpp"

#include <cxxabi.h>

#include <cerrno>
#include <new>

#include "base/assert.hpp"

namespace recant::runtime {

namespace context = boost::context::detail;

Fiber::Thread::Thread()
    : exceptions(*reinterpret_cast<Exceptions*>(abi::__cxa_get_globals())), error_number(errno) {}

struct Fiber::Launch {
  static void enter(context::transfer_t from) {
    Fiber& fiber = *static_cast<Fiber*>(from.data);
    fiber.resumer_ = from.fctx;
    fiber.arrive();
    fiber.entry_(fiber.argument_);
  }
};

void Fiber::create(Stack stack, Entry entry, void* argument) {
  RECANT_ASSERT(stack && !stack_);
  stack_ = stack;
  is_ordinary_ = stack.has_guard_page && !under_asan() && !under_tsan();
  entry_ = entry;
  argument_ = argument;
  state = {context::make_fcontext(stack.top, stack.size(), &Launch::enter), {}, 0};
  if (under_tsan()) tsan_fiber_ = __tsan_create_fiber(0);
}

Stack Fiber::destroy() {
  RECANT_ASSERT(!is_packed());
  is_seen_by_others_.store(false, std::memory_order_relaxed);
  fit_reserve(stack_.top);
  if (tsan_fiber_ != nullptr) __tsan_destroy_fiber(std::exchange(tsan_fiber_, nullptr));
  return std::exchange(stack_, {});
}

[[gnu::noinline]] void* Fiber::switch_with_care() {
  if (!stack_.has_guard_page && !stack_.set_guard_page(true)) throw std::bad_alloc();
  void* const own_tsan_fiber = under_tsan() ? __tsan_get_current_fiber() : nullptr;
  void* own_fake_stack = nullptr;
  void* const target = state.context;
  if (under_asan()) __sanitizer_start_switch_fiber(&own_fake_stack, stack_.bottom, stack_.size());
  if (under_tsan()) __tsan_switch_to_fiber(tsan_fiber_, 0);

  void* const suspended = switch_context(target, this);

  if (under_tsan()) __tsan_switch_to_fiber(own_tsan_fiber, 0);
  if (under_asan()) __sanitizer_finish_switch_fiber(own_fake_stack, nullptr, nullptr);
  if (!stack_.has_guard_page) static_cast<void>(stack_.set_guard_page(false));
  return suspended;
}

void Fiber::leave() {
  // No fake stack is kept: `run` turns them off, because they would put locals where no image sees them.
  if (under_asan()) __sanitizer_start_switch_fiber(nullptr, resumers_stack_, resumers_stack_size_);
}

void Fiber::arrive() {
  if (under_asan()) __sanitizer_finish_switch_fiber(nullptr, &resumers_stack_, &resumers_stack_size_);
}

}  // namespace recant::runtime
