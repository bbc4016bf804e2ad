// A loop that constants or the size of memory bound has no hook, and so stays as fast as it was.
// RUN: %instrument %s -o %t.cpp && sed 's|// .*||' %t.cpp | FileCheck %s --implicit-check-not=rt::hook
// RUN: %if gcc %{ %{gcc} %strict -O3 -fopenmp-simd -fopt-info-vec-optimized -c %t.cpp -o %t.o 2>&1 | FileCheck %s --check-prefix=VECTOR %}
#include <cmath>
#include <cstddef>
#include <vector>

struct Matrix {
  float& operator()(std::size_t row, std::size_t column) { return cells[row * size + column]; }
  std::size_t size;
  std::vector<float> cells;
};

void multiply(Matrix& product, Matrix& a, Matrix& b) {
  // CHECK: for (std::size_t i = {{.*}} { ::recant::rt::hook();
  for (std::size_t i = 0; i < a.size; ++i) {
    // CHECK: for (std::size_t k = {{.*}} { ::recant::rt::hook();
    for (std::size_t k = 0; k < a.size; ++k) {
      const float factor = a(i, k);
      // VECTOR-DAG: loop_choice.cpp:[[@LINE+1]]:{{.*}} loop vectorized
      for (std::size_t j = 0; j < a.size; ++j) product(i, j) += factor * b(k, j);
    }
  }
}

void insert(std::vector<int>& sorted, int at) {
  const int value = sorted[at];
  for (; at > 0 && sorted[at - 1] > value; --at) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}

void merge(const int* left, const int* left_end, const int* right, const int* right_end, int* out) {
  while (left != left_end && right != right_end) {
    if (*left <= *right) {
      *out++ = *left++;
    } else {
      *out++ = *right++;
    }
  }
}

double sweeps(const std::vector<double>& values, int width) {
  double sum = 0;
  for (const double value : values) sum += std::sqrt(value);
  for (auto at = values.begin(); at != values.end(); ++at) sum += *at;
  for (int row = 0; row < width; ++row) {
    const int cell = row * width;
    sum += values[cell];
  }
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) sum += i * j;
  }
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < width; i += 2) sum += i;
  return sum;
}

unsigned squares(int count) {
  unsigned sum = 0;
  // CHECK: i < count; ::recant::rt::hook()) for (const auto recant_end = ::recant::rt::strip_end(i, count); i < recant_end; ++i)
  // VECTOR-DAG: loop_choice.cpp:[[@LINE+1]]:{{.*}} loop vectorized
  for (int i = 0; i < count; ++i) sum ^= i * i;
  return sum;
}

int slow(int value);

// Each of these looks like a sweep, and may run for ever or for long.
int impostors(std::vector<int>& values, int stride, unsigned count) {
  int sum = 0;
  // CHECK: i += stride) { ::recant::rt::hook();
  for (int i = 0; i < 10; i += stride) sum += values[i];
  // CHECK: ++narrow) { ::recant::rt::hook();
  // NOLINTNEXTLINE(bugprone-too-small-loop-variable): that is the case under test
  for (unsigned char narrow = 0; narrow < count; ++narrow) sum += values[narrow];
  // CHECK: ++wraps) { ::recant::rt::hook();
  for (unsigned wraps = 0; wraps <= count; ++wraps) sum += values[wraps % 2];
  // CHECK: --down) { ::recant::rt::hook();
  for (unsigned down = 3; down > 0; down -= 2, --down) sum += 1;
  // CHECK: stuck < 10;) { ::recant::rt::hook();
  for (int stuck = 0; stuck < 10;) {
    if (values[stuck] == 0) continue;
    ++stuck;
  }
  // CHECK: : values) { ::recant::rt::hook();
  for (const int value : values) sum += slow(value);
  return sum;
}
