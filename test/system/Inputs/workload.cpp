// workload FIRST_SEED COUNT: for each seed, makes up a system of clients, servers and helpers, and runs it.
// They pass money around in random nests of checkpoints, and log every step. No system can deadlock, and each
// ends.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <recant/actor.hpp>
#include <vector>

#include "blocks.hpp"
#include "member.hpp"

using namespace recant;
using std::chrono::microseconds;

namespace {

struct Town {
  std::vector<Peer> servers;
  std::vector<Peer> clients;
  unsigned rounds = 0;
  unsigned deepest = 0;
  bool has_large_heaps = false;
  /// Clients either wait for each other or settle. One that did both could wait for itself.
  bool shakes_hands = false;
};

void helper(Name name, std::uint64_t seed, const Town& town, unsigned depth);

/// Only a rollback of its spawn can stop it.
void spin() {
  for (Dice dice(0); dice.next() != 0 || dice.next() != 0;) {
  }
}

/// What clients and helpers do. A helper talks to servers only, and awaits each answer.
class Errands {
 public:
  Errands(Member& member, const Town& town, bool is_client)
      : member_(member), town_(town), is_client_(is_client) {}

  void run(unsigned depth) {
    for (unsigned count = 1 + dice_.below(3); count > 0; --count) {
      depth < town_.deepest&& dice_.one_in(3) ? nest(depth + 1) : step(depth);
    }
  }

  void take_gift(const Gift& gift) {
    member_.accept(gift);
    farewells += gift.stamp.is_last ? 1 : 0;
  }

  std::size_t farewells = 0;

 private:
  void nest(unsigned depth) {
    const Work work = [this, depth] { run(depth); };
    const unsigned way = dice_.below(10);
    if (way < 3) return committed(work);
    if (way < 5) return retried(member_, work);
    if (way == 5) return out_of_order(member_, work);
    if (way == 6) return in_handler(member_, work);
    if (way < 9) return employ(depth);
    abandoned(member_, [&] {
      if (dice_.one_in(8)) spawn(spin);
      run(depth);
    });
  }

  void step(unsigned depth) {
    const unsigned what = dice_.below(is_client_ ? 12 : 7);
    if (what < 5) return call_server(what == 0);
    if (what == 5) return member_.store.change(dice_);
    if (what == 6) return sleep_for(microseconds(dice_.below(50)));
    if (what < 9) return member_.post(pick(town_.clients), Gift());
    if (what == 9) return member_.post(pick(town_.servers), Request{{}, false, long_text(depth)});
    receive([&](const Gift& gift) { take_gift(gift); },
            after(microseconds(dice_.below(2) * 40), [&] { member_.say("timeout"); }));
  }

  const Peer& pick(const std::vector<Peer>& peers) { return peers[dice_.below(peers.size())]; }

  void call_server(bool impatient) {
    member_.post(pick(town_.servers), Request{{}, true, long_text(0)});
    if (!impatient) return member_.accept(receive<Reply>());
    const auto take = [&](const Reply& reply) {
      member_.accept(reply);
      return true;
    };
    for (microseconds patience(5); !receive(take, after(patience, [] { return false; }));) patience *= 4;
  }

  /// The watch may come before or after the helper's end, and may be undone and made again.
  void employ(unsigned depth) {
    const Name name = member_.name_child();
    const Peer child{name, spawn(helper, name, dice_.next(), town_, depth)};
    member_.post(child, Gift());
    if (dice_.one_in(2)) call_server(false);
    somehow(member_, [&] {
      watch(child.pid);
      receive(when([&](const Down& down) { return down.who == child.pid; },
                   [&](const Down& down) {
                     require(down.error.empty() || down.error == long_text(name), "Down carries the error");
                     member_.say("down " + std::to_string(name) +
                                 (down.error.empty() ? " returns" : " fails"));
                   }));
    });
  }

