// Three runs on one store: each finds what the last one committed, and nothing that it undid.
#include <iostream>
#include <recant/durable.hpp>
#include <recant/isolation.hpp>
#include <recant/service.hpp>
#include <vector>

using namespace recant;

struct Account {
  long balance = 0;
  std::vector<std::string> notes;
};
struct Change {
  long amount;
  std::string note;
};
struct Show {};
struct Overdrawn {};

void account(std::string name) {
  Durable<Account> state("accounts/" + name, Account{100, {}});
  serve(
      [&](Change change) {
        if (state.get().balance + change.amount < 0) throw Overdrawn{};
        state.update([&](Account& a) { a.balance += change.amount, a.notes.push_back(change.note); });
      },
      [&](Show) { return state.get(); });
}

void day() {
  Pid ann = spawn(account, std::string("ann")), bob = spawn(account, std::string("bob"));
  DurableMap<int, std::string> diary("diary");
  int today = static_cast<int>(diary.size());
  try {
    Transaction tx{isolated};
    diary.put(today, "paid");
    ask(bob, Change{40, "from ann"});
    ask(ann, Change{-40, "to bob"});
  } catch (Overdrawn) {
    diary.put(today, "refused");
  }
  Account shown = ask<Account>(bob, Show{});
  std::cout << "bob " << shown.balance << " after " << shown.notes.size() << ";";
  for (const auto& [number, text] : diary) std::cout << ' ' << number << '=' << text;
  std::cout << '\n';
}

int main(int argc, char** argv) {
  open_store(argc > 1 ? argv[1] : "savings.db");
  return run(day);
}
