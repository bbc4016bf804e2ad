#include "scheduler/solo.hpp"

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <thread>

#include "scheduler/faults.hpp"

namespace recant::runtime {
namespace {

bool membarrier(int command) { return syscall(SYS_membarrier, command, 0, 0) == 0; }

}  // namespace

bool Solo::is_possible() {
  return membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED) &&
         membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
}

void Solo::revoke() {
  granted_ = false;
  if (!membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED))
    exit_at_once(
        "the kernel has begun to refuse membarrier(); a seccomp filter must allow it, or precede run()");
  while (in_operation_.load(std::memory_order_acquire)) std::this_thread::yield();
}

}  // namespace recant::runtime
