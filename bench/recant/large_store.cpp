// large_store ENTRIES CHANGES BATCH: fills a map, and opens its store anew. With no CHANGES it measures that
// opening and the loading. Else it measures so many changes of random entries, and waits for the disk after
// each BATCH of them. The result is the sum of the values, read from the file.
#include <recant/durable.hpp>

#include "../measure.hpp"
#include "../store.hpp"

using namespace recant;

using Map = DurableMap<long, long>;

long measured = 0;

void fill(long entries) {
  Map map("map");
  for (long key = 0; key < entries; ++key) map.put(key, 1);
}

void change(long opened, long changes, long batch) {
  Map map("map");
  const long began = changes > 0 ? bench::nanoseconds() : opened;
  for (long i = 1, seed = 1; i <= changes; ++i) {
    const long key = (seed = seed * 48271 % 2147483647) % static_cast<long>(map.size());
    map.put(key, *map.find(key) + 1);
    if (i % batch == 0) settle();
  }
  on_commit([began] { measured = bench::nanoseconds() - began; });
  settle();
}

void audit() {
  long sum = 0;
  for (const Map map("map"); const auto& [key, value] : map) sum += value;
  bench::report(sum, measured);
}

int main(int argc, char** argv) {
  const std::string path = bench::new_store();
  open_store(path);
  if (run(fill, bench::argument(argc, argv, 1)) != 0) return 1;
  open_store(":memory:");
  const long opened = bench::nanoseconds();
  open_store(path);
  if (run(change, opened, bench::argument(argc, argv, 2), bench::argument(argc, argv, 3)) != 0) return 1;
  open_store(path);
  return run(audit);
}
