// An actor settles before a call on a file, a socket or the process, and after evaluating its arguments.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: rm -rf %t.dir && mkdir %t.dir && cd %t.dir && %expect_output
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <recant/actor.hpp>
#include <string>

namespace fs = std::filesystem;
using namespace recant;

namespace door {
int close(int handle) { return handle; }
}  // namespace door

void never_called(int descriptor) {
  // CHECK: (::recant::rt::settle_before_io(RECANT_SITE), send(descriptor, "", 0, 0));
  send(descriptor, "", 0, 0);
  // CHECK: {{^ *}}door::close(descriptor);
  door::close(descriptor);
  // CHECK: (::recant::rt::settle_before_input(RECANT_SITE), std::getchar());
  std::getchar();
  // CHECK: (::recant::rt::settle_before_io(RECANT_SITE), std::signal(SIGINT, SIG_IGN));
  std::signal(SIGINT, SIG_IGN);
  // CHECK: outside([=] { close(descriptor); });
  outside([=] { close(descriptor); });
  // CHECK: {{^ *}}std::exit(1);
  std::exit(1);
}

void builder(Pid boss) {
  // CHECK: mkdir(::recant::rt::settled(RECANT_SITE, RECANT_HERE.receive<std::string>().c_str()), 0700);
  mkdir(receive<std::string>().c_str(), 0700);
  // CHECK: = fs::path("in") / RECANT_HERE.receive<std::string>();
  const fs::path inner = fs::path("in") / receive<std::string>();
  // CHECK: (::recant::rt::settle_before_io(RECANT_SITE), fs::create_directories(inner));
  fs::create_directories(inner);
  // CHECK: fs::recursive_directory_iterator(::recant::rt::settled(RECANT_SITE, "in"))
  for (const auto& entry : fs::recursive_directory_iterator("in")) send(boss, entry.path().string());
}

int main() {
  return run([] {
    const Pid to = spawn(builder, self());
    for (const std::string name : {"a", "b"}) {
      const Checkpoint checkpoint = check();
      send(to, name + std::to_string(checkpoint.attempt()));
      sleep_for(std::chrono::milliseconds(2));
      if (checkpoint.attempt() == 0) rollback(checkpoint);
      commit(checkpoint);
    }
    std::puts(receive<std::string>().c_str());
    // OUT: in/b1
    std::printf("%d %d %d\n", fs::exists("a0"), fs::exists("a1"), fs::exists("in/b0"));
    // OUT: 0 1 0
  });
}
