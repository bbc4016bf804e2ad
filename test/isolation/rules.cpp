// The corners of isolation. Sleeps order the steps, so these run in virtual time only.
// RUN: %cxx -O1 -Wall -Wextra -Werror %s -o %t
// RUN: export SCHEDULES="$(seq -f RECANT_SEED=%%g 8)"
#include <vector>

#include "Inputs/accounts.hpp"

// RUN: %scenario unseen 0
void unseen() {
  const Pid a = spawn(account, 100);
  const Pid idle = spawn(account, 7);
  spawn([=] {
    sleep_for(1s);
    std::printf("elsewhere %d\n", change(idle, 0));
    std::printf("outsider %d, attempt %d\n", change(a, 0), count_attempt());
  });
  try {
    Transaction tx{isolated};
    change(a, -40);
    sleep_for(1min);
    outside([] { std::puts("about to throw"); });
    throw Refused{};
  } catch (const Refused&) {
    std::fflush(stdout);
  }
}
// UNSEEN: elsewhere 7
// UNSEEN: about to throw
// UNSEEN: outsider 100, attempt 1

// RUN: %scenario older_wins 0
void cross(const char* name, Pid first, Pid second) {
  Transaction tx{isolated};
  outside([name] { std::printf("%s tries\n", name); });
  change(first, 1);
  sleep_for(1s);
  std::printf("%s sees %d\n", name, change(second, 1));
}
void older_wins() {
  const Pid a = spawn(account, 0);
  const Pid b = spawn(account, 0);
  spawn([=] { sleep_for(1ms), cross("younger", b, a); });
  cross("older", a, b);
}
// OLDER_WINS: older tries
// OLDER_WINS: younger tries
// OLDER_WINS-DAG: younger tries
// OLDER_WINS-DAG: older sees 1
// OLDER_WINS: younger sees 2

// RUN: %scenario long_among_short 0
void stream(Pid first, Pid second, bool isolates) {
  while (!receive([](Done) { return true; }, after(100us, [] { return false; }))) {
    if (isolates) {
      Transaction tx{isolated};
      change(first, 1), sleep_for(300us), change(second, -1);
    } else {
      change(first, 0);
    }
  }
}
void long_among_short() {
  std::vector<Pid> accounts;
  std::vector<Pid> streams;
  for (int i = 0; i < 6; ++i) accounts.push_back(spawn(account, 10));
  for (int i = 0; i < 12; ++i)
    streams.push_back(spawn(stream, accounts[(i + 1) % 6], accounts[i % 6], i < 9));
  sleep_for(5ms);
  int total = 0;
  {
    Transaction tx{isolated, 10s};
    for (const Pid each : accounts) total += change(each, 0), sleep_for(20ms);
  }
  for (const Pid each : streams) send(each, Done{});
  std::printf("total %d\n", total);
}
// LONG_AMONG_SHORT: total 60

// RUN: %scenario busy_gateway 0
void busy_gateway() {
  const Pid a = spawn(account, 0);
  const Pid gate = spawn(gateway, spawn(gateway, a));
  std::vector<Pid> streams;
  for (int i = 0; i < 3; ++i) streams.push_back(spawn(stream, gate, gate, false));
  for (int round = 0; round < 3; ++round) {
    Transaction tx{isolated, 2s};
    change(a, 1);
    sleep_for(20ms);
    std::printf("%d\n", change(gate, 1));
  }
  for (const Pid each : streams) send(each, Done{});
}
// BUSY_GATEWAY: 2
// BUSY_GATEWAY: 4
// BUSY_GATEWAY: 6

// RUN: %scenario slow_server 0
void slow_server() {
  const Pid a = spawn(account, 0);
  const Pid slow = spawn([] {
    const Change request = receive<Change>();
    sleep_for(10s);
    send(request.from, 0);
  });
  spawn([a] { sleep_for(1ms), std::printf("outsider %d\n", change(a, 0)); });
  Transaction tx{isolated};
  std::printf("attempt %d\n", count_attempt());
  change(a, 1), change(slow, 0), change(a, 1);
}
// SLOW_SERVER: attempt 1
// SLOW_SERVER: outsider 2

