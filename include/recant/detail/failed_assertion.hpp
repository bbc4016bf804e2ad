// Stands in front of the functions that a failed `assert`, or a check of the C++ library, calls. They cannot
// be in an archive, where any program with an `assert` would draw them in. Being inline, they exist only in a
// program that calls `contain_faults`.
#pragma once

#pragma GCC visibility push(default)
namespace recant::detail {

[[noreturn]] void fail_assertion(const char* condition, const char* file, unsigned line,
                                 const char* function) noexcept;
[[noreturn]] void fail_library_check(const char* condition, const char* file, int line,
                                     const char* function) noexcept;

[[noreturn]] inline void on_assertion(const char* condition, const char* file, unsigned line,
                                      const char* function) noexcept asm("__assert_fail");
[[noreturn]] inline void on_library_check(const char* file, int line, const char* function,
                                          const char* condition) noexcept
    asm("_ZSt21__glibcxx_assert_failPKciS0_S0_");

// The attribute keeps them exported where inline functions are hidden.
[[gnu::visibility("default")]] inline void on_assertion(const char* condition, const char* file,
                                                        unsigned line, const char* function) noexcept {
  fail_assertion(condition, file, line, function);
}

[[gnu::visibility("default")]] inline void on_library_check(const char* file, int line, const char* function,
                                                            const char* condition) noexcept {
  fail_library_check(condition, file, line, function);
}

/// Makes the compiler emit both.
inline void catch_assertions() { asm volatile("" : : "r"(&on_assertion), "r"(&on_library_check)); }

}  // namespace recant::detail
#pragma GCC visibility pop
