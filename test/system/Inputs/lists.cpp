// lists FIRST_SEED COUNT [plain]: for each seed, makes up clients that read and append to lists in isolated
// transactions, and prints their history for cycles.py. Each value is appended once, so a read tells the
// order of all the appends before it. With `plain` the transactions are not isolated.
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <recant/isolation.hpp>
#include <string>
#include <vector>

#include "store.hpp"

using namespace recant;
using std::chrono::microseconds;

namespace {

constexpr unsigned keys_per_server = 2;

struct Request {
  Pid from;
  unsigned key = 0;
  long value = 0;  ///< Zero for a read.
};

/// The steps that it took go with it, since what it read must fit the history too.
struct Abandoned {
  std::string steps;
};
struct Finished {};

struct Town {
  std::vector<Pid> servers;
  std::vector<Pid> gateways;
  bool isolates = true;
  unsigned rounds = 0;

  [[nodiscard]] unsigned keys() const { return servers.size() * keys_per_server; }
};

std::string ask(Pid to, unsigned key, long value) {
  send(to, Request{self(), key, value});
  return receive<std::string>();
}

void server(std::uint64_t seed) {
  Dice dice(seed);
  Store store(false);
  std::vector<std::string> lists(keys_per_server);
  const auto answer = [&](const Request& request) {
    std::string& list = lists[request.key % keys_per_server];
    if (request.value != 0) list += std::to_string(request.value) + ",";
    store.change(dice);
    send(request.from, list);
  };
  for (const unsigned style = dice.below(6);; store.verify()) {
    if (style == 0) {
      const Transaction tx{isolated};
      answer(receive<Request>());
    } else if (style == 1) {
      const Request request = receive<Request>();
      const Transaction tx{isolated};
      answer(request);
    } else {
      answer(receive<Request>());
    }
  }
}

void gateway(const std::vector<Pid>& servers) {
  for (;;) {
    const Request request = receive<Request>();
    send(request.from, ask(servers[request.key / keys_per_server], request.key, request.value));
  }
}

long now() { return std::chrono::steady_clock::now().time_since_epoch().count(); }

class Client {
 public:
  Client(Town town, long name, std::uint64_t seed)
      : town_(std::move(town)), dice_(seed), next_value_(name * 100'000) {}

  void run() {
    for (unsigned round = 0; round < town_.rounds; ++round) {
      Dice dice(dice_.next());  // A rollback restores the client's dice, and would repeat the round.
      next_value_ += 100;
      const long began = now();
      const std::string outcome = perform(dice);
      std::cout << "transaction " << began << ' ' << now() << ' ' << outcome << '\n';
    }
  }

 private:
  std::string perform(Dice& dice) {
    const unsigned way = dice.below(10);
    if (way == 0) return "stands" + step(dice, dice.one_in(2));
    if (way == 1) {
      // It writes nothing, but those that come after it depend on it.
      const Transaction tx;
      std::string steps = step(dice, false);
      sleep_for(microseconds(dice.below(100)));
      return "stands" + steps;
    }
    try {
      if (!town_.isolates) {
        const Transaction tx;
        return "stands" + steps(dice);
      }
      const Transaction tx{isolated, way == 2 ? microseconds(dice.below(300)) : microseconds::max()};
      return "stands" + steps(dice);
    } catch (const Abandoned& abandoned) {
      return "undone" + abandoned.steps;
    } catch (const TimedOut&) {
      return "undone";
    }
  }

  std::string steps(Dice& dice) {
    std::string log;
    for (unsigned count = 2 + dice.below(4); count > 0; --count) {
      const unsigned way = dice.below(10);
      if (way == 0) sleep_for(microseconds(dice.below(100)));
      log += way == 1 ? read_in_savepoint(dice) : step(dice, dice.one_in(2));
    }
    if (dice.one_in(6)) throw Abandoned{log};
    return log;
  }

  std::string read_in_savepoint(Dice& dice) {
    Dice inner(dice.next());
    try {
      const Transaction savepoint;
      const std::string read = step(inner, false);
      step(inner, true);
      throw Abandoned{read};
    } catch (const Abandoned& abandoned) {
      next_value_ += 1;
      return abandoned.steps;
    }
  }

  /// Asks directly, through a gateway, or through an actor that it spawns.
  std::string step(Dice& dice, bool appends) {
    const unsigned key = dice.below(town_.keys());
    const long value = appends ? ++next_value_ : 0;
    const unsigned way = dice.below(8);
    const Pid to = way < town_.gateways.size() ? town_.gateways[way] : town_.servers[key / keys_per_server];
    if (way == 7)
      spawn([](Pid parent, Pid server, unsigned its_key,
               long its_value) { send(parent, ask(server, its_key, its_value)); },
            self(), to, key, value);
    const std::string list = way == 7 ? receive<std::string>() : ask(to, key, value);
    return (appends ? " append:" : " read:") + std::to_string(key) + ":" +
           (appends ? std::to_string(value) : list);
  }

  Town town_;
  Dice dice_;
  long next_value_;
};

void client(Pid founder, const Town& town, long name, std::uint64_t seed) {
  Client(town, name, seed).run();
  send(founder, Finished{});
}

void founder(std::uint64_t seed, bool isolates) {
  Dice dice(seed);
  Town town{{}, {}, isolates, 4 + dice.below(12)};
  for (unsigned count = 2 + dice.below(4); count > 0; --count)
    town.servers.push_back(spawn(server, dice.next()));
  for (unsigned count = dice.below(3); count > 0; --count)
    town.gateways.push_back(spawn(gateway, town.servers));
  const long clients = 2 + dice.below(6);
  for (long name = 1; name <= clients; ++name) spawn(client, self(), town, name, dice.next());
  for (long name = 1; name <= clients; ++name) receive<Finished>();
  for (unsigned key = 0; key < town.keys(); ++key)
    std::cout << "list " << key << ' ' << ask(town.servers[key / keys_per_server], key, 0) << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3 && argc != 4) return 2;
  const std::uint64_t first = std::strtoull(argv[1], nullptr, 10);
  for (std::uint64_t seed = first; seed < first + std::strtoull(argv[2], nullptr, 10); ++seed) {
    if (run(founder, seed, argc == 3) != 0) return 1;
    std::cout << "seed " << seed << std::endl;
  }
}
