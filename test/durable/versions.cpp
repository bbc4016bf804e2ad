// A store that one version of a struct wrote opens with another. The plain build reads and writes the same
// files.
//
// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %cxx %s -o rewritten
// RUN: %plain -Wall -Wextra -Wpedantic -Wno-comment -Werror %s -o plain
// RUN: env RECANT_CXX=%{clang} %plain -Wall -Wextra -Wpedantic -Wno-comment -Werror %s -o clang
// RUN: for pair in 'rewritten plain' 'clang rewritten'; do \
// RUN:   set -- $pair; \
// RUN:   { %run ./$1 $1.db write; %run ./$2 $1.db change; %run ./$1 $1.db read; } | FileCheck %s --match-full-lines; \
// RUN:   cp $1.db before.db; \
// RUN:   %run ./$2 $1.db retype | FileCheck %s --check-prefix=RETYPED; \
// RUN:   cmp $1.db before.db; \
// RUN: done
#include <iostream>
#include <recant/durable.hpp>

using namespace recant;

namespace first {

struct Item {
  int count = 0;
  std::string colour;
};
struct Node {
  int id = 0;
  std::string note;
  std::vector<Node> below;
};
struct Order {
  long total = 0;
  std::string buyer;
  std::optional<Item> gift;
  std::vector<Item> queue, edited, replaced;
  std::map<std::string, Item> by_name;
  std::variant<int, Item> choice;
  Node tree;
};
struct Key {
  int x = 0;
  int y = 0;
  auto operator<=>(const Key&) const = default;
};

void write() {
  const std::vector<Item> three{{1, "red"}, {2, "green"}, {3, "blue"}};
  Durable<Order> order("order", {10,
                                 "ann",
                                 three[0],
                                 three,
                                 three,
                                 three,
                                 {{"a", three[0]}, {"b", three[1]}},
                                 three[2],
                                 {1, "top", {{2, "low", {}}}}});
  DurableMap<Key, Item> stock("stock");
  for (int x = 0; x < 3; ++x) stock.put({x, 5}, three[x]);
}

void show(const char* name, const std::vector<Item>& items) {
  std::cout << name;
  for (const Item& item : items) std::cout << ' ' << item.count << ':' << item.colour;
  std::cout << '\n';
}

void read() {
  const Durable<Order> stored("order");
  const Order& order = stored.get();
  std::cout << order.total << ' ' << order.buyer << ' ' << order.tree.note << ' ' << order.tree.below[0].note
            << '\n';
  show("single", {*order.gift, std::get<Item>(order.choice), order.by_name.at("b"), order.by_name.at("c")});
  show("queue", order.queue);
  show("edited", order.edited);
  show("replaced", order.replaced);
  const DurableMap<Key, Item> stock("stock");
  for (const auto& [key, item] : stock)
    std::cout << key.x << ',' << key.y << '=' << item.count << ':' << item.colour << '\n';
}

}  // namespace first

namespace second {

struct Item {
  int weight = 50;
  int count = 0;
};
struct Node {
  std::vector<Node> below;
  int id = 0;
};
struct Order {
  int priority = 7;
  long total = 0;
  std::optional<Item> gift;
  std::deque<Item> queue;
  std::vector<Item> edited, replaced;
  std::map<std::string, Item> by_name;
  std::variant<int, Item, std::string> choice;
  Node tree;
};
struct Key {
  int z = 9;
  int y = 0;
  int x = 0;
  auto operator<=>(const Key&) const = default;
};

void change() {
  Order initial;
  initial.priority = 1;
  Durable<Order> stored("order", initial);
  std::cout << "new " << stored.get().priority << ' ' << stored.get().queue[0].weight << '\n';
  stored.update([](Order& order) {
    ++order.total, ++order.gift->count, ++std::get<Item>(order.choice).count, ++order.tree.below[0].id;
    order.queue.pop_front(), order.queue.push_back({0, 4});
    order.edited[1].count = 20, order.edited.push_back({0, 4});
    order.replaced = {{0, 20}, order.replaced[2]};
    order.by_name.erase("a"), ++order.by_name["b"].count, order.by_name["c"].count = 1;
  });
  settle();
  stored.update([](Order& order) { ++order.total; });

  DurableMap<Key, Item> stock("stock");
  stock.put({9, 5, 0}, {0, 11});
  stock.erase({9, 5, 1});
  stock.erase({9, 5, 2});
  stock.put({9, 5, 2}, {0, 33});
}

}  // namespace second

// CHECK:      new 7 50
// CHECK-NEXT: 12 ann top low
// CHECK-NEXT: single 2:red 4:blue 3:green 1:
// CHECK-NEXT: queue 2:green 3:blue 4:
// CHECK-NEXT: edited 1:red 20:green 3:blue 4:
// CHECK-NEXT: replaced 20: 3:blue
// CHECK-NEXT: 0,5=11:red
// CHECK-NEXT: 2,5=33:
// CHECK-NOT:  {{.}}

template <class Stored>
void refuse(const char* name) {
  try {
    const Stored stored(name);
  } catch (const StoreError& error) {
    std::cout << error.what() << '\n';
  }
}

struct Wider {
  double total;
};
struct Measured {
  float count;
};
struct Deeper {
  std::vector<Measured> queue;
};
struct ComesBack {
  int buyer;
};
struct Other {
  int count;
};
struct Swapped {
  std::variant<int, Other> choice;
};
struct Fewer {
  std::variant<int> choice;
};
struct Narrow {
  int y;
  auto operator<=>(const Narrow&) const = default;
};

void retype() {
  // RETYPED: versions.cpp:{{[0-9]+}}: cannot load 'order': 'value.total' was stored as int64, but is now double
  refuse<Durable<Wider>>("order");
  // RETYPED-NEXT: 'value.queue[].count' was stored as int32, but is now float
  refuse<Durable<Deeper>>("order");
  // RETYPED-NEXT: 'value.buyer' was stored as string, but is now int32
  refuse<Durable<ComesBack>>("order");
  // RETYPED-NEXT: 'value.choice<1> name' was stored as Item, but is now Other
  refuse<Durable<Swapped>>("order");
  // RETYPED-NEXT: is not an alternative that the variant still has
  refuse<Durable<Fewer>>("order");
  // RETYPED-NEXT: cannot load 'stock': it was stored as DurableMap, but is now Durable
  refuse<Durable<int>>("stock");
  // RETYPED-NEXT: cannot load 'stock': at the key {"x":2,"y":5}, another key is now equal to it
  refuse<DurableMap<Narrow, Other>>("stock");
}

int main(int, char** argv) {
  open_store(argv[1]);
  const std::string step = argv[2];
  return step == "write"    ? run(first::write)
         : step == "change" ? run(second::change)
         : step == "read"   ? run(first::read)
                            : run(retype);
}
