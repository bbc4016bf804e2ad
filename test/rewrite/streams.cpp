// Streams and FILEs go through the runtime, which holds output and waits before touching a file.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: rm -rf %t.dir && mkdir %t.dir && cd %t.dir && %expect_output
#include <cstdio>
#include <fstream>
#include <iostream>
#include <memory>
#include <recant/actor.hpp>
#include <sstream>
#include <string>

using namespace recant;

struct Tally {
  int count = 0;
  Tally& operator<<(int /*value*/) { return ++count, *this; }
};

template <class Sink>
// CHECK: -> decltype(void(sink << 1)) {
auto put_one(Sink& sink) -> decltype(void(sink << 1)) {
  // CHECK: ::recant::rt::stream(RECANT_SITE, sink) << 1;
  sink << 1;
}

struct Log : std::ofstream {
  // CHECK: std::ofstream(::recant::rt::settled(RECANT_SITE, "log.txt"))
  Log() : std::ofstream("log.txt") {}
  // CHECK: (::recant::rt::stream(RECANT_SITE, *this), flush());
  void finish() { flush(); }
};

void writer() {
  const auto log = std::make_unique<Log>();
  // CHECK: ::recant::rt::stream(RECANT_SITE, *log) << ::recant::rt::then_use(RECANT_SITE, *log, RECANT_HERE.receive<int>()) << '\n';
  *log << receive<int>() << '\n';
  log->finish();
  // CHECK: ::recant::rt::stream_at(RECANT_SITE, log)->close();
  log->close();

  // CHECK: RECANT_SETTLING(std::fclose)
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen("log.txt", "a"), std::fclose);
  // CHECK: ::recant::rt::file(RECANT_SITE, file.get()), "%d\n", ::recant::rt::then_use(RECANT_SITE, file.get(), RECANT_HERE.receive<int>()));
  std::fprintf(file.get(), "%d\n", receive<int>());
}

void first() {
  const Pid to = spawn(writer);
  for (const int base : {10, 20}) {
    const Checkpoint checkpoint = check();
    send(to, base + checkpoint.attempt());
    sleep_for(std::chrono::milliseconds(2));
    // CHECK: std::ostringstream text;
    // CHECK-NEXT: {{^ *}}text << "attempt " << checkpoint.attempt();
    std::ostringstream text;
    text << "attempt " << checkpoint.attempt();
    // CHECK: ::recant::rt::stream(RECANT_SITE, std::cout) << text.str() << ' ';
    std::cout << text.str() << ' ';
    Tally tally;
    put_one(tally);
    put_one(std::cout);
    // CHECK: std::fputs("\n", ::recant::rt::file(RECANT_SITE, stdout));
    std::fputs("\n", stdout);
    if (checkpoint.attempt() == 0) rollback(checkpoint);
    commit(checkpoint);
  }
  // CHECK: on_commit([] { std::cout << "done\n"; });
  on_commit([] { std::cout << "done\n"; });
}
// OUT-COUNT-2: attempt 1 1
// OUT: done

int main() {
  const int status = run(first);
  // CHECK: {{^ *}}std::cout << std::ifstream("log.txt").rdbuf();
  std::cout << std::ifstream("log.txt").rdbuf();
  return status;
}
// OUT: 11
// OUT: 21
