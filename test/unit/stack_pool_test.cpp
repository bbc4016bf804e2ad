#include "fiber/stack_pool.hpp"

#include <gtest/gtest.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <iterator>

#include "fiber/fiber.hpp"

namespace recant::runtime {
namespace {

/// The kernel reports what would fault, which spares the test a signal.
bool is_readable(const void* address) {
  std::array<int, 2> ends{};
  EXPECT_EQ(0, pipe(ends.data()));
  const bool readable = syscall(SYS_write, ends[1], address, 1) == 1;
  for (const int end : ends) close(end);
  return readable;
}

long mappings() {
  std::ifstream maps("/proc/self/maps");
  return std::count(std::istreambuf_iterator<char>(maps), {}, '\n');
}

bool is_guarded_while_running(const Stack& stack) {
  struct Probe {
    Fiber fiber;
    bool has_guard_page = false;
  } probe;
  probe.fiber.create(
      stack,
      [](void* argument) {
        auto& running = *static_cast<Probe*>(argument);
        const std::byte* const bottom = running.fiber.stack().bottom;
        running.has_guard_page = is_readable(bottom) && !is_readable(bottom - 1);
        running.fiber.suspend();
      },
      &probe);
  probe.fiber.resume(Fiber::Thread());
  probe.fiber.destroy();
  return probe.has_guard_page;
}

TEST(StackPool, GuardsAStackAlsoWhenItIsReused) {
  StackPool pool({100'000}, {});
  const Stack first = pool.acquire();
  EXPECT_GE(first.size(), 100'000U);
  EXPECT_TRUE(is_guarded_while_running(first));
  pool.release(first);
  const Stack second = pool.acquire();
  EXPECT_EQ(first.bottom, second.bottom);
  EXPECT_TRUE(is_guarded_while_running(second));
}

TEST(StackPool, GuardsMoreStacksThanItsBudgetOfMappingsOnAnOldKernel) {
  const long before = mappings();
  StackPool pool({100'000}, {.use_markers = false, .budget = 10});
  for (int count = 0; count < 300; ++count) ASSERT_TRUE(is_guarded_while_running(pool.acquire())) << count;
  EXPECT_LT(mappings() - before, 100);
}

}  // namespace
}  // namespace recant::runtime
