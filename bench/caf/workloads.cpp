// workloads THREADS NAME ARGUMENTS...: the workloads of ../recant, on event-based CAF actors.
#include <algorithm>
#include <caf/all.hpp>
#include <string>
#include <vector>

#include "../measure.hpp"

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(std::vector<long>)

namespace {

using caf::actor;
using caf::behavior;
using caf::event_based_actor;
using caf::scoped_actor;
using Change = caf::atom_constant<caf::atom("change")>;
using Balance = caf::atom_constant<caf::atom("balance")>;

long await_long(scoped_actor& main) {
  long value = 0;
  main->receive([&](long received) { value = received; });
  return value;
}

behavior pong(event_based_actor* self) {
  return [=](const actor& from, long count) { self->send(from, count + 1); };
}

behavior ping(event_based_actor* self, const actor& boss, long round_trips) {
  const actor peer = self->spawn(pong);
  const auto me = caf::actor_cast<actor>(self);
  self->send(peer, me, 0L);
  return [=](long count) { count < round_trips ? self->send(peer, me, count) : self->send(boss, count); };
}

behavior successor() {
  return [](long count) { return count + 1; };
}

void ask(event_based_actor* self, const actor& boss, const actor& server, long count, long round_trips) {
  if (count == round_trips) return self->send(boss, count);
  self->request(server, caf::infinite, count).then([=](long next) {
    ask(self, boss, server, next, round_trips);
  });
}

behavior measurer() {
  return {[](const std::string& text) { return static_cast<long>(text.size()); },
          [](const std::vector<long>& numbers) { return static_cast<long>(8 * numbers.size()); }};
}

/// It sends, since CAF's `request` costs much more.
behavior payload(event_based_actor* self, const actor& boss, long kind, long bytes, long messages) {
  const actor server = self->spawn(measurer);
  self->send(self, 0L);
  return [=, total = 0L](long size) mutable {
    total += size;
    if (messages-- == 0) return self->send(boss, total);
    kind != 0 ? self->send(server, std::vector<long>(bytes / 8, messages))
              : self->send(server, std::string(bytes, 'x'));
  };
}

behavior timed_client(event_based_actor* self, const actor& boss) {
  const actor server = self->spawn(successor);
  return {[=](Change) { self->send(server, 0L); }, [=](long count) { self->send(boss, count); }};
}

void latency(scoped_actor& main, long samples) {
  main->spawn([] {
    for (volatile bool spins = true; spins;) {
    }
  });
  const actor client = main->spawn(timed_client, actor(main));
  std::vector<long> delays;
  long count = 0;
  while (count < samples) {
    const long began = bench::nanoseconds();
    main->delayed_send(client, std::chrono::milliseconds(1), Change::value);
    count += await_long(main);
    delays.push_back(bench::nanoseconds() - began - 1'000'000);
  }
  std::sort(delays.begin(), delays.end());
  bench::report(count, delays[samples * 99 / 100]);
}

behavior member(event_based_actor* self, const actor& next) {
  return [=](long count) { self->send(next, count + 1); };
}

behavior head(event_based_actor* self, const actor& boss, long actors, long hops) {
  auto next = caf::actor_cast<actor>(self);
  for (long i = 1; i < actors; ++i) next = self->spawn(member, next);
  self->send(next, 1L);
  return [=](long count) { count < hops ? self->send(next, count + 1) : self->send(boss, count); };
}

void sender(event_based_actor* self, const actor& to, long messages) {
  for (long i = 1; i <= messages; ++i) self->send(to, i);
}

/// Adds up `count` numbers, starting from `sum`, sends the total on, and ends.
behavior add_up(event_based_actor* self, const actor& to, long count, long sum) {
  return [=](long value) mutable {
    sum += value;
    if (--count > 0) return;
    self->send(to, sum);
    self->quit();
  };
}

behavior collector(event_based_actor* self, const actor& boss, long senders, long messages) {
  for (long i = 0; i < senders; ++i) self->spawn(sender, caf::actor_cast<actor>(self), messages);
  return add_up(self, boss, senders * messages, 0);
}

behavior branch(event_based_actor* self, const actor& parent, long depth) {
  if (depth == 0) {
    self->send(parent, 1L);
    return {};
  }
  for (int i = 0; i < 10; ++i) self->spawn(branch, caf::actor_cast<actor>(self), depth - 1);
  return add_up(self, parent, 10, 1);
}

behavior sleeper(event_based_actor* self, const actor& boss) {
  self->send(boss, 1L);
  return [](long) {};
}

behavior account(caf::stateful_actor<long>* self) {
  self->state = 1'000'000;
  return {[=](Change, long amount, bool refuse) {
            if (!refuse) self->state += amount;
            return !refuse;
          },
          [=](Balance) { return self->state; }};
}

/// A state machine on plain messages, which is faster in CAF than request(...).then(...).
behavior client(event_based_actor* self, const actor& boss, const std::vector<actor>& accounts, long seed,
                long transfers) {
  enum class Awaits { nothing, withdrawal, deposit, refund };
  self->send(self, true);
  return [=, awaits = Awaits::nothing, from = 0UL, to = 0UL, done = 0L](bool accepted) mutable {
    const auto pick = [&] { return (seed = seed * 48271 % 2147483647) % accounts.size(); };
    if (awaits == Awaits::withdrawal) {
      awaits = Awaits::deposit;
      self->send(accounts[to], Change::value, 5L, done % 10 == 0);
    } else if (awaits == Awaits::deposit && !accepted) {
      awaits = Awaits::refund;
      self->send(accounts[from], Change::value, 5L, false);
    } else if (done++ < transfers) {
      awaits = Awaits::withdrawal;
      from = pick();
      to = pick();
      self->send(accounts[from], Change::value, -5L, false);
    } else {
      self->send(boss, 0L);
    }
  };
}

long transfer(scoped_actor& main, long clients, long account_count, long transfers) {
  std::vector<actor> accounts(account_count);
  for (actor& each : accounts) each = main->spawn(account);
  for (long seed = 1; seed <= clients; ++seed)
    main->spawn(client, actor(main), accounts, seed, transfers / clients);
  for (long i = 0; i < clients; ++i) await_long(main);
  long sum = 0;
  for (long number = 1; number <= account_count; ++number) {
    main->send(accounts[number - 1], Balance::value);
    sum += number * await_long(main);
  }
  return sum;
}

void idle(scoped_actor& main, long count) {
  std::vector<actor> actors(count);  // CAF ends an actor that nobody refers to.
  const long before = bench::memory();
  long started = 0;
  for (actor& each : actors) {
    each = main->spawn(sleeper, actor(main));
    started += await_long(main);
  }
  bench::report(started, bench::memory() - before);
}

}  // namespace

int main(int argc, char** argv) {
  caf::actor_system_config config;
  config.set("scheduler.max-threads", bench::argument(argc, argv, 1));
  caf::actor_system system(config);
  scoped_actor main(system);
  const actor boss(main);
  const auto number = [&](int index) { return bench::argument(argc, argv, 2 + index); };
  const long first = number(1);
  const std::string name = argv[2];

  const long began = bench::nanoseconds();
  if (name == "ping_pong") system.spawn(ping, boss, first);
  if (name == "ask") system.spawn(ask, boss, system.spawn(successor), 0L, first);
  if (name == "ring") system.spawn(head, boss, first, number(2));
  if (name == "fan_in") system.spawn(collector, boss, first, number(2));
  if (name == "spawn_tree") system.spawn(branch, boss, first);
  if (name == "payload") system.spawn(payload, boss, first, number(2), number(3));
  if (name == "latency") {
    latency(main, first);
  } else if (name == "idle") {
    idle(main, first);
  } else {
    const long result = name == "transfer" ? transfer(main, first, number(2), number(3)) : await_long(main);
    bench::report(result, bench::nanoseconds() - began);
  }
  std::fflush(stdout);
  std::_Exit(0);  // The system would wait for the actors that are left.
}
