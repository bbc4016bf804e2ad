// Signals and fork work as they do without Recant.
// RUN: %cxx -O1 %s -o %t
// RUN: ulimit -c 0
#include <sys/wait.h>
#include <unistd.h>

#include <cassert>
#include <csetjmp>
#include <csignal>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

void undo_write_to_large_heap() {
  std::vector<int> table(1 << 18, 1);
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    table[100000] = 2;
    getppid();
    rollback(t);
  }
  commit(t);
  std::printf("undone: %d\n", table[100000]);
}

void block_all() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
}

// RUN: %scenario all_blocked 0
void all_blocked() {
  undo_write_to_large_heap();
  block_all();
  undo_write_to_large_heap();
}
// ALL_BLOCKED-COUNT-2: undone: 1

// RUN: %scenario crash_reporter 139
void crash_reporter() {
  struct sigaction report{};
  report.sa_handler = [](int) { static_cast<void>(write(STDERR_FILENO, "reported\n", 9) == 9); };
  report.sa_flags = SA_RESETHAND;
  sigaction(SIGSEGV, &report, nullptr);
  struct sigaction seen{};
  sigaction(SIGSEGV, nullptr, &seen);
  if (seen.sa_handler == report.sa_handler) undo_write_to_large_heap();
  const Transaction transaction;
  std::puts("held");
  volatile int* volatile nowhere = nullptr;
  *nowhere = 0;
}
// CRASH_REPORTER: undone: 1
// CRASH_REPORTER: reported
// CRASH_REPORTER: recant: not final: held

// RUN: %scenario failed_assertion 134
void failed_assertion() {
  const Transaction transaction;
  assert(getpid() < 0);
}
// FAILED_ASSERTION: recant: not final: {{.*}} Assertion `getpid() < 0' failed.

// RUN: %scenario handler_in_transaction 0
volatile std::sig_atomic_t was_handled = 0;
void handler_in_transaction() {
  std::signal(SIGALRM, [](int) { was_handled = write(STDOUT_FILENO, "handled\n", 8) == 8 ? 1 : 0; });
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    outside([] { ualarm(5000, 0); });
    while (was_handled == 0) continue;
    rollback(t);
  }
  commit(t);
}
// HANDLER_IN_TRANSACTION: handled

// RUN: %scenario jump_from_handler 0
sigjmp_buf way_out;
void jump_from_handler() {
  std::signal(SIGUSR1, [](int) { siglongjmp(way_out, 1); });
  if (sigsetjmp(way_out, 1) == 0) std::raise(SIGUSR1);  // recant-allow
  undo_write_to_large_heap();
}
// JUMP_FROM_HANDLER: undone: 1

// The child computes for longer than a time slice, and returns from its actor.
// RUN: %scenario forks 0
void forks() {
  const Pid clerk = spawn([boss = self()] {
    on_commit([payment = receive<int>()] { std::printf("paid %d\n", payment); });
    send(boss, true);
  });
  send(clerk, 1);
  const pid_t child = fork();
  if (child == 0) {
    for (const auto end = std::chrono::steady_clock::now() + 10ms; std::chrono::steady_clock::now() < end;)
      continue;
    return;
  }
  int status = -1;
  waitpid(child, &status, 0);
  receive<bool>();
  std::printf("child %d\n", status);
}
// FORKS: paid 1
// FORKS: child 0

volatile std::sig_atomic_t alarms = 0;

void count_alarms() {
  struct sigaction count{};
  count.sa_handler = [](int) { alarms = alarms + 1; };
  sigfillset(&count.sa_mask);
  sigaction(SIGALRM, &count, nullptr);
}

// The signals strike while the check changes the protection, in its single steps, and on other threads.
// RUN: RECANT_CHECK=1 %scenario under_write_check 0
void under_write_check() {
  const pid_t process = getpid();
  const auto send_alarms = [process] {
    for (int sent = 0; sent < 2000; ++sent) {
      kill(process, SIGALRM);
      usleep(50);
    }
    _exit(0);
  };
  const pid_t child = outside([&] {
    const pid_t forked = fork();
    if (forked == 0) send_alarms();
    return forked;
  });
  while (waitpid(child, nullptr, WNOHANG) == 0) {
    for (int round = 0; round < 10; ++round) {
      const Transaction transaction;
      send(self(), round);
      receive<int>();
    }
  }
  std::printf("handled: %d\n", static_cast<int>(alarms > 0));
}
// UNDER_WRITE_CHECK: handled: 1

int main(int, char** argv) {
  if (std::strcmp(argv[1], "under_write_check") == 0) count_alarms();
  if (std::strcmp(argv[1], "all_blocked") == 0) block_all();
  return run_scenario(argv[1], {SCENARIO(all_blocked), SCENARIO(crash_reporter), SCENARIO(failed_assertion),
                                SCENARIO(handler_in_transaction), SCENARIO(jump_from_handler),
                                SCENARIO(forks), SCENARIO(under_write_check)});
}
