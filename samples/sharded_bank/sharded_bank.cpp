// A bank whose accounts are spread over the nodes:   mpirun -n 4 ./sharded-bank
//
// A transfer takes money from one shard and gives it to another. If the second refuses, the first is undone,
// on whichever machine it is. The shards have no code for that, and the messages have none for the network.
#include <iostream>
#include <map>
#include <optional>
#include <recant/actor.hpp>
#include <stdexcept>
#include <string>
#include <vector>

using namespace recant;

constexpr int shard_count = 8;
constexpr int account_count = 40;
constexpr int teller_count = 4;
constexpr int transfers_per_teller = 50;
constexpr long opening_balance = 1000;

struct Change {
  Pid from;
  int account;
  long amount;
};
struct Answer {
  std::optional<std::string> refusal;
};
struct Audit {
  Pid from;
};
using Balances = std::map<int, long>;
struct Tally {
  int done = 0;
  int refused = 0;
};

bool is_frozen(int account) { return account % 10 == 9; }

void shard(Balances balances) {
  for (;;) {
    receive(
        [&](const Change& change) {
          if (is_frozen(change.account)) return send(change.from, Answer{"the account is frozen"});
          balances.at(change.account) += change.amount;
          send(change.from, Answer{});
        },
        [&](Audit audit) { send(audit.from, balances); });
  }
}

void change(const std::vector<Pid>& shards, int account, long amount) {
  send(shards[account % shard_count], Change{self(), account, amount});
  if (const Answer answer = receive<Answer>(); answer.refusal) throw std::runtime_error(*answer.refusal);
}

void teller(Pid manager, const std::vector<Pid>& shards, int number) {
  Tally tally;
  for (int transfer = 0; transfer < transfers_per_teller; ++transfer) {
    const long amount = 1 + transfer;
    try {
      Transaction transaction;
      change(shards, (number + 3 * transfer) % account_count, -amount);
      change(shards, (5 * number + 7 * transfer + 1) % account_count, amount);
      ++tally.done;
    } catch (const std::runtime_error&) {
      ++tally.refused;
    }
  }
  send(manager, tally);
}

std::vector<Pid> open_shards() {
  std::vector<Pid> shards;
  for (int index = 0; index < shard_count; ++index) {
    Balances balances;
    for (int account = index; account < account_count; account += shard_count)
      balances[account] = opening_balance;
    shards.push_back(spawn_on(index % nodes(), shard, balances));
  }
  return shards;
}

void manager() {
  const std::vector<Pid> shards = open_shards();
  for (int number = 0; number < teller_count; ++number)
    spawn_on(number % nodes(), teller, self(), shards, number);

  Tally all;
  for (int number = 0; number < teller_count; ++number) {
    const auto tally = receive<Tally>();
    all.done += tally.done;
    all.refused += tally.refused;
  }
  std::cout << all.done << " transfers done, " << all.refused << " refused and undone\n";

  long total = 0;
  for (int index = 0; index < shard_count; ++index) {
    send(shards[index], Audit{self()});
    long sum = 0;
    for (const auto& [account, balance] : receive<Balances>()) sum += balance;
    std::cout << "shard " << index << " holds " << sum << '\n';
    total += sum;
  }
  std::cout << "the bank holds " << total << ", and opened with " << account_count * opening_balance << '\n';
}

int main() { return run(manager); }
