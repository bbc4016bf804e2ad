// Boost.Context's primitive, and not its `fiber` class, which may be resumed only once from each point. The
// primitive keeps every register on the stack that it leaves, so a copy of that stack is a complete
// continuation, for as long as it is put back at the same address.
#pragma once

#include <boost/context/detail/fcontext.hpp>

namespace recant::runtime {

/// Goes to the context `to`. Returns, when something comes back, the context that it came from.
[[gnu::always_inline]] inline void* switch_context(void* to, void* data) {
#if defined(__x86_64__) && defined(RECANT_NO_RED_ZONE) && !defined(__AVX512F__) && !defined(__APX_F__)
  // The primitive leaves by a jump. Entering it by a call would put the processor's stack of return addresses
  // out of step, and each later return would be mispredicted. So this is a call in all but the instruction:
  // it pushes where a red zone would be, and gives up every register that the ABI lets a callee change.
  void* from = nullptr;
  asm volatile(
      "leaq 1f(%%rip), %%rax\n\t"
      "pushq %%rax\n\t"
      "jmp jump_fcontext@PLT\n"
      "1:"
      : "=a"(from), "+D"(to), "+S"(data)
      :
      : "rcx", "rdx", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6",
        "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15", "st", "st(1)", "st(2)",
        "st(3)", "st(4)", "st(5)", "st(6)", "st(7)", "cc", "memory");
  return from;
#else
  return boost::context::detail::jump_fcontext(to, data).fctx;
#endif
}

}  // namespace recant::runtime
