// ledger ENTRIES UPDATES MODE: the updates of the ledger program, timed without building the map.
// Mode 0 takes a checkpoint for each and rolls every tenth back; 1 takes none; 2 copies the map by hand.
#include <map>
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

struct Credit {
  Pid from;
  long key;
};
struct Audit {
  Pid from;
};

void ledger(long entries, bool copies) {
  std::map<long, long> book;
  for (long key = 0; key < entries; ++key) book.emplace_hint(book.end(), key, 0);
  for (;;) {
    receive(
        [&](Credit credit) {
          const auto backup = copies ? book : std::map<long, long>();
          send(credit.from, ++book[credit.key] + static_cast<long>(backup.size()));
        },
        [&](Audit audit) {
          long total = 0;
          for (const auto& entry : book) total += entry.second;
          send(audit.from, total);
        });
  }
}

long audit(Pid book) {
  send(book, Audit{self()});
  return receive<long>();
}

void credit(Pid book, long key) {
  send(book, Credit{self(), key});
  receive<long>();
}

void clerk(long entries, long updates, long mode) {
  const Pid book = spawn(ledger, entries, mode == 2);
  audit(book);
  const long began = bench::nanoseconds();
  for (long i = 0; i < updates; ++i) {
    if (mode != 0) {
      credit(book, i * 7919 % entries);
      continue;
    }
    const Checkpoint t = check();
    if (t.attempt() == 0) {
      credit(book, i * 7919 % entries);
      if (i % 10 == 9) rollback(t);
    }
    commit(t);
  }
  const long elapsed = bench::nanoseconds() - began;
  bench::report(audit(book), elapsed);
}

int main(int argc, char** argv) {
  return run(clerk, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2),
             bench::argument(argc, argv, 3));
}
