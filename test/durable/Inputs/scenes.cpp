// scenes NAME: each scene prints what it finds, and uses the store NAME.db.
#include <sqlite3.h>

#include <iostream>
#include <recant/durable.hpp>
#include <recant/isolation.hpp>
#include <recant/service.hpp>

using namespace recant;

struct Refused {};
struct Add {
  int amount;
};

std::string path;

/// What another program would find in the file now.
int on_disk(const std::string& expression) {
  sqlite3* file = nullptr;
  sqlite3_open_v2(path.c_str(), &file, SQLITE_OPEN_READONLY, nullptr);
  sqlite3_busy_timeout(file, 60'000);
  int number = -1;
  const auto take = [](void* out, int, char** columns, char**) {
    *static_cast<int*>(out) = std::atoi(columns[0]);
    return 0;
  };
  sqlite3_exec(file, ("SELECT total(value) FROM stored WHERE key != 'type' AND " + expression).c_str(), take,
               &number, nullptr);
  sqlite3_close(file);
  return number;
}

template <class Step>
void show_error(Step step) {
  try {
    Transaction tx;
    step();
    std::cout << "no error\n";
  } catch (const StoreError& error) {
    std::cout << error.what() << '\n';
  }
}

template <class Step>
void undone(Step step) {
  try {
    Transaction tx;
    step();
    throw Refused{};
  } catch (Refused) {
  }
}

template <class Function>
void run_to_end(Function function) {
  watch(spawn(function));
  const std::string error = receive<Down>().error;
  if (!error.empty()) std::cout << error << '\n';
}

int load(const char* name) { return Durable<int>(name, -1).get(); }

void counter(std::string name) {
  Durable<int> count(name, 0);
  serve([&](Add add) { return count.update([&](int& value) { return value += add.amount; }); });
}

void names() {
  const Pid owner = spawn(counter, "taken");
  ask<int>(owner, Add{1});
  show_error([] { load("taken"); });

  // A rollback undoes a taking, by this actor or by one that it deletes.
  undone([] { static_cast<void>(new Durable<int>("undone", 1)); });
  undone([] { ask<int>(spawn(counter, "undone"), Add{2}); });
  std::cout << "after a rollback " << load("undone") << '\n';

  // And a release.
  std::optional<Durable<int>> kept(std::in_place, "kept", 1);
  undone([&] {
    kept->set(2);
    kept.reset();
    run_to_end([] { Durable<int>("kept").set(load("other") + 4); });
  });
  show_error([] { load("kept"); });
  kept.reset();
  std::cout << "kept " << load("kept") << '\n';

  // A new owner finds what is not on disk, and what will be undone only together with it.
  {
    Transaction tx;
    for (int round = 0; round < 50; ++round) {
      run_to_end([] { Durable<int>("relay").update([](int& value) { ++value; }); });
    }
  }
  for (int round = 0; round < 200; ++round) {
    DurableMap<int, int> map("map");
    map.put(round, static_cast<int>(map.size()));
    if (round % 2 == 1) map.erase(round - 1);
  }
  std::cout << "relay " << load("relay") << ", map " << *DurableMap<int, int>("map").find(199) << '\n';

  // But an outsider cannot rely on a release that may be undone.
  const Pid holder = spawn([] {
    std::optional<Durable<int>> held(std::in_place, "held");
    receive<Request<int>>().reply();
    Transaction tx;
    held.reset();
    receive<Refused>();
  });
  ask(holder, 0);
  sleep_for(std::chrono::milliseconds(1));
  show_error([] { load("held"); });
  send(holder, Refused{});

  run_to_end([] { (new Durable<int>("leaked"))->set(5); });
  std::cout << "leaked " << load("leaked") << '\n';

  std::vector<Durable<int>> moved;
  for (int index = 0; index < 3; ++index) moved.emplace_back("moved " + std::to_string(index), index);
  moved.erase(moved.begin());
  moved[0].set(7);
  std::cout << "moved " << load("moved 0") << '\n';
  run_to_end([] {
    Durable<int> from("from");
    const Durable<int> to = std::move(from);
    from.set(1);  // NOLINT(bugprone-use-after-move)
  });
  run_to_end([] {
    Durable<int> inside("inside");
    outside([&] { inside.set(1); });  // recant-allow
  });
}

struct Chain {
  std::vector<Chain> rest;
};

Durable<int>* left_over = nullptr;

void failures() {
  // A restart releases a name whose destructor has not run, and the old object no longer stands for it.
  watch(supervise(Restarts{1, std::chrono::hours(1)}, [] {
    Durable<int>* const old = outside([] { return left_over; });  // recant-allow
    Durable<int>* const made = new Durable<int>("left over");
    if (old != nullptr) return old->set(1);  // recant-allow
    outside([made] { left_over = made; });   // recant-allow
    throw Refused{};
  }));
  std::cout << receive<Down>().error << '\n';
  outside([] { left_over = nullptr; });

  const Pid supervised = supervise([] {
    Durable<int> count("supervised", 0);
    serve([&](Add add) { return count.update([&](int& value) { return value += add.amount; }); },
          [&](Refused) {
            count.set(count.get() + 10);
            [[maybe_unused]] const Checkpoint open = check();  // recant-allow: the failure rolls it back
            count.set(1000);
            throw std::runtime_error("broken");
          });
  });
  ask<int>(supervised, Add{1});
  send(supervised, Refused{});
  std::cout << "restarted with " << ask<int>(supervised, Add{0}) << '\n';

  {
    Durable<int> half("half", 1);
    try {
      half.update([](int& value) { value = 2, throw Refused{}; });
    } catch (Refused) {
      std::cout << "in memory " << half.get() << '\n';
    }
  }
  std::cout << "stored " << load("half") << '\n';

  Chain chain;
  for (int depth = 0; depth < 300; ++depth) chain = Chain{{chain}};
  DurableMap<int, Chain> chains("chains");
  try {
    chains.put(1, chain);
  } catch (const StoreError& error) {
    std::cout << error.what() << ", and the map has " << chains.size() << '\n';
  }
}

void waits() {
  const Pid other = spawn(counter, "waits");
  int early = 0;
  for (int round = 1; round <= 20; ++round) {
    ask<int>(other, Add{1});
    if (round % 2 == 0) {
      on_commit([round] {
        if (on_disk("name = 'waits'") < round) std::cout << "on_commit was early\n";
      });
    } else {
      settle();
      early += outside([] { return on_disk("name = 'waits'"); }) < round;
    }
  }
  std::cout << early << " early\n";
}

/// The commits of the two clients wait for each other, so the protocol makes them final in several steps.
void cycles() {
  const Pid servers[] = {spawn(counter, "a"), spawn(counter, "b")};
  for (int number = 0; number < 2; ++number) {
    spawn([from = servers[number], to = servers[1 - number]] {
      for (int round = 0; round < 4; ++round) {
        Transaction outer;
        ask<int>(from, Add{-1});
        Transaction inner;
        ask<int>(to, Add{1});
      }
    });
  }
  for (int look = 0; look < 100; ++look) {
    on_commit([] {
      if (on_disk("1") != 0) std::cout << "torn\n";
    });
    sleep_for(std::chrono::nanoseconds(200));
  }
  std::cout << "looked\n";
}

void backlog() {
  Durable<std::string> large("large");
  for (int round = 0; round < 2000; ++round) large.set(std::string(100'000, 'x'));
  DurableMap<int, int> many("many");
  for (int key = 0; key < 100'000; ++key) many.put(key, 1);
  for (int key = 0; key < 100'000; key += 2) many.erase(key);
}

struct Farewell {
  Durable<int> count{"farewell", 0};
  ~Farewell() { count.set(count.get() + 1); }
};

void ending(std::string how) {
  Farewell farewell;
  Durable<int> count("count", 0);
  std::cout << how << " finds " << count.get() << " and " << farewell.count.get() << '\n';
  settle();
  count.set(count.get() + 1);
  if (how == "exit") std::exit(3);
  if (how == "_exit") _exit(3);
  if (how == "quit") quit(3);
  if (how == "return") return;
  Transaction never_ends;
  count.set(1000);
  receive<Refused>();
}

void trace() {
  DurableMap<std::string, int> map("traced");
  undone([&] { map.put("key", 1); });
  map.put("key", 2);
  map.erase("key");
  Durable<bool>("flag").set(true);
}

int main(int argc, char** argv) {
  const std::string scene = argv[1];
  if (scene == "unopened") return run([] { load("early"); });
  path = scene + ".db";
  open_store(scene == "memory" ? ":memory:" : path);
  if (scene == "ending") return run(ending, std::string(argv[2]));
  if (scene == "runs" || scene == "memory") {
    for (int round = 0; round < argc + 1; ++round) {
      if (round == 2 && scene == "runs") open_store(path);
      // The first actor is dropped with its name, since no exception leaves a loop.
      run([] {
        Durable<int> runs("runs", 0);
        runs.set(runs.get() + 1);
        std::cout << "run " << runs.get() << '\n';
        quit(0);
        for (volatile int spin = 0;;) spin = spin + 1;
      });
    }
    return run([] { outside([] { open_store("late.db"); }); });
  }
  const std::map<std::string, void (*)()> scenes{{"names", names},     {"failures", failures},
                                                 {"waits", waits},     {"cycles", cycles},
                                                 {"backlog", backlog}, {"trace", trace}};
  return run(scenes.at(scene));
}
