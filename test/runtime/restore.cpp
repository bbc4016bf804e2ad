// What a rollback restores, and what it must leave alone.
// RUN: %cxx -O2 %s -o %t
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "Inputs/scenario.hpp"

// RUN: %scenario after_abort 0
void after_abort() {
  const Pid sum = spawn(adder);
  std::vector<int> kept;
  for (int amount = 1; amount <= 6; ++amount) {
    try {
      const Transaction transaction;
      kept.push_back(amount);
      send(sum, amount);
      if (amount % 3 != 0) throw std::out_of_range("no");
    } catch (const std::out_of_range&) {
      continue;
    }
  }
  kept.front() = 10;
  settle();
  std::printf("%zu kept, first %d, total %d\n", kept.size(), kept.front(), total_of(sum));
}
// AFTER_ABORT: 2 kept, first 10, total 9

// RUN: %scenario third_time 0
void third_time() {
  std::string text(100, 'a');
  const Checkpoint t = check();
  text += t.reason<std::string>().value_or("-");
  if (t.attempt() == 0) rollback(t, "a reason that is too long to be stored inline");
  if (t.attempt() == 1) rollback(t, text.size());
  commit(t);
  std::printf("%d %zu %zu\n", t.attempt(), text.size(), t.reason<std::size_t>().value_or(0));
}
// THIRD_TIME: 2 101 145

// RUN: %scenario catch_all 0
void catch_all() {
  const Pid worker = spawn([] {
    try {
      std::printf("got %d\n", receive<int>());
    } catch (...) {
      outside([] { std::puts("WRONG: a rollback is no exception"); });
    }
  });
  const Checkpoint t = check();
  send(worker, t.attempt());
  sleep_for(2ms);
  if (t.attempt() == 0) rollback(t);
  commit(t);
}
// CATCH_ALL: got 1

// RUN: %scenario c_memory 0
void c_memory() {
  struct alignas(256) Wide {
    int value;
  };
  const auto wide = std::make_unique<Wide>(Wide{1});
  char* text = strdup("kept");
  auto* numbers = static_cast<int*>(std::calloc(4, sizeof(int)));
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    text[0] = 'X';
    std::free(text);
    numbers[3] = wide->value = 9;
    std::free(std::realloc(numbers, 1 << 20));
    rollback(t);
  }
  commit(t);
  std::printf("%s %d %d %d\n", text, numbers[3], wide->value,
              reinterpret_cast<std::uintptr_t>(wide.get()) % 256 == 0);
  std::free(text);
  std::free(numbers);
}
// C_MEMORY: kept 0 1 1

// RUN: %scenario local_static 0
const std::string& greeting() {
  static const std::string text(40, 'g');
  return text;
}
void local_static() {
  const Checkpoint t = check();
  const std::string filler(t.attempt() * 40, 'f');
  if (greeting().size() == 40 && t.attempt() == 0) rollback(t);
  commit(t);
  std::printf("%c%c\n", greeting()[5], filler[5]);
}
// LOCAL_STATIC: gf

// RUN: %scenario process_block 0
void process_block() {
  auto* const text = outside([] { return new std::string(50, 'p'); });  // recant-allow
  const Checkpoint t = check();
  const char last = text->back();
  delete text;  // recant-allow
  if (t.attempt() < 2) rollback(t);
  commit(t);
  std::printf("%c\n", last);
}
// PROCESS_BLOCK: p

// RUN: %scenario error_as_message 0
void error_as_message() {
  spawn([](Pid to) { send(to, std::runtime_error("the text of an actor that has ended")); }, self());
  const auto error = receive<std::runtime_error>();
  try {
    const Transaction transaction;
    const std::string text = outside([&] { return std::string(error.what()); });
    outside([&] { throw std::domain_error(text); });
  } catch (const std::domain_error& carried) {
    std::puts(carried.what());
  }
}
// ERROR_AS_MESSAGE: the text of an actor that has ended

// RUN: %scenario effects 0
void effects() {
  const Pid printer = spawn([] {
    const int number = receive<int>();
    on_commit([number] { std::cerr << "second " << number << '\n'; });
    std::clog << "third\n";
  });
  std::cout << "a line ";
  const Checkpoint t = check();
  outside([] { std::puts("never undone"); });
  if (t.attempt() == 0) std::cout << std::hex << std::setprecision(2) << "that is undone ";
  std::cout << "first " << 255 << ' ' << 1.2345 << '\n';
  send(printer, t.attempt());
  sleep_for(2ms);
  if (t.attempt() == 0) rollback(t);
  commit(t);
}
// EFFECTS-COUNT-2: never undone
// EFFECTS: a line first 255 1.2345
// EFFECTS: second 1
// EFFECTS: third

// RUN: env SCHEDULES=RECANT_SEED=1 %scenario fresh_timeout 0
void fresh_timeout() {
  const Pid worker = spawn([] {
    receive([](int attempt) { std::printf("got %d\n", attempt); }, after(1s, [] { std::puts("WRONG"); }));
  });
  const Checkpoint t = check();
  send(worker, t.attempt());
  sleep_for(t.attempt() == 0 ? 1100ms : 0ms);
  if (t.attempt() == 0) rollback(t);
  commit(t);
}
// FRESH_TIMEOUT: got 1

// RUN: %scenario own_locale 0
void own_locale() {
  struct Commas : std::numpunct<char> {
    std::string do_grouping() const override { return "\3"; }
  };
  auto text = std::make_unique<std::ostringstream>();
  text->imbue(std::locale(std::locale(), new Commas));
  const Checkpoint t = check();
  *text << 1'000'000 + t.attempt();
  std::puts(text->str().c_str());
  text.reset();
  if (t.attempt() < 5) rollback(t);
  commit(t);
}
// OWN_LOCALE: 1,000,005

// RUN: %scenario closed_by_library 0
void closed_by_library() {
  const auto when_told = [](auto open) {
    const auto resource = open();
    std::printf("closing after %d\n", receive<int>());
  };
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  for (const Pid owner : {spawn(when_told, [] { return File(std::fopen("/dev/null", "w"), &std::fclose); }),
                          spawn(when_told, [] { return std::filesystem::directory_iterator("/"); })}) {
    const Checkpoint t = check();
    send(owner, t.attempt());
    sleep_for(5ms);
    if (t.attempt() < 2) rollback(t);
    commit(t);
  }
}
// CLOSED_BY_LIBRARY-COUNT-2: closing after 2

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(after_abort), SCENARIO(third_time), SCENARIO(catch_all),
                                SCENARIO(c_memory), SCENARIO(local_static), SCENARIO(process_block),
                                SCENARIO(error_as_message), SCENARIO(effects), SCENARIO(fresh_timeout),
                                SCENARIO(own_locale), SCENARIO(closed_by_library)});
}
