// `ask` and `serve`, in an instrumented and in a plain build. test/mpi spreads these over nodes.
// RUN: %cxx -Wall -Wextra -Werror %s -o %t
// RUN: names="forms errors clauses passed_on ends many late misuse"
// RUN: for name in $names; do %scenario $name 0; done
// RUN: %plain -Wall -Wextra -Werror %s -o %t
// RUN: export SCHEDULES=RECANT_THREADS=2
// RUN: for name in $names; do %scenario $name 0; done
#include <malloc.h>

#include <memory>
#include <optional>
#include <recant/service.hpp>
#include <string>
#include <system_error>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

struct Get {};
struct Go {};
struct Note {
  std::string text;
  std::vector<int> numbers;
};
struct Refusal : std::runtime_error {
  Refusal(const std::string& text, std::string its_code) : runtime_error(text), code(std::move(its_code)) {}
  std::string code;
};

template <class Action>
void print_error_of(Action action) {
  try {
    action();
    std::puts("no error");
  } catch (const Ended& error) {
    std::printf("Ended: %s\n", error.what());
  } catch (const TimedOut& error) {
    std::printf("TimedOut: %s\n", error.what());
  } catch (const Refusal& error) {
    std::printf("Refusal %s: %s\n", error.code.c_str(), error.what());
  } catch (const std::system_error& error) {
    std::printf("system_error %d: %s\n", error.code() == std::errc::timed_out ? 1 : 0, error.what());
  } catch (const std::logic_error& error) {
    std::printf("logic_error: %s\n", error.what());
  } catch (int number) {
    std::printf("int %d\n", number);
  }
}

void counter() {
  int total = 0;
  serve([&](int amount) { total += amount; }, [&](Get) { return total; });
}

std::size_t length_of(const std::string& text) { return text.size(); }

void forms() {
  const Pid server = spawn([] {
    Note kept;
    serve(
        length_of, [&](Note& note) -> const Note& { return kept = std::move(note); },
        [](Get) { return "text"; }, [&](const Request<Go>& request) { request.reply(); });
  });
  std::printf("%zu\n", ask<std::size_t>(server, "four"));
  const auto note = ask<Note>(server, Note{std::string(40, 'x'), {1, 2, 3}});
  std::printf("%zu %d\n", note.text.size(), note.numbers[2]);
  std::puts(ask<std::string>(server, Get{}, 1h).c_str());
  ask(server, Go{});
  const Pid adder = spawn(counter);
  send(adder, 2);
  ask(adder, 3);
  std::printf("%d\n", ask<int>(adder, Get{}));
}
// FORMS: 4
// FORMS: 40 3
// FORMS: text
// FORMS: 5

void errors() {
  const Pid server = spawn([] {
    serve([](int number) -> int { throw number; }, [](const Note& note) { throw Refusal(note.text, "E1"); },
          [](Get) { throw std::system_error(std::make_error_code(std::errc::timed_out), "disk"); },
          [](const Request<Go>& request) { request.fail(Refusal("later", "E2")); },
          [](const Request<char>& /*request*/) { throw std::out_of_range("before the reply"); },
          [](long number) { return number; });
  });
  print_error_of([&] { ask<int>(server, 7); });
  print_error_of([&] { ask(server, Note{"a text that is too long for a string to hold inline", {}}); });
  print_error_of([&] { ask(server, Get{}); });
  print_error_of([&] { ask(server, Go{}); });
  print_error_of([&] { ask(server, 'c'); });
  print_error_of([&] { ask(server, 1.5); });
  print_error_of([&] { ask<int>(server, 1L); });
  print_error_of([&] { ask(server, 1L); });
  std::printf("%ld\n", ask<long>(server, 8L));
}
// ERRORS: int 7
// ERRORS: Refusal E1: a text that is too long for a string to hold inline
// ERRORS: system_error 1: disk: Connection timed out
// ERRORS: Refusal E2: later
// ERRORS: logic_error: before the reply
// ERRORS: logic_error: actor {{.*}} has no handler for a request of type double in its serve{{.*}}
// ERRORS: logic_error: the ask{{.*}} expects int, but actor {{.*}} answered with long
// ERRORS: logic_error: the ask{{.*}} expects void, but actor {{.*}} answered with long
// ERRORS: 8

void clauses() {
  const Pid server = spawn([parent = self()] {
    int stock = 0;
    bool has_told = false;
    serve(
        when([&](int wanted) { return wanted <= stock; }, [&](int wanted) { return stock -= wanted; }),
        [&](long more) { stock += static_cast<int>(more); }, after(1ms, [&] {
          if (!std::exchange(has_told, true)) send(parent, Go{});
        }));
  });
  receive<Go>();
  const auto large = ask_later<int>(server, 10);
  send(server, 4L);
  std::printf("%d\n", ask<int>(server, 1));
  send(server, 9L);
  std::printf("%d\n", large.get());
  stop(server);
}
// CLAUSES: 3
// CLAUSES: 2

struct Job {
  Request<Note> request;
  std::string suffix;
};

