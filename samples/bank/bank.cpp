// A rollback reaches other actors.
//
// The bank pays out first and audits afterwards. When the audit fails, the client has already put the cash in
// its wallet and printed a receipt. One call undoes all of that, though the client has no code for it.
#include <iostream>
#include <recant/actor.hpp>
#include <string>

using namespace recant;

struct Withdraw {
  Pid client;
  int amount;
};
struct Cash {
  int amount;
};
struct Signature {};
struct GetBalance {
  Pid client;
};

// Ordinary output waits until it is final, so it never shows undone work. `outside` prints at once.
void narrate(const std::string& event) {
  outside([&] { std::cout << "    " << event << '\n' << std::flush; });
}

// Stands for a service that is down on the first try.
bool audit_passes(int attempt) { return attempt > 0; }

void pay_out(int& balance, const Withdraw& request) {
  const Checkpoint before_paying = check();
  if (const auto failure = before_paying.reason<std::string>()) {
    narrate("UNDO     " + *failure + ", so the balance is " + std::to_string(balance) + " again");
  }

  balance -= request.amount;
  narrate("bank     pays out, and has " + std::to_string(balance) + " left");
  send(request.client, Cash{request.amount});
  receive<Signature>();

  if (!audit_passes(before_paying.attempt())) {
    narrate("FAILURE  the audit service is down");
    rollback(before_paying, std::string("the payment was not audited"));
  }
  narrate("bank     passes the audit, and commits");
  commit(before_paying);
}

void bank(int balance) {
  for (;;) {
    receive([&](Withdraw request) { pay_out(balance, request); },
            [&](GetBalance request) { send(request.client, balance); });
  }
}

void client(Pid account) {
  int wallet = 0;
  send(account, Withdraw{self(), 30});
  const Cash cash = receive<Cash>();
  narrate("client   has " + std::to_string(wallet) + ", and takes " + std::to_string(cash.amount));
  wallet += cash.amount;
  std::cout << "Receipt: withdrew " << cash.amount << '\n';
  send(account, Signature{});

  send(account, GetBalance{self()});
  const int balance = receive<int>();
  std::cout << "RESULT: balance " << balance << ", wallet " << wallet << '\n';
}

int main() {
  return run([] { spawn(client, spawn(bank, 100)); });
}
