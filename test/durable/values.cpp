// Every kind of value comes back exactly: in a later process, and from a file of format 1 that is kept here.
//
// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %cxx -Wall -Wextra -Wpedantic -Wshadow -Werror %s -o values
// RUN: %run ./values new.db write && %run ./values new.db read | diff - <(echo same)
// RUN: cp %S/Inputs/format1.db old.db && %run ./values old.db read | diff - <(echo same)
// RUN: cmp %S/Inputs/format1.db old.db
// RUN: %exits 1 %run ./values empty.db read 2>&1 | grep 'differs'
//
// RUN: sqlite3 new.db "SELECT * FROM stored WHERE key != 'type'" | FileCheck %s --match-full-lines
// RUN: sqlite3 new.db "SELECT DISTINCT json_valid(value) FROM stored" | diff - <(echo 1)
// CHECK:      bytes|value|["","é\u0000\n\"\\",{"hex":"ff00c3"}]
// CHECK-NEXT: classes|value|{"id":7,"secret":"s","inner":{"held":[{"x":1,"y":2}]},"low":-3,"high":9,"packed":{"tag":1,"wide":5},"library":{"count":4},"c":{"a":[1,2]},"unnamed":{"z":6}}
// CHECK:      doubles|value|[0.1,-0,"inf","-inf","nan",{"hex":"fff8000000000123"},{"hex":"0000000000000001"},1.7976931348623157e+308]
// CHECK:      integers|value|[-9223372036854775808,18446744073709551615,-128,true,200,-1]
// CHECK:      ordered|-1|"b"
// CHECK-NEXT: ordered|10|"c"
// CHECK-NEXT: ordered|2|"a"
// CHECK-NEXT: points|{"x":1,"y":2}|{"name":"root","children":[{"name":"leaf","children":[]}]}
#include <algorithm>
#include <bit>
#include <filesystem>
#include <iostream>
#include <limits>

// It comes before the header, as a class in another header may.
template <class T>
class Box {
 public:
  Box() = default;
  explicit Box(T value) : held(value) {}
  bool operator==(const Box&) const = default;

 private:
  T held{};
};

#include <recant/durable.hpp>

using namespace recant;
using namespace std::chrono;
using namespace std::string_literals;

enum class Level : unsigned char { top = 200 };
enum Sign { minus = -1 };

struct Point {
  int x = 0;
  int y = 0;
  auto operator<=>(const Point&) const = default;
};
struct Tree {
  std::string name;
  std::vector<Tree> children;
  bool operator==(const Tree&) const = default;
};
struct [[gnu::packed]] Packed {
  char tag;
  long wide;
  bool operator==(const Packed& other) const { return tag == other.tag && wide == other.wide; }
};
extern "C" {
typedef struct {
  int a[2];
} FromC;
}
struct Base {
  int id = 0;
};
struct Empty {};
struct Open {
  int count;
};

class Classes : Base, public Empty {
 public:
  explicit Classes(bool filled) {
    if (!filled) return;
    id = 7, secret = "s", inner = Box(std::vector{Point{1, 2}}), low = -3, high = 9;
    packed = {1, 5}, library = {4}, c = {{1, 2}}, unnamed.z = 6;
  }
  Classes(const Classes&) = default;
  Classes& operator=(const Classes&) = default;
  virtual ~Classes() = default;
  bool operator==(const Classes& other) const {
    return id == other.id && secret == other.secret && inner == other.inner && low == other.low &&
           high == other.high && packed == other.packed && library.count == other.library.count &&
           c.a[1] == other.c.a[1] && unnamed.z == other.unnamed.z;
  }

 private:
  std::string secret;
  Box<std::vector<Point>> inner;
  int low : 4 = 0;
  unsigned high : 4 = 0;
  Packed packed{};
  Open library{};
  FromC c{};
  struct {
    int z = 0;
  } unnamed;
};