void passed_on() {
  const Pid worker = spawn([] {
    serve([](const Job& job) { job.request.reply(job.request.value.text + job.suffix); },
          [](int number) { return 2 * number; }, [](Get) { throw std::runtime_error("no"); },
          [](const Request<Go>& /*request*/) {}, [](char) { throw std::runtime_error("worker failed"); });
  });
  watch(worker);
  const Pid front = spawn([worker] {
    serve([&](const Request<Note>& request) { send(worker, Job{request, "!"}); },
          [&](const Request<int>& request) { send(worker, request); },
          [&](const Request<Go>& request) { send(worker, request), send(worker, 'x'); },
          [](const Request<long>& request) { spawn([request] { request.reply(1), request.reply(2); }); });
  });
  std::puts(ask<std::string>(front, Note{"done", {}}).c_str());
  std::printf("%d\n", ask<int>(front, 21));
  for (int round = 0; round < 2; ++round) std::printf("%d\n", ask<int>(front, 0L));
  print_error_of([&] { ask(front, Go{}); });
}
// PASSED_ON: done!
// PASSED_ON: 42
// PASSED_ON-COUNT-2: 1
// PASSED_ON: Ended: worker failed

/// Keeps three requests, answers the second, and leaves the rest in its mailbox.
void hoarder() {
  std::vector<Request<int>> kept(3);
  for (Request<int>& request : kept) request = receive<Request<int>>();
  receive<Go>();
  kept[1].reply(kept[1].value);
  throw std::runtime_error("full");
}

void ends() {
  const Pid server = spawn(hoarder);
  watch(server);
  std::vector<Pending<int>> asks;
  asks.reserve(4);
  for (int number = 0; number < 4; ++number) asks.push_back(ask_later<int>(server, number));
  send(server, Go{});
  for (const Pending<int>& each : asks) print_error_of([&] { each.get(); });
  receive<Down>();
  print_error_of([&] { ask(server, 5); });
  print_error_of([&] { ask(spawn([] {}), 5); });
}
// ENDS: Ended: full
// ENDS: no error
// ENDS-COUNT-3: Ended: full
// ENDS: Ended: actor {{.*}} has ended without answering

void many() {
  std::vector<Pending<int>> asks;
  asks.reserve(300);
  for (int number = 0; number < 300; ++number) {
    const Pid worker =
        spawn([] { receive([](const Request<int>& request) { request.reply(request.value); }); });
    asks.push_back(ask_later<int>(worker, number));
  }
  int right = 0;
  for (int number = 300; number-- > 0;) right += asks[number].get() == number ? 1 : 0;
  std::printf("%d\n", right);
}
// MANY: 300

long bytes_in_use() {
  return outside([] { return static_cast<long>(mallinfo2().uordblks); });
}

void late() {
  const Pid server = spawn([] {
    std::optional<Request<Get>> kept;
    serve([&](const Request<Get>& request) { kept = request; },
          [&](Go) { kept.value().reply(std::string(10'000, 'x')); });
  });
  const auto slow = ask_later<std::string>(server, Get{});
  print_error_of([&] { slow.get(1ms); });
  ask(server, Go{});
  std::printf("%zu\n", slow.get().size());

  const long before = bytes_in_use();
  for (int round = 0; round < 300; ++round) {
    try {
      ask<std::string>(server, Get{}, 0s);
    } catch (const TimedOut&) {
      ask(server, Go{});
    }
    static_cast<void>(ask_later<std::string>(server, Get{}));
    ask(server, Go{});
  }
  std::puts(bytes_in_use() - before < 1'000'000 ? "late answers are dropped" : "late answers pile up");
}
// LATE: TimedOut: actor {{.*}} did not answer the ask{{.*}} in time
// LATE: 10000
// LATE: late answers are dropped

void misuse() {
  print_error_of([] { ask(self(), 1); });
  const auto once = ask_later<int>(spawn(counter), Get{});
  once.get();
  print_error_of([&] { once.get(); });
  for (void (*mistake)() :
       {+[] { ask(Pid(), 1); }, +[] { Request<int>().reply(1); }, +[] { stop(Pid()); },
        +[] { send_every(self(), 0s, 1); }, +[] { supervise(Restarts{-1, 1s}, counter); }}) {
    watch(spawn(mistake));
    std::puts(receive<Down>().error.c_str());
  }
}
// MISUSE: logic_error: the ask{{.*}} is to the asker itself, which cannot answer while it waits
// MISUSE: logic_error: get{{.*}} has no answer to wait for: {{.*}}
// MISUSE: {{.*}}ask was given a null Pid
// MISUSE: {{.*}}this Request was not made by ask, so it cannot be answered
// MISUSE: {{.*}}stop was given a null Pid
// MISUSE: {{.*}}send_every needs a period above zero
// MISUSE: {{.*}}supervise was given a negative number of restarts

int main(int /*argc*/, char** argv) {
  return run_scenario(argv[1], {SCENARIO(forms), SCENARIO(errors), SCENARIO(clauses), SCENARIO(passed_on),
                                SCENARIO(ends), SCENARIO(many), SCENARIO(late), SCENARIO(misuse)});
}
