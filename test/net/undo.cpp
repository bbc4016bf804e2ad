// Every kind of rollback reaches the socket.
// RUN: %cxx -Wall -Wextra -Werror %s -o %t 2>&1 | count 0
// RUN: export SCHEDULES="RECANT_THREADS=1 RECANT_THREADS=4 $(seq -f RECANT_SEED=%%g "${NET_SEEDS:-5}")"
#include <random>
#include <recant/isolation.hpp>
#include <recant/service.hpp>
#include <vector>

#include "../runtime/Inputs/undone.hpp"
#include "Inputs/pair.hpp"

struct Go {};

// RUN: %scenario nested 0
void nested() {
  const Pair pair;
  pair.client.write("abcdef\nlast");
  pair.client.close_write();
  {
    Transaction outer;
    const std::string kept = pair.server.read(2);
    undone([&] {
      pair.server.write(pair.server.read(2));
      {
        Transaction committed;
        pair.server.write(pair.server.read_some());
      }
      pair.server.close();
    });
    pair.server.write(kept + "|" + *pair.server.read_line() + "\n");
  }
  undone([&] { pair.server.read(100); });
  show_line("server", pair.server);
  show_line("server", pair.server);
  pair.server.close();
  show_line("client", pair.client);
  show_line("client", pair.client);
}
// NESTED: server: last
// NESTED: server: (end)
// NESTED: client: ab|cdef
// NESTED: client: (end)

// The echo knows of no checkpoint. The second rollback finds it waiting for input.
// RUN: %scenario forced 0
void forced() {
  const Pair pair;
  const Pid echo = spawn([socket = pair.server] {
    serve([&](int round) { socket.write(std::to_string(round) + *socket.read_line() + "\n"); },
          [&](Go) { socket.read(1000); });
  });
  pair.client.write("a\nb\n");
  undone([&] { ask(echo, 1); });
  undone([&] {
    ask(echo, 2);
    send(echo, Go{});
    sleep_for(1ms);
  });
  ask(echo, 3);
  ask(echo, 4);
  show_line("client", pair.client);
  show_line("client", pair.client);
}
// FORCED: client: 3a
// FORCED: client: 4b

// RUN: %scenario handed_over 0
void handed_over() {
  const Pair pair;
  const Pid helper = spawn([] { serve([](const net::Socket& socket) { return *socket.read_line(); }); });
  pair.client.write("1\n2\n3\n");
  const auto take_turns = [&] {
    std::string lines = *pair.server.read_line();
    lines += ask<std::string>(helper, pair.server);
    return lines + *pair.server.read_line();
  };
  undone(take_turns);
  Transaction tx;
  std::printf("%s\n", take_turns().c_str());
}
// HANDED_OVER: 123

// A reader that does not depend on an unfinished read waits for its fate.
// RUN: %scenario outsider 0
void outsider() {
  const Pair pair;
  const Pid other = spawn([socket = pair.server] { serve([&](Go) { return *socket.read_line(); }); });
  pair.client.write("1\n2\n3\n");
  for (const bool commits : {false, true}) {
    Checkpoint t = check();
    if (t.attempt() == 0) {
      pair.server.read_line();
      const Pid first = self();
      outside([&] { spawn([=] { send(first, ask<std::string>(other, Go{})); }); });
      sleep_for(2ms);
      if (!commits) rollback(t);
    }
    commit(t);
    std::printf("%s\n", receive<std::string>().c_str());
  }
}
// OUTSIDER: 1
// OUTSIDER: 3

// RUN: %scenario deadlock 1
void deadlock() {
  const Pair pair;
  const Pid other = spawn([socket = pair.server] {
    receive<Go>();
    socket.read_line();
  });
  pair.client.write("1\n2\n");
  Transaction tx;
  pair.server.read_line();
  outside([&] { send(other, Go{}); });
  receive<Go>();
}
// DEADLOCK: recant: deadlock: {{.*}}
// DEADLOCK: recant: actor {{.*}} waits in receive for Go {{.*}}
// DEADLOCK: recant: actor {{.*}} waits to read from a socket, until another actor's read {{.*}}undo.cpp:[[@LINE-10]]

// RUN: %scenario accepts 0
void accepts() {
  const net::Listener listener = net::listen("127.0.0.1", 0);
  const auto greet = [](const net::Socket& socket, const std::string& word) {
    socket.write(word + " " + *socket.read_line() + "\n");
  };
  std::vector<net::Socket> clients;
  for (const char* name : {"ann\n", "bob\n"}) {
    clients.push_back(net::connect("127.0.0.1", listener.port()));
    clients.back().write(name);
  }
  undone([&] {
    for (int i = 0; i < 2; ++i) watch(spawn(greet, listener.accept(), std::string("never")));
    for (int i = 0; i < 2; ++i) receive<Down>();
    listener.close();
  });
  for (const char* word : {"first", "second"}) spawn(greet, listener.accept(), std::string(word));
  for (const net::Socket& client : clients) show_line("client", client);
  for (const net::Socket& client : clients) show_line("client", client);
}
// ACCEPTS: client: first ann
// ACCEPTS: client: second bob
// ACCEPTS-COUNT-2: client: (end)

// RUN: %scenario deadline 0
void deadline() {
  const Pair pair;
  pair.client.write("only\n");
  try {
    Transaction tx{10ms};
    for (;;) pair.server.write(*pair.server.read_line() + " late\n");
  } catch (const TimedOut&) {
    pair.server.write(*pair.server.read_line() + " again\n");
  }
  show_line("client", pair.client);
}
// DEADLINE: client: only again

