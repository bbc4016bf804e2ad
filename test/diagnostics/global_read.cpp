// Nothing here changes a global, though much of it could by its type.
// RUN: %diagnose | %expect
// CHECK: status:{{.*}} 0
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <memory>
#include <numeric>
#include <ranges>
#include <recant/actor.hpp>
#include <regex>
#include <set>
#include <span>
#include <sstream>
#include <variant>
#include <vector>

struct Item {
  std::string name;
  int count = 0;
};

struct Catalogue {
  Item* find(const std::string& name) {
    auto found = std::find_if(items.begin(), items.end(), [&](Item& item) { return item.name == name; });
    return found == items.end() ? nullptr : &*found;
  }
  std::vector<Item> items;
};

struct Tariff {
  virtual ~Tariff() = default;
  virtual int price(int count) = 0;
};

struct Flat : Tariff {
  int price(int count) override { return count * rate; }
  int rate = 2;
};

struct Session {
  explicit Session(Catalogue& shared) : catalogue(shared) {}
  Catalogue& catalogue;
  std::vector<Item> basket;
  std::shared_ptr<Item> favourite = std::make_shared<Item>();
};

std::vector<int> numbers{3, 1, 2};
std::vector<Item*> index_of_items;
std::map<std::string, Item> items;
std::set<int> primes;
std::string greeting = "hello";
std::variant<int, std::string> setting;
std::function<int(int)> scale;
std::regex pattern("a+");
std::shared_ptr<Catalogue> shared;
std::unique_ptr<Tariff> tariff;
std::ofstream journal;
std::ostream& console = std::cout;
std::FILE* log_file = stderr;
Catalogue catalogue;

int total(std::vector<int>& values) { return std::accumulate(values.begin(), values.end(), 0); }
void print(std::ostream& out, Item& item) { out << std::setw(8) << item.name << std::endl; }

int reads() {
  int sum = numbers[0] + numbers.at(1) + numbers.front() + *numbers.data() + total(numbers);
  for (auto& [name, item] : items) sum += item.count;
  for (auto each = numbers.rbegin(); each != numbers.rend(); ++each) sum += *each;
  for (int odd : numbers | std::views::filter([](int n) { return n % 2 != 0; })) sum += odd;
  if (auto found = items.find("a"); found != items.end()) sum += found->second.count;
  sum += *primes.lower_bound(2) + *std::ranges::max_element(numbers) + *std::begin(numbers);
  sum += std::get<int>(setting) + std::visit([](auto& value) { return int{sizeof value}; }, setting);
  sum += scale(1) + tariff->price(1) + catalogue.find("a")->count + shared->find("b")->count;
  std::smatch match;
  sum += std::regex_search(greeting, match, pattern) ? greeting[0] : 0;
  sum += std::regex_replace(greeting, pattern, "b").front();
  std::span<int> window(numbers);
  window = window.subspan(1);
  return sum + static_cast<int>(sizeof(numbers.emplace_back(1)));
}

void changes_copies() {
  std::vector<int> copy = numbers;
  std::sort(copy.begin(), copy.end());
  std::copy(numbers.begin(), numbers.end(), std::back_inserter(copy));
  std::ranges::transform(numbers, copy.begin(), [](int& n) { return -n; });
  copy.insert(copy.end(), numbers.data(), numbers.data() + 1);
  std::vector<Item*> pointers = index_of_items;
  std::sort(pointers.begin(), pointers.end());
  pointers.push_back(catalogue.find("a"));
  std::vector<std::string> words;
  words.emplace_back(greeting);
  std::make_pair(greeting, 1).first += "!";
  std::make_shared<Catalogue>(catalogue)->items.clear();
  for (auto item : catalogue.items) ++item.count;
  for (auto& item : catalogue.items) recant::spawn([item]() mutable { item.name += "!"; });
  Session session(catalogue);
  session.basket.push_back(session.catalogue.items.front());
  session.favourite->name = "mine";
  std::vector<int>* chosen = &numbers;
  if (!chosen->empty()) chosen = &copy, chosen->clear();
}

void uses_streams() {
  std::cout << std::hex << greeting << std::flush;
  std::cerr.precision(3);
  std::cin >> std::ws;
  print(console, items.at("a"));
  print(journal, items.at("a"));
  journal << "settled first\n";
  std::fprintf(log_file, "%s\n", greeting.data());
}

void as_process(const std::function<void()>& work) { recant::outside(work); }

void record(std::vector<int>& log) {
  as_process([&] { log.push_back(1); });
}

void defers() {
  record(numbers);
  static const std::vector<int> table = [] {
    numbers.push_back(0);
    return numbers;
  }();
  recant::outside([] { numbers.push_back(1); });
  recant::on_commit([] { items["a"].count++; });
  numbers.push_back(table.front());  // recant-allow
}

int main() {
  numbers.push_back(4);
  return recant::run([] { reads(), changes_copies(), uses_streams(), defers(); });
}
