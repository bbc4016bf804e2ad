// The context switch. It uses Boost.Context's primitive and not its `fiber` class, which may be resumed only
// once from each point. The primitive keeps every register on the fiber's own stack, so a copy of that stack
// is a complete continuation, for as long as it is put back at the same address.
//
// The C++ ABI and the C library keep the exceptions in flight and errno per thread. Both are swapped here, so
// that a fiber may suspend inside a handler or a destructor, and go on in another thread.
#include "scheduler/fiber.hpp"

#include <cxxabi.h>

#include <boost/context/detail/fcontext.hpp>
#include <cerrno>
#include <new>
#include <utility>

#include "scheduler/sanitizers.hpp"

namespace recant::runtime {
namespace {

namespace context = boost::context::detail;

struct ThreadSlots {
  Fiber::Exceptions* exceptions = nullptr;
  int* error_number = nullptr;
};

constinit thread_local ThreadSlots thread_slots;

}  // namespace

struct Fiber::Launch {
  static void enter(context::transfer_t from) {
    Fiber& fiber = *static_cast<Fiber*>(from.data);
    fiber.arrive(from.fctx);
    fiber.entry_(fiber.argument_);
  }
};

void Fiber::create(Stack stack, Entry entry, void* argument) {
  stack_ = stack;
  entry_ = entry;
  argument_ = argument;
  state = {context::make_fcontext(stack.top, stack.size(), &Launch::enter), {}, 0};
  if (under_tsan()) tsan_fiber_ = __tsan_create_fiber(0);
}

Stack Fiber::destroy() {
  if (tsan_fiber_ != nullptr) __tsan_destroy_fiber(std::exchange(tsan_fiber_, nullptr));
  return std::exchange(stack_, {});
}

void Fiber::resume() {
  if (thread_slots.exceptions == nullptr) [[unlikely]] {
    thread_slots = {reinterpret_cast<Exceptions*>(abi::__cxa_get_globals()), &errno};
  }
  const ThreadSlots slots = thread_slots;
  const Exceptions own = std::exchange(*slots.exceptions, state.exceptions);
  *slots.error_number = state.error_number;

  if (stack_.guarded && !under_asan() && !under_tsan()) [[likely]] {
    state.context = context::jump_fcontext(state.context, this).fctx;
  } else {
    resume_slowly();
  }

  state.error_number = *slots.error_number;
  state.exceptions = std::exchange(*slots.exceptions, own);
}

void Fiber::resume_slowly() {
  if (!stack_.guarded && !stack_.set_guard(true)) throw std::bad_alloc();
  void* const own_tsan_fiber = under_tsan() ? __tsan_get_current_fiber() : nullptr;
  void* own_fake_stack = nullptr;
  void* const target = state.context;
  if (under_asan()) __sanitizer_start_switch_fiber(&own_fake_stack, stack_.bottom, stack_.size());
  if (under_tsan()) __tsan_switch_to_fiber(tsan_fiber_, 0);

  void* const suspended = context::jump_fcontext(target, this).fctx;

  if (under_tsan()) __tsan_switch_to_fiber(own_tsan_fiber, 0);
  if (under_asan()) __sanitizer_finish_switch_fiber(own_fake_stack, nullptr, nullptr);
  state.context = suspended;
  if (!stack_.guarded) static_cast<void>(stack_.set_guard(false));
}

void Fiber::suspend() {
  // No fake stack is kept: `run` turns them off, because they would put locals where no image sees them.
  if (under_asan()) __sanitizer_start_switch_fiber(nullptr, resumers_stack_, resumers_stack_size_);
  arrive(context::jump_fcontext(resumer_, nullptr).fctx);
}

void Fiber::arrive(void* resumer) {
  resumer_ = resumer;
  if (under_asan()) __sanitizer_finish_switch_fiber(nullptr, &resumers_stack_, &resumers_stack_size_);
}

}  // namespace recant::runtime