struct Containers {
  std::vector<bool> bits;
  std::deque<int> deque;
  std::forward_list<int> forward;
  std::list<std::wstring> list;
  std::array<Point, 2> array{};
  std::set<int, std::greater<>> set;
  std::multimap<int, char> multimap;
  std::unordered_map<std::string, std::unordered_set<int>> hashed;
  std::queue<int> queue;
  std::vector<std::optional<std::optional<int>>> optionals;
  std::vector<std::variant<std::monostate, int, int, Point>> variants;
  std::pair<std::bitset<3>, std::filesystem::path> pair;
  std::vector<int> emptied{1, 2};
  bool operator==(const Containers&) const = default;
};

template <class Real>
bool same_bits(const std::vector<Real>& left, const std::vector<Real>& right) {
  const std::size_t size = std::numeric_limits<Real>::digits == 64 ? 10 : sizeof(Real);
  return std::ranges::equal(left, right, [&](Real a, Real b) { return __builtin_memcmp(&a, &b, size) == 0; });
}

template <class Real>
std::vector<Real> reals(Real odd_nan) {
  using Limits = std::numeric_limits<Real>;
  return {Real(1) / 10,        -Real(0), Limits::infinity(),   -Limits::infinity(),
          Limits::quiet_NaN(), odd_nan,  Limits::denorm_min(), Limits::max()};
}

void all(bool writes) {
  const auto keep = [&]<class T, class Equal = std::equal_to<>>(const char* name, T value, T initial = T(),
                                                                Equal equal = {}) {
    Durable<T> stored(name, initial);
    if (writes) stored.set(value);
    if (!equal(stored.get(), value)) throw std::runtime_error(name + " differs"s);
  };
  keep("bytes", std::vector{""s, "é\0\n\"\\"s, "\xff\0\xc3"s});
  std::vector<std::string> every_byte;
  for (int byte = 0; byte < 256; ++byte) every_byte.emplace_back(2, static_cast<char>(byte));
  keep("every byte", every_byte);
  keep("integers", std::tuple(INT64_MIN, UINT64_MAX, std::int8_t{-128}, true, Level::top, minus));
  keep("floats", reals(-__builtin_nanf("5")), {}, same_bits<float>);
  keep("doubles", reals(std::bit_cast<double>(0xfff8000000000123)), {}, same_bits<double>);
  keep("long doubles", reals(-__builtin_nanl("5")), {}, same_bits<long double>);
  keep("times",
       std::tuple(1500ms, duration<double>(0.5), sys_seconds(1'700'000'000s), 2024y / February / 29));
  keep("classes", Classes(true), Classes(false));
  using Variant = std::variant<std::monostate, int, int, Point>;
  keep("containers", Containers{{true, false},
                                {1, 2},
                                {3, 4},
                                {L"wide é"},
                                {{{1, 2}, {3, 4}}},
                                {1, 2},
                                {{1, 'b'}, {1, 'a'}},
                                {{"k", {1, 2}}},
                                std::queue<int>({5, 6}),
                                {std::nullopt, std::optional<int>(), 1},
                                {Variant(), Variant(std::in_place_index<2>, 8), Point{5, 6}},
                                {5, "/a/b"},
                                {}});
  struct Local {
    int value = 0;
    bool operator==(const Local&) const = default;
  };
  keep("local", Local{3});

  DurableMap<int, std::string> ordered("ordered");
  const auto points = std::make_unique<DurableMap<Point, Tree>>("points");
  const Tree tree{"root", {{"leaf", {}}}};
  if (writes) {
    ordered.put(2, "z"), ordered.put(10, "c"), ordered.put(-1, "b"), ordered.put(5, "gone"),
        ordered.put(2, "a");
    ordered.erase(5);
    points->put({1, 2}, tree);
  }
  const std::map<int, std::string> expected{{-1, "b"}, {2, "a"}, {10, "c"}};
  if (std::ranges::equal(ordered, expected) && *points->find({1, 2}) == tree &&
      points->find({2, 1}) == nullptr)
    std::cout << "same\n";
}

int main(int, char** argv) {
  open_store(argv[1]);
  return run(all, argv[2] == "write"s);
}
