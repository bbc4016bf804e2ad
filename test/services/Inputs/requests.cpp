// ask and serve: answers, exceptions, time-outs, ended actors, fan-out, answers given later, and undo.
#include <iostream>
#include <optional>
#include <recant/service.hpp>
#include <vector>

using namespace recant;
using namespace std::chrono_literals;

struct Change {
  long amount;
};
struct Slow {};
struct Overdrawn {
  long missing;
};
struct Meet {
  std::string name;
};

void account(long balance) {
  serve(
      [&](Change change) {
        if (balance + change.amount < 0) throw Overdrawn{-(balance + change.amount)};
        return balance += change.amount;
      },
      [](Slow) { return sleep_for(1s), -1L; });
}

void matchmaker() {
  std::optional<Request<Meet>> waiting;
  serve([&](Request<Meet> request) {
    if (!waiting) return void(waiting = request);
    waiting->reply(request.value.name);
    request.reply(waiting->value.name);
    waiting.reset();
  });
}

void story() {
  Pid ann = spawn(account, 100), bob = spawn(account, 10);
  try {
    Transaction tx;
    ask<long>(ann, Change{30});
    ask<long>(bob, Change{-30});
  } catch (const Overdrawn& e) {
    std::cout << "missing " << e.missing << ", ann has " << ask<long>(ann, Change{0}) << '\n';
  }

  try {
    ask<long>(ann, Slow{}, 20ms);
  } catch (const TimedOut&) {
    std::cout << "timed out, then " << ask<long>(ann, Change{1}) << '\n';
  }

  auto first = ask_later<long>(ann, Change{0}), second = ask_later<long>(bob, Change{0});
  std::cout << "bob " << second.get() << '\n';
  std::cout << "ann " << first.get() << '\n';

  Pid host = spawn(matchmaker);
  auto mine = ask_later<std::string>(host, Meet{"x"});
  std::cout << "y met " << ask<std::string>(host, Meet{"y"}) << '\n';
  std::cout << "x met " << mine.get() << '\n';

  Pid fragile = spawn([] {
    receive<Request<Slow>>();
    throw std::runtime_error("out of paper");
  });
  watch(fragile);
  try {
    ask(fragile, Slow{});
  } catch (const Ended& e) {
    std::cout << "ended: " << (std::string(e.what()).find("out of paper") != std::string::npos) << '\n';
  }

  try {
    ask<std::string>(bob, Change{0});
  } catch (const std::logic_error&) {
    std::cout << "wrong type\n";
  }
}

int main() { return run(story); }
