// transfer CLIENTS ACCOUNTS TRANSFERS [OVERLAP]: every tenth deposit is refused, and its withdrawal undone.
// With OVERLAP the transactions are isolated. If it is 1, each lets all others run between its two changes.
// The result is the sum of balance times account number, which a missed or doubled undo changes.
#include <recant/isolation.hpp>
#include <vector>

#include "../measure.hpp"

using namespace recant;

struct Change {
  Pid from;
  long amount;
  bool refuse;
};
struct Balance {
  Pid from;
};
struct Refused {};
struct Finished {};

enum class Mode { plain, isolated, overlapping };

void account() {
  for (long balance = 1'000'000;;) {
    receive(
        [&](Change change) {
          if (!change.refuse) balance += change.amount;
          send(change.from, !change.refuse);
        },
        [&](Balance query) { send(query.from, balance); });
  }
}

void change(Pid account, long amount, bool refuse) {
  send(account, Change{self(), amount, refuse});
  if (!receive<bool>()) throw Refused{};
}

void client(Pid boss, const std::vector<Pid>& accounts, long seed, long transfers, Mode mode) {
  const auto pick = [&] { return accounts[(seed = seed * 48271 % 2147483647) % accounts.size()]; };
  for (long i = 1; i <= transfers; ++i) {
    const Pid from = pick();
    const Pid to = pick();
    const auto transfer = [&] {
      change(from, -5, false);
      if (mode == Mode::overlapping) sleep_for(std::chrono::seconds(0));
      change(to, 5, i % 10 == 0);
    };
    try {
      if (mode == Mode::plain) {
        Transaction transaction;
        transfer();
      } else {
        Transaction transaction{isolated};
        transfer();
      }
    } catch (const Refused&) {
      continue;
    }
  }
  send(boss, Finished{});
}

void boss(long clients, long account_count, long transfers, Mode mode) {
  const long began = bench::nanoseconds();
  std::vector<Pid> accounts(account_count);
  for (Pid& each : accounts) each = spawn(account);
  for (long seed = 1; seed <= clients; ++seed)
    spawn(client, self(), accounts, seed, transfers / clients, mode);
  for (long i = 0; i < clients; ++i) receive<Finished>();
  long sum = 0;
  for (long number = 1; number <= account_count; ++number) {
    send(accounts[number - 1], Balance{self()});
    sum += number * receive<long>();
  }
  settle();
  bench::report(sum, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  const Mode mode = argc < 5                              ? Mode::plain
                    : bench::argument(argc, argv, 4) == 0 ? Mode::isolated
                                                          : Mode::overlapping;
  return run(boss, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2),
             bench::argument(argc, argv, 3), mode);
}
