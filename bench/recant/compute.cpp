// compute KERNEL ACTORS: each actor runs one kernel: 0 a matrix product, 1 a sort, 2 and 3 recursive
// searches.
#include <algorithm>
#include <numeric>
#include <recant/actor.hpp>
#include <utility>
#include <vector>

#include "../measure.hpp"

using namespace recant;

long matrix_product() {
  constexpr int size = 400;
  constexpr int rounds = 8;
  std::vector<double> a(size * size, 1);
  std::vector<double> b(size * size, 2);
  std::vector<double> c(size * size);
  for (int round = 0; round < rounds; ++round) {
    for (int i = 0; i < size; ++i) {
      for (int k = 0; k < size; ++k) {
        for (int j = 0; j < size; ++j) c[i * size + j] += a[i * size + k] * b[k * size + j];
      }
    }
  }
  return static_cast<long>(std::accumulate(c.begin(), c.end(), 0.0));
}

/// Written out, because the rewriter leaves std::sort alone.
void quicksort(long* values, long low, long high) {
  if (low >= high) return;
  const long pivot = values[low + (high - low) / 2];
  long i = low;
  long j = high;
  while (i <= j) {
    while (values[i] < pivot) ++i;
    while (values[j] > pivot) --j;
    if (i <= j) std::swap(values[i++], values[j--]);
  }
  quicksort(values, low, j);
  quicksort(values, i, high);
}

long sort() {
  std::vector<long> values(3'000'000);
  long seed = 1;
  for (long& value : values) value = seed = seed * 48271 % 2147483647;
  quicksort(values.data(), 0, static_cast<long>(values.size()) - 1);
  return std::is_sorted(values.begin(), values.end()) ? static_cast<long>(values.size()) : 0;
}

long queens(unsigned all, unsigned columns, unsigned left, unsigned right) {
  if (columns == all) return 1;
  long solutions = 0;
  for (unsigned free = all & ~(columns | left | right); free != 0; free &= free - 1) {
    const unsigned square = free & -free;
    solutions += queens(all, columns | square, (left | square) << 1U, (right | square) >> 1U);
  }
  return solutions;
}

/// The worst case for a hook: a call does next to nothing else.
long subsets(const std::vector<int>& items, std::size_t first, long sum) {
  if (first == items.size()) return static_cast<long>(sum == 0);
  return subsets(items, first + 1, sum) + subsets(items, first + 1, sum - items[first]);
}

long compute(long kernel) {
  switch (kernel) {
    case 0:
      return matrix_product();
    case 1:
      return sort();
    case 2:
      return queens((1U << 14U) - 1, 0, 0, 0);
    default:
      return subsets(std::vector<int>(27, 1), 0, 13);
  }
}

void worker(Pid boss, long kernel) { send(boss, compute(kernel)); }

void boss(long kernel, long actors) {
  const long began = bench::nanoseconds();
  for (long i = 0; i < actors; ++i) spawn(worker, self(), kernel);
  long sum = 0;
  for (long i = 0; i < actors; ++i) sum += receive<long>();
  bench::report(sum / actors, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  return run(boss, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2));
}
