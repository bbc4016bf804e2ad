// large_state KIND ENTRIES CHANGES IN_TRANSACTION: one change for each message, timed without building the
// state. Every hundredth transaction is rolled back. The result is how many changes the state shows.
#include <map>
#include <recant/service.hpp>
#include <string>
#include <unordered_map>

#include "../measure.hpp"

using namespace recant;

enum class Kind { map_update, map_insertion, table_insertion, table_append, table_churn };
struct Count {};
struct Refused {};

void numbers(Kind kind, long entries) {
  std::map<long, long> book;
  for (long key = 0; key < entries; ++key) book.emplace_hint(book.end(), key << 20, 0);
  serve(
      [&](long number) {
        ++book[(number * 7919 % entries << 20) + (kind == Kind::map_insertion ? number + 1 : 0)];
      },
      [&](Count) {
        long total = 0;
        for (const auto& entry : book) total += entry.second;
        return total;
      });
}

std::string key_of(long number) { return "key:" + std::to_string(number); }

void texts(Kind kind, long entries) {
  const std::string value = "a value of thirty-two characters";
  std::unordered_map<std::string, std::string> table;
  for (long key = 0; key < entries; ++key) table[key_of(key)] = value;
  long erased = 0;
  serve(
      [&](long number) {
        if (kind == Kind::table_append) {
          table[key_of(number * 7919 % entries)] += value;
          return;
        }
        table[key_of(entries + number)] = value;
        if (kind == Kind::table_churn)
          erased +=
              static_cast<long>(table.erase(key_of(erased < entries ? erased * 7919 % entries : erased)));
      },
      [&](Count) {
        long total = erased - entries;
        for (const auto& entry : table) total += static_cast<long>(entry.second.size() / value.size());
        return total;
      });
}

void clerk(Kind kind, long entries, long changes, bool in_transaction) {
  const Pid state = spawn(kind <= Kind::map_insertion ? numbers : texts, kind, entries);
  ask<long>(state, Count{});
  const long began = bench::nanoseconds();
  for (long number = 0; number < changes; ++number) {
    if (!in_transaction) {
      ask(state, number);
      continue;
    }
    try {
      Transaction tx;
      ask(state, number);
      if (number % 100 == 99) throw Refused{};
    } catch (Refused) {
      continue;
    }
  }
  const long elapsed = bench::nanoseconds() - began;
  bench::report(ask<long>(state, Count{}), elapsed);
}

int main(int argc, char** argv) {
  const auto number = [&](int index) { return bench::argument(argc, argv, index); };
  return run(clerk, static_cast<Kind>(number(1)), number(2), number(3), number(4) != 0);
}
