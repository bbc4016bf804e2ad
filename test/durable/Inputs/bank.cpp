// bank STORE TRANSFERS [OPTION=NUMBER...]: prints what the store holds, and then each client makes that many
// more transfers. What transfer N of a client does is fixed, so bank.py can tell from N what each account
// must hold.
#include <cstdio>
#include <recant/durable.hpp>
#include <recant/isolation.hpp>
#include <vector>

#include "lossy_vfs.hpp"

using namespace recant;

constexpr int clients = 4;
constexpr int accounts = 5;

struct Add {
  Pid from;
  int client;
  long amount;
};
struct Made {
  int client;
  long count;
};
struct Loaded {};
struct Start {};
struct Refused {};

void acknowledge_at_once(int client, long count) {
  char line[64];
  const int size = std::snprintf(line, sizeof line, "made %d %ld\n", client, count);
  if (write(STDOUT_FILENO, line, size) != size) std::abort();
}

void account(Pid bank, int number) {
  DurableMap<int, long> by_client("account " + std::to_string(number));
  for (const auto& [client, net] : by_client) std::printf("account %d %d %ld\n", number, client, net);
  send(bank, Loaded{});
  for (;;) {
    const Add add = receive<Add>();
    const long* const before = by_client.find(add.client);
    const long net = (before != nullptr ? *before : 0) + add.amount;
    net != 0 ? by_client.put(add.client, net) : void(by_client.erase(add.client));
    send(add.from, true);
  }
}

// It hears of a transfer outside the transaction, so the store must never have it know more than the client.
void auditor(Pid bank) {
  DurableMap<int, long> heard("heard");
  for (const auto& [client, count] : heard) std::printf("heard %d %ld\n", client, count);
  send(bank, Loaded{});
  for (;;) {
    const Made made = receive<Made>();
    std::printf("made %d %ld\n", made.client, made.count);
    heard.put(made.client, made.count);
  }
}

void client(Pid bank, Pid auditor, std::vector<Pid> all, int number, long transfers, bool waits) {
  Durable<long> made("client " + std::to_string(number), 0);
  std::printf("client %d %ld\n", number, made.get());
  send(bank, Loaded{});
  receive<Start>();
  const auto add = [&](long account, long amount) {
    send(all[account % accounts], Add{self(), number, amount});
    receive<bool>();
  };
  for (; transfers != 0; --transfers) {
    const long n = made.get() + 1;
    const auto withdraw = [&] { add(n + number, -n), made.set(n); };
    const auto deposit = [&] { add(n * n, n); };
    const auto fail = [&] {
      try {
        Transaction undone;
        add(n, 1000);
        throw Refused{};
      } catch (Refused) {
      }
    };
    switch ((n + number) % 5) {
      case 0: {
        Transaction tx;
        withdraw(), deposit();
        break;
      }
      case 1: {
        Transaction tx{isolated};
        withdraw(), deposit();
        break;
      }
      case 2: {
        Transaction tx{isolated};
        withdraw(), fail();
        Transaction savepoint;
        deposit();
        break;
      }
      case 3: {
        Transaction tx;
        withdraw();
        Transaction inner;
        deposit();
        break;
      }
      default: {
        fail();
        const Checkpoint outer = check();
        withdraw();
        const Checkpoint inner = check();
        deposit();
        commit(outer);
        commit(inner);
      }
    }
    if (!waits) {  // A mutant: it tells the world once the transfer is made, and passes by the wait for the
                   // disk.
      outside([&] { acknowledge_at_once(number, n); });
    } else if (n % 7 < 2) {
      std::printf("made %d %ld\n", number, n);
    } else if (n % 7 < 4) {
      send(auditor, Made{number, n});
    } else if (n % 7 < 6) {
      on_commit([number, n] { acknowledge_at_once(number, n); });
    } else {
      settle();
      outside([&] { acknowledge_at_once(number, n); });
    }
  }
}

void bank(long transfers, bool waits) {
  std::vector<Pid> all, customers;
  for (int number = 0; number < accounts; ++number) all.push_back(spawn(account, self(), number));
  const Pid audit = spawn(auditor, self());
  for (int number = 0; number < clients; ++number)
    customers.push_back(spawn(client, self(), audit, all, number, transfers, waits));
  for (int count = 0; count < accounts + 1 + clients; ++count) receive<Loaded>();
  std::puts("loaded");
  settle();
  for (const Pid customer : customers) send(customer, Start{});
}

int main(int argc, char** argv) {
  std::map<std::string, long> given{{"lossy", 0},       {"die_after", -1}, {"room", -1},
                                    {"good_syncs", -1}, {"skips_sync", 0}, {"waits", 1}};
  for (const std::string option : std::vector(argv + 3, argv + argc))
    given.at(option.substr(0, option.find('='))) = std::stol(option.substr(option.find('=') + 1));
  if (given["lossy"] != 0) {
    lossy::install({static_cast<unsigned>(given["lossy"]), given["die_after"], given["room"],
                    given["good_syncs"], given["skips_sync"] != 0});
  }
  try {
    open_store(argv[1]);
  } catch (const StoreError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
  return run(bank, std::atol(argv[2]), given["waits"] != 0);
}
