// A locale of the process survives the rollbacks of actors that use it, whenever it was made.
// RUN: %cxx %s -o %t
#include <iomanip>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

struct Commas : std::numpunct<char> {
  ~Commas() override {
    if (announces) outside([] { std::puts("facet destroyed"); });
  }
  char do_thousands_sep() const override { return ','; }
  std::string do_grouping() const override { return "\3"; }
  bool announces = false;
};

struct Cents : std::moneypunct<char> {
  int do_frac_digits() const override { return 2; }
};

std::string spell(long amount) {
  static const std::locale custom(std::locale(std::locale::classic(), new Commas), new Cents);
  std::ostringstream out;
  out.imbue(custom);
  out << amount << ' ' << std::put_money(static_cast<long double>(amount));
  return out.str();
}

// RUN: %scenario caches 0
void caches() {
  const Checkpoint t = check();
  if (t.attempt() == 0) rollback(t, spell(1234567));
  commit(t);
  std::vector<std::string> overwriting;
  for (std::size_t size = 0; size < 400; ++size) overwriting.emplace_back(size, 'x');
  // CACHES: 1,234,567 12345.67; 7,654,321 76543.21
  std::printf("%s; %s\n", t.reason<std::string>()->c_str(), spell(7654321).c_str());
}

const std::locale& announcing() {
  static const std::locale& made = *new std::locale(std::locale::classic(), [] {
    auto* const facet = new Commas;
    facet->announces = true;
    return facet;
  }());
  return made;
}

template <class Drop>
void drop_again_and_again(std::optional<std::locale> kept, Drop drop) {
  const Checkpoint t = check();
  drop(kept);
  if (t.attempt() < 10) rollback(t);
  commit(t);
  std::printf("%c\n", std::use_facet<std::numpunct<char>>(announcing()).thousands_sep());
}

// RUN: %scenario destroyed 0
// DESTROYED: ,
void destroyed() {
  drop_again_and_again(announcing(), [](auto& kept) { kept.reset(); });
}

// RUN: %scenario assigned 0
// ASSIGNED: ,
void assigned() {
  drop_again_and_again(announcing(), [](auto& kept) { *kept = std::locale::classic(); });
}

// RUN: %scenario shared_facet 0
// SHARED_FACET: ,
void shared_facet() {
  std::optional<std::locale> derived(std::in_place, announcing(), new Cents);
  const Checkpoint t = check();
  derived.reset();
  if (t.attempt() < 10) rollback(t);
  commit(t);
  std::printf("%c\n", std::use_facet<std::numpunct<char>>(announcing()).thousands_sep());
}

int main(int /*count*/, char** arguments) {
  return run_scenario(arguments[1],
                      {SCENARIO(caches), SCENARIO(destroyed), SCENARIO(assigned), SCENARIO(shared_facet)});
}
