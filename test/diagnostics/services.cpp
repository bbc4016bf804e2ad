// The calls of <recant/service.hpp> are checked as `send`, `spawn` and `receive` are.
// RUN: %diagnose | %expect
#include <mutex>
#include <recant/service.hpp>
#include <string>

using namespace recant;
using namespace std::chrono_literals;

struct Get {};
struct Handle {
  int* count;
};
int served = 0;
std::mutex mutex;

Handle elsewhere(char letter);

void client(Pid server) {
  int count = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in 'count' of 'Handle'
  ask(server, Handle{&count});
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer
  static_cast<void>(ask_later(server, &count));
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer
  send_after(server, 1s, &count);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer
  send_every(server, 1s, &count);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function holds a capture by reference in 'count'
  supervise(Restarts{1, 1s}, [&count] { ++count; });
  ask<std::string>(server, "text");
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}}lock
  const std::scoped_lock lock(mutex);
  ask(server, Get{});
}

void server() {
  int count = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} error: the answer is a pointer
  serve([&](Get) { return &count; },
        // CHECK: :[[@LINE+1]]:{{.*}} error: the answer holds a pointer in 'count' of 'Handle'
        elsewhere,
        // CHECK: :[[@LINE+1]]:{{.*}} error: the answer is a pointer
        [&](const Request<int>& request) { request.reply(&count); },
        // CHECK: :[[@LINE+1]]:{{.*}} {{error|warning}}: {{.*}}'served'
        [](long) { ++served; },
        // These send nothing, or text.
        [&](const Request<short>& /*request*/) { return &count; }, [](double) { return "text"; },
        when([&](float) { return &count; }, [](float) {}), after(1s, [&] { return &count; }));
}

int main() {
  return run([] { client(supervise(server)); });
}