// RUN: %scenario read_in_savepoint 0
void read_in_savepoint() {
  const Pid a = spawn(account, 50);
  const Pid b = spawn(account, 50);
  spawn([=] {
    sleep_for(1ms);
    Transaction tx{isolated};
    change(a, -10), change(b, 10);
  });
  Transaction tx{isolated};
  int total = 0;
  try {
    Transaction savepoint;
    throw Refused{change(a, 1000) - 1000};
  } catch (const Refused& refused) {
    total = refused.balance;
  }
  sleep_for(1s);
  std::printf("total %d, %d\n", total + change(b, 0), change(a, 0));
}
// READ_IN_SAVEPOINT: total 100, 50

// RUN: %scenario exception_after_plain_work 0
void exception_after_plain_work() {
  const Pid a = spawn(account, 100);
  spawn([a] {
    const Checkpoint plain = check();
    if (plain.attempt() == 0) change(a, -45), sleep_for(50ms), change(a, 0), rollback(plain);
    commit(plain);
  });
  sleep_for(1ms);
  Transaction tx{isolated};
  const int left = change(a, -60);
  if (left < 0) throw Refused{};
  std::printf("left %d\n", left);
}
// EXCEPTION_AFTER_PLAIN_WORK: left 40

// RUN: %scenario servers_with_transactions 0
template <class... Kind>
void careful_account(int balance, Kind... kind) {
  for (;;) {
    Transaction tx{kind...};
    const Change request = receive<Change>();
    send(request.from, balance += request.amount);
  }
}
void servers_with_transactions() {
  const Pid a = spawn([] { careful_account(50, isolated); });
  const Pid b = spawn([] { careful_account(50, 1000h); });
  // A ticking actor keeps any pause from ending early.
  const Pid ticker = spawn(stream, spawn(account, 0), Pid(), false);
  {
    Transaction quick{100ms};
    try {
      Transaction tx{isolated};
      throw Refused{change(a, -10) + change(b, 1)};
    } catch (const Refused& refused) {
      std::printf("refused at %d\n", refused.balance);
    }
  }
  Transaction tx{isolated};
  std::printf("%d\n", change(a, -5) + change(b, 5) + change(a, 0));
  quit(0);
  send(ticker, Done{});
}
// SERVERS_WITH_TRANSACTIONS: refused at 91
// SERVERS_WITH_TRANSACTIONS: 145

// RUN: %scenario late_savepoint 0
void late_savepoint() {
  const Pid server = spawn([] {
    const Change request = receive<Change>();
    const Checkpoint savepoint = check();
    send(request.from, savepoint.attempt());
    sleep_for(20ms);
    if (savepoint.attempt() == 0) rollback(savepoint);
    commit(savepoint);
  });
  Transaction tx{isolated, 1min};
  std::printf("answer %d\n", change(server, 0));
}
// LATE_SAVEPOINT: answer 1

// RUN: %scenario needs_plain_message 0
void needs_plain_message() {
  const Pid server = spawn([] {
    const Change request = receive<Change>();
    watch(spawn([] {}));
    receive<Down>();
    send(request.from, static_cast<int>(receive<long>()));
  });
  spawn([=] { sleep_for(1ms), send(server, 5L); });
  spawn([owner = self()] { sleep_for(2ms), send(owner, 'x'); });
  Transaction tx{isolated, 100ms};
  const int answer = change(server, 0);
  std::printf("%d %c\n", answer, receive<char>());
}
// NEEDS_PLAIN_MESSAGE: 5 x

// RUN: %scenario down_from_outside 0
void down_from_outside() {
  const Pid gone = spawn([] {});
  sleep_for(1ms);
  const Pid server = spawn([gone] {
    const Change request = receive<Change>();
    watch(gone);
    receive<Down>();
    send(request.from, 1);
  });
  Transaction tx{isolated, 100ms};
  std::printf("%d\n", change(server, 0));
}
// DOWN_FROM_OUTSIDE: 1

// RUN: %scenario unread 0
void unread() {
  const Pid late = spawn([] {
    sleep_for(1s);
    std::printf("got %d\n", receive<int>());
  });
  for (int value = 1; value <= 2; ++value) {
    try {
      Transaction tx{isolated};
      send(late, value);
      if (value == 1) throw Refused{};
    } catch (const Refused&) {
      std::puts("refused");
    }
  }
  std::puts("ended");
}
// UNREAD: refused
// UNREAD: ended
// UNREAD: got 2

// RUN: %scenario failure 0
void failure() {
  const Pid a = spawn(account, 100);
  watch(spawn([a] {
    Transaction tx{isolated};
    change(a, -1);
    sleep_for(1s);
    send(Pid(), 0);
  }));
  sleep_for(1ms);
  std::printf("%d\n", change(a, 0));
  std::puts(receive<Down>().error.c_str());
}
// FAILURE: 100
// FAILURE: {{.*}}send was given a null Pid