// RUN: %scenario stopped 0
void stopped() {
  const Pair pair;
  const Pid echo = spawn([socket = pair.server] {
    while (const auto line = socket.read_line()) socket.write(*line + "\n");
  });
  watch(echo);
  for (const char* line : {"before\n", "after\n"}) {
    pair.client.write(line);
    show_line("client", pair.client);
    undone([&] {
      stop(echo);
      receive<Down>();
    });
  }
  stop(echo);
  show_line("client", pair.client);
}
// STOPPED: client: before
// STOPPED: client: after
// STOPPED: client: (end)

// The connections take two counters in opposite orders, so their transactions start again and again.
// RUN: %scenario retries 0
void retries() {
  constexpr int lines = 50;
  const auto counter = [] { serve([total = 0](int amount) mutable { return total += amount; }); };
  const std::vector counters{spawn(counter), spawn(counter)};
  const std::vector<Pair> pairs(4);
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    spawn([=, socket = pairs[index].server] {
      for (;;) {
        Transaction tx{isolated};
        const int before = ask<int>(counters[index % 2], 1);
        const auto line = socket.read_line();
        const bool agree = ask<int>(counters[1 - index % 2], 1) == before;
        if (!line) return;
        socket.write(*line + (agree ? "\n" : " torn\n"));
      }
    });
  }
  int wrong = 0;
  for (int line = 0; line < lines; ++line) {
    for (const Pair& pair : pairs) pair.client.write(std::to_string(line) + "\n");
    for (const Pair& pair : pairs) wrong += pair.client.read_line() != std::to_string(line) ? 1 : 0;
  }
  std::printf("%d wrong\n", wrong);
  quit(0);
}
// RETRIES: 0 wrong

// A transaction that waits for input must not keep its actors from the one who would send that.
// RUN: %scenario gives_way 0
void gives_way() {
  const Pair pair;
  const Pid shared = spawn([] { serve([](Go) {}); });
  const Pid first = self();
  spawn([=, socket = pair.server] {
    Transaction tx{isolated};
    ask(shared, Go{});
    outside([&] { send(first, Go{}); });
    show_line("server", socket);
  });
  receive<Go>();
  ask(shared, Go{});
  pair.client.write("at last\n");
}
// GIVES_WAY: server: at last

// Several actors read one stream, each to a random depth, and undo at random. Each line is echoed once.
void read_at_random(const net::Socket& socket, Pid helper, unsigned seed, int depth) {
  Checkpoint t = check();
  std::minstd_rand random(seed + 7919 * static_cast<unsigned>(t.attempt()));
  random.discard(3);
  for (auto steps = random() % 4; steps > 0; --steps) {
    if (random() % 2 == 0 && depth < 3) {
      read_at_random(socket, helper, static_cast<unsigned>(random()), depth + 1);
    } else if (random() % 3 == 0) {
      ask(helper, socket);
    } else {
      socket.write(socket.read(4));
    }
  }
  if (random() % 3 == 0) rollback(t);
  commit(t);
}

// RUN: %scenario at_random 0
void at_random() {
  const Pair pair;
  std::string stream;
  for (int number = 1000; number < 1400; ++number) stream += std::to_string(number);
  for (unsigned reader = 1; reader <= 3; ++reader) {
    spawn([=, socket = pair.server] {
      const Pid helper = spawn([] { serve([](const net::Socket& lent) { lent.write(lent.read(4)); }); });
      for (unsigned round = 0;; ++round) read_at_random(socket, helper, 1000003 * reader + round, 0);
    });
  }
  const std::string filler(400, '-');  // It lets the last checkpoints close.
  for (std::size_t at = 0; at < stream.size(); at += 50) pair.client.write(stream.substr(at, 50));
  pair.client.write(filler);
  std::printf("%s\n", pair.client.read(stream.size()) == stream ? "the same" : "different");
  quit(0);
}
// AT_RANDOM: the same

// RUN: env SCHEDULES=RECANT_THREADS=2 %scenario too_much 0
void too_much() {
  const Pair pair;
  const std::string megabyte(1 << 20, 'x');
  expect_error(std::errc::no_buffer_space, [&] {
    Transaction tx;
    for (;;) pair.server.write(megabyte);
  });
  spawn([=, client = pair.client] {
    for (;;) client.write(megabyte);
  });
  expect_error(std::errc::no_buffer_space, [&] {
    Transaction tx;
    for (;;) pair.server.read_some();
  });
  for (int count = 0; count < 70; ++count) pair.server.read(megabyte.size());
  std::exit(0);
}
// TOO_MUCH: write at {{.*}}: too much has been written that is not final: {{.*}}
// TOO_MUCH: read_some at {{.*}}: too much has been read that is not final: {{.*}}

// RUN: %run %{python} %S/Inputs/first_line.py %t request_is_held | FileCheck %s --check-prefix=HELD
void request_is_held() {
  const Pair pair;
  Transaction tx;
  pair.client.write("ping\n");
  pair.client.read_line();
}
// HELD: undo.cpp:[[@LINE-2]]: warning: {{.*}} is held until its checkpoint at {{.*}}undo.cpp:[[@LINE-4]] is final

int main(int /*argc*/, char** argv) {
  return run_scenario(argv[1], {SCENARIO(nested), SCENARIO(forced), SCENARIO(handed_over), SCENARIO(outsider),
                                SCENARIO(deadlock), SCENARIO(accepts), SCENARIO(deadline), SCENARIO(stopped),
                                SCENARIO(retries), SCENARIO(gives_way), SCENARIO(at_random),
                                SCENARIO(too_much), SCENARIO(request_is_held)});
}
