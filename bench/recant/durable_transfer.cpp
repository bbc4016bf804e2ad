// durable_transfer CLIENTS ACCOUNTS TRANSFERS: the isolated transfers of transfer.cpp, between durable
// accounts. Each client waits until its transfer is on disk. The result is read from the file, opened anew.
#include <recant/durable.hpp>
#include <recant/isolation.hpp>
#include <recant/service.hpp>
#include <vector>

#include "../measure.hpp"
#include "../store.hpp"

using namespace recant;

struct Change {
  long amount;
  bool refuse;
};
struct Refused {};
struct Finished {};

long measured = 0;

void account(long number) {
  Durable<long> balance(std::to_string(number), 1'000'000);
  serve([&](Change change) {
    if (!change.refuse) balance.set(balance.get() + change.amount);
    return !change.refuse;
  });
}

void client(Pid boss, const std::vector<Pid>& accounts, long seed, long transfers) {
  const auto pick = [&] { return accounts[(seed = seed * 48271 % 2147483647) % accounts.size()]; };
  for (long i = 1; i <= transfers; ++i) {
    const Pid from = pick();
    const Pid to = pick();
    try {
      Transaction transaction{isolated};
      ask<bool>(from, Change{-5, false});
      if (!ask<bool>(to, Change{5, i % 10 == 0})) throw Refused{};
    } catch (const Refused&) {
      continue;
    }
    settle();
  }
  send(boss, Finished{});
}

void boss(long clients, long account_count, long transfers) {
  const long began = bench::nanoseconds();
  std::vector<Pid> accounts;
  for (long number = 1; number <= account_count; ++number) accounts.push_back(spawn(account, number));
  for (long seed = 1; seed <= clients; ++seed) spawn(client, self(), accounts, seed, transfers / clients);
  for (long i = 0; i < clients; ++i) receive<Finished>();
  on_commit([began] { measured = bench::nanoseconds() - began; });
}

void audit(long account_count) {
  long sum = 0;
  for (long number = 1; number <= account_count; ++number)
    sum += number * Durable<long>(std::to_string(number)).get();
  bench::report(sum, measured);
}

int main(int argc, char** argv) {
  const std::string path = bench::new_store();
  const long accounts = bench::argument(argc, argv, 2);
  open_store(path);
  if (run(boss, bench::argument(argc, argv, 1), accounts, bench::argument(argc, argv, 3)) != 0) return 1;
  open_store(path);
  return run(audit, accounts);
}
