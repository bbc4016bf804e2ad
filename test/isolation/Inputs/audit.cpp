// audit [ROUNDS]: isolated transfers in every order, beside an auditor who reads all accounts. Then a write
// skew, and a refusal that must not rest on another's unfinished work.
#include <cstdlib>
#include <iostream>
#include <random>
#include <recant/isolation.hpp>
#include <vector>

using namespace recant;
using namespace std::chrono_literals;

struct Change {
  Pid from;
  long amount;
};
struct Refused {};
struct Done {};

void account(long balance) {
  for (;;) {
    Change change = receive<Change>();
    send(change.from, balance += change.amount);
  }
}

long change(Pid to, long amount) {
  send(to, Change{self(), amount});
  return receive<long>();
}

void trader(Pid boss, std::vector<Pid> accounts, unsigned seed, long rounds) {
  std::minstd_rand random(seed);
  for (long round = 0; round < rounds; ++round) {
    Pid from = accounts[random() % accounts.size()], to = accounts[random() % accounts.size()];
    try {
      Transaction tx{isolated};
      change(to, 40);
      if (change(from, -40) < 0) throw Refused{};
    } catch (Refused) {
    }
  }
  send(boss, Done{});
}

void audits(long rounds) {
  std::vector<Pid> accounts;
  for (int i = 0; i < 8; ++i) accounts.push_back(spawn(account, 100));
  for (unsigned i = 1; i <= 8; ++i) spawn(trader, self(), accounts, i, rounds);
  long wrong = 0;
  for (long round = 0; round < rounds / 10; ++round) {
    wrong += change(accounts[0], 0) < 0;  // Outside any transaction, and still never dirty.
    Transaction tx{isolated};
    long total = 0;
    for (Pid each : accounts) total += change(each, 0);
    wrong += total != 800;
  }
  for (int i = 0; i < 8; ++i) receive<Done>();
  std::cout << (wrong ? "WRONG" : "every audit balanced") << '\n';
}

void spend(Pid boss, Pid mine, Pid other) {
  {
    Transaction tx{isolated};
    if (change(mine, 0) + change(other, 0) >= 100) sleep_for(10ms), change(mine, -100);
  }
  send(boss, Done{});
}

void skew() {
  Pid a = spawn(account, 50), b = spawn(account, 50);
  spawn(spend, self(), a, b);
  spawn(spend, self(), b, a);
  receive<Done>(), receive<Done>();
  std::cout << "together " << change(a, 0) + change(b, 0) << '\n';
}

void refusal() {
  Pid shared = spawn(account, 100);
  spawn([shared] {
    try {
      Transaction tx{isolated};
      change(shared, -45);
      sleep_for(50ms);
      throw Refused{};
    } catch (Refused) {
    }
  });
  sleep_for(10ms);
  Transaction tx{isolated};
  long left = change(shared, -60);
  if (left < 0) throw Refused{};
  std::cout << "left " << left << '\n';
}

int main(int argc, char** argv) {
  return run([](long rounds) { audits(rounds), skew(), refusal(); }, argc > 1 ? std::atol(argv[1]) : 200L);
}
