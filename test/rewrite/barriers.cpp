// Which stores get a write barrier, and that each then means what it did.
// RUN: %instrument %s | grep -v '// ' | FileCheck %s --implicit-check-not='rt::stored'
// RUN: %cxx -O2 -Wall -Wextra -Wconversion -Werror %s -o %t && %run %t
// RUN: env RECANT_CXX=%{clang} %cxx -Wall -Wextra -Wconversion -Werror %s -o %t && %run %t
#include <algorithm>
#include <map>
#include <recant/actor.hpp>
#include <string>
#include <vector>

struct Point {
  int x;
  int y;
};
union Number {
  int whole;
  float real;
};
struct [[gnu::packed]] Packed {
  char tag;
  int value;
};
struct Record {
  unsigned flag : 1;
  volatile int signal;
  Number number;
  Packed packed;
  Point point;
  short small;
  const char* label;
  std::string name;
};

void set(Record& record, Point& point) {
  // CHECK: {{^}}  ::recant::rt::stored(record.small) += 1;
  record.small += 1;
  // CHECK: {{^}}  ::recant::rt::stored(record.label) = nullptr;
  record.label = nullptr;
  // CHECK: {{^}}  ::recant::rt::stored(point.x) = ::recant::rt::stored(record.point.y)++;
  point.x = record.point.y++;
  // CHECK: {{^}}  ::recant::rt::stored_bytes(record.point) = point;
  record.point = point;
  // CHECK: {{^}}  ::recant::rt::stored_text((::recant::rt::stored_text(record.name) = "a")) += 'b';
  (record.name = "a") += 'b';
  // CHECK: {{^}}  ::recant::rt::stored_text(record.name).append("c");
  record.name.append("c");

  record.flag = 1;
  record.signal = 1;
  record.number.whole = 1;
  record.packed.value = 1;
  point = {3, 4};
  Point local{};
  local.x = 1;
  record.signal = local.x;
}

template <class T>
void add(T& total, const T& more) {
  total += more;  // A number in one instantiation, and text in the other.
}

constexpr int bumped(int value) {
  int* const place = &value;
  // CHECK: {{^}}  return ++::recant::rt::stored(*place);
  return ++*place;
}
static_assert(bumped(1) == 2);

void put(int& cell, int value) { cell = value; }

int walk(int* seen, int depth) {
  seen[depth] = 1;
  return depth > 0 ? walk(seen, depth - 1) : 0;
}

void compute(std::vector<int>& cells, std::map<int, int>& counts) {
  for (int& cell : cells) cell = 1;
  for (int& cell : cells) put(cell, 2);
  std::ranges::for_each(cells, [](int& cell) { cell *= 2; });
  walk(cells.data(), 1);
  // CHECK: {{.*}} ::recant::rt::stored(counts[cell]) = static_cast<int>(counts.size());
  for (const int cell : cells) counts[cell] = static_cast<int>(counts.size());
}

int main() {
  Record record{};
  Point point{1, 2};
  set(record, point);
  add(record.name, std::string("d"));
  add(point.x, 1);
  std::vector<int> cells(3);
  std::map<int, int> counts;
  compute(cells, counts);
  // The right side of an assignment comes first.
  const bool is_right = counts == std::map<int, int>{{1, 1}, {4, 1}} && record.name == "abcd" &&
                        record.small == 1 && record.point.y == 2 && point.x == 4;
  return is_right ? 0 : 1;
}