// RUN: %scenario report 1
void buffer() {
  const Change request = receive<Change>();
  send(request.from, 0);
  receive<Done>();
}
void report() {
  const Pid held = spawn(buffer);
  spawn([held] {
    Transaction tx{isolated};
    send(held, Done{});
    receive<int>();
  });
  sleep_for(1ms);
  Transaction tx{isolated};
  change(held, 0);
  receive<Done>();
}
// REPORT: recant: deadlock: {{.*}}
// REPORT: recant: no actor can move, {{.*}}
// REPORT-COUNT-2: recant: actor {{.*}} is open
// REPORT: recant: actor 'buffer' {{.*}}; it is held by the isolated Transaction that actor {{.*}} began at {{.*}}rules.cpp:[[@LINE-7]], and keeps 1 message waiting

// RUN: %scenario left_open 1
void left_open() {
  Checkpoint inner;
  {
    Transaction tx{isolated};
    inner = check();
  }
  commit(inner);
}
// LEFT_OPEN: recant: {{.*}}rules.cpp:[[@LINE-4]]: this checkpoint is still open at the end of the isolated Transaction at {{.*}}rules.cpp:[[@LINE-5]]; commit it inside the block

// RUN: %scenario endless_giving_way 0
void endless_giving_way() {
  const Pid a = spawn(account, 0);
  const Pid outsider = spawn(stream, a, a, false);
  try {
    Transaction tx{isolated, 5s};
    change(a, 1);
    receive<Done>();
  } catch (const TimedOut&) {
    send(outsider, Done{});
  }
}
// ENDLESS_GIVING_WAY: recant: {{.*}}rules.cpp:[[@LINE-7]]: warning: actor {{.*}} has given way 1000 times {{.*}}

// RUN: %scenario nested_deadlines 0
void nested_deadlines() {
  const Pid a = spawn(account, 0);
  try {
    Transaction outer{1s};
    change(a, 1);
    try {
      Transaction inner{isolated, 100ms};
      change(a, 10);
      sleep_for(1h);
    } catch (const TimedOut& late) {
      outside([text = std::string(late.what())] { std::puts(text.c_str()); });
    }
    Transaction generous{1h};
    receive<Done>();
  } catch (const TimedOut& late) {
    std::printf("%s; %d\n", late.what(), change(a, 0));
  }
  try {
    Transaction carries;
    Transaction none{0s};
  } catch (const TimedOut&) {
    std::puts("no time at all");
  }
}
// NESTED_DEADLINES: the Transaction at {{.*}}rules.cpp:[[@LINE-18]] did not end in time
// NESTED_DEADLINES: the Transaction at {{.*}}rules.cpp:[[@LINE-22]] did not end in time; 0
// NESTED_DEADLINES: no time at all

// RUN: %scenario deadline_and_delayed_commit 0
void deadline_and_delayed_commit() {
  for (const bool undone : {false, true}) {
    spawn([undone, to = self()] {
      const Checkpoint plain = check();
      if (plain.attempt() == 0) send(to, 1), sleep_for(1s);
      if (plain.attempt() == 0 && undone) rollback(plain);
      commit(plain);
    });
    try {
      Transaction tx{10ms};
      std::printf("got %d in time\n", receive<int>());
    } catch (const TimedOut&) {
      std::puts("reopened too late");
    }
    settle();
  }
}
// DEADLINE_AND_DELAYED_COMMIT: got 1 in time
// DEADLINE_AND_DELAYED_COMMIT: reopened too late

int main(int /*argc*/, char** argv) {
  return run_scenario(
      argv[1], {SCENARIO(unseen), SCENARIO(older_wins), SCENARIO(long_among_short), SCENARIO(busy_gateway),
                SCENARIO(slow_server), SCENARIO(read_in_savepoint), SCENARIO(exception_after_plain_work),
                SCENARIO(servers_with_transactions), SCENARIO(late_savepoint), SCENARIO(needs_plain_message),
                SCENARIO(down_from_outside), SCENARIO(unread), SCENARIO(failure), SCENARIO(report),
                SCENARIO(left_open), SCENARIO(endless_giving_way), SCENARIO(nested_deadlines),
                SCENARIO(deadline_and_delayed_commit)});
}