  Member& member_;
  Dice& dice_ = member_.dice;
  const Town& town_;
  bool is_client_;
};

void helper(Name name, std::uint64_t seed, const Town& town, unsigned depth) {
  Member member(name, seed, town.has_large_heaps && seed % 8 == 0);
  Errands errands(member, town, false);
  member.accept(receive<Gift>());
  errands.run(depth);
  const unsigned fate = member.dice.below(4);
  member.end(fate < 2 ? "returns" : "fails");
  if (fate < 2) return;
  if (fate == 3) {
    [[maybe_unused]] const Checkpoint left_open = check();  // recant-allow: the failure must roll it back
    errands.run(town.deepest);
    member.say("undone");
    throw std::runtime_error(long_text(name));
  }
  throw std::runtime_error(long_text(name));
}

void client(Name name, std::uint64_t seed, std::size_t place) {
  const Town town = receive<Town>();
  Member member(name, seed, town.has_large_heaps && seed % 2 == 0);
  Errands errands(member, town, true);
  for (unsigned round = 0; round < town.rounds; ++round) {
    errands.run(0);
    if (town.shakes_hands) {
      // All around the ring, each commit waits for the one before.
      somehow(member, [&] {
        member.post(town.clients[(place + 1) % town.clients.size()], Handshake());
        member.accept(receive<Handshake>());
      });
    } else if (member.dice.one_in(4)) {
      settle();
      const std::string line = member.line("settled");
      outside([&] { std::puts(line.c_str()); });
    }
  }
  for (const Peer& server : town.servers) member.post(server, Request(), true);
  for (const Peer& other : town.clients) member.post(other, Gift(), true);
  while (errands.farewells < town.clients.size()) errands.take_gift(receive<Gift>());
  member.end("returns");
}

/// A request may be passed on, but only to a later server.
void server(Name name, std::uint64_t seed, std::size_t place) {
  const Town town = receive<Town>();
  Member member(name, seed, town.has_large_heaps && seed % 2 == 0);
  const std::vector<Peer> later(town.servers.begin() + static_cast<long>(place) + 1, town.servers.end());
  std::size_t farewells = 0;
  const Work serve = [&] {
    const Request request = receive<Request>();
    member.accept(request);
    farewells += request.stamp.is_last ? 1 : 0;
    if (!later.empty() && member.dice.one_in(4))
      member.post(later[member.dice.below(later.size())], Request());
    if (request.wants_reply) member.post(request.stamp.from, Reply());
  };
  const bool takes_checkpoints = member.dice.one_in(2);
  while (farewells < town.clients.size() + place) {
    takes_checkpoints&& member.dice.one_in(3) ? somehow(member, serve) : serve();
  }
  for (const Peer& other : later) member.post(other, Request(), true);
  member.end("returns");
}

void found_town(Member& founder) {
  Dice& dice = founder.dice;
  const unsigned scale = dice.one_in(8) ? 3 : 1;
  Town town{{}, {}, scale * (2 + dice.below(8)), dice.below(4), dice.one_in(5), dice.one_in(2)};
  for (std::size_t count = 1 + dice.below(4); town.servers.size() < count;) {
    const Name name = founder.name_child();
    town.servers.push_back({name, spawn(server, name, dice.next(), town.servers.size())});
  }
  for (std::size_t count = 2 + dice.below(5 * scale); town.clients.size() < count;) {
    const Name name = founder.name_child();
    town.clients.push_back({name, spawn(client, name, dice.next(), town.clients.size())});
  }
  for (const Peer& peer : town.servers) send(peer.pid, town);
  for (const Peer& peer : town.clients) send(peer.pid, town);
}

void founder(std::uint64_t seed) {
  Member member(1, seed, false);
  if (member.dice.one_in(4)) {
    abandoned(member, [&] {
      found_town(member);
      sleep_for(microseconds(member.dice.below(300)));
    });
  }
  somehow(member, [&] { found_town(member); });
  member.end("returns");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const std::uint64_t first = std::strtoull(argv[1], nullptr, 10);
  for (std::uint64_t seed = first; seed < first + std::strtoull(argv[2], nullptr, 10); ++seed) {
    std::cout << "seed " << seed << std::endl;
    const int status = run(founder, seed);
    std::cout << "status " << status << std::endl;
  }
}
