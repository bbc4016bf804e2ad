// transactions CLIENTS ROUNDS commit|rollback|isolated: each transaction asks four of eight accounts, which
// are spread over the nodes as the clients are. Prints the nanoseconds for each transaction.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <recant/isolation.hpp>
#include <string_view>
#include <vector>

using namespace recant;

struct Finished {};

void account() {
  for (long balance = 0;;) send(receive<Pid>(), ++balance);
}

enum class Mode { commit, rollback, isolated };

void ask_four(const std::vector<Pid>& accounts, long first) {
  for (long step = 0; step < 4; ++step) {
    send(accounts[(first + step) % accounts.size()], self());
    receive<long>();
  }
}

void client(Pid boss, const std::vector<Pid>& accounts, long first, long rounds, Mode mode) {
  for (long round = first; round < first + rounds; ++round) {
    if (mode == Mode::isolated) {
      const Transaction transaction{isolated};
      ask_four(accounts, round);
      continue;
    }
    const Checkpoint checkpoint = check();
    if (checkpoint.attempt() == 0) {
      ask_four(accounts, round);
      if (mode == Mode::rollback) rollback(checkpoint);
    }
    commit(checkpoint);
  }
  send(boss, Finished{});
}

void boss(int clients, long rounds, Mode mode) {
  std::vector<Pid> accounts;
  for (int index = 0; index < 8; ++index) accounts.push_back(spawn_on(index % nodes(), account));
  const auto start = std::chrono::steady_clock::now();
  for (int index = 0; index < clients; ++index)
    spawn_on(index % nodes(), client, self(), accounts, index, rounds, mode);
  for (int index = 0; index < clients; ++index) receive<Finished>();
  settle();
  const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  std::printf("%.0f\n", time.count() / (clients * rounds));
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string_view word = argv[3];
  const Mode mode = word == "commit" ? Mode::commit : word == "rollback" ? Mode::rollback : Mode::isolated;
  return run(boss, std::atoi(argv[1]), std::atol(argv[2]), mode);
}
