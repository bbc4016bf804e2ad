// Whose a block is does not depend on who allocated it, or on how that was built.
// RUN: %cxx -O2 -D_FORTIFY_SOURCE=2 %s -o %t
#include <pwd.h>
#include <regex.h>
#include <search.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <cwchar>
#include <memory_resource>
#include <mutex>
#include <string>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

template <class Work>
void undone(Work work) {
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    work();
    rollback(t);
  }
  commit(t);
  const std::vector<std::string> in_its_place(100, std::string(50, 'x'));
}

// RUN: %scenario handed_over 0
// RUN: env LD_PRELOAD=libjemalloc.so.2 %scenario handed_over 0
void handed_over() {
  char* printed = nullptr;
  char* scanned = nullptr;
  if (asprintf(&printed, "balance %d", 1) < 0 || std::sscanf("word", "%ms", &scanned) != 1) return;
  wchar_t* const wide = wcsdup(L"wide");
  char* const path = realpath("/", nullptr);
  const auto compare = [](const void* a, const void* b) {
    return std::strcmp(static_cast<const char*>(a), static_cast<const char*>(b));
  };
  void* tree = nullptr;
  tsearch("a", &tree, compare);
  undone([&] {
    printed[8] = scanned[0] = path[0] = wide[0] = '9';
    std::free(printed);
    scanned = static_cast<char*>(std::realloc(scanned, 5000));  // NOLINT(*-realloc-usage): it is undone
    for (const char* const key : {"b", "c", "d"}) tsearch(key, &tree, compare);
  });
  std::printf("%s %s %ls %s %d\n", printed, scanned, wide, path,
              tfind("b", &tree, compare) != nullptr ? 1 : 0);
  for (void* const block : std::initializer_list<void*>{printed, scanned, wide, path}) std::free(block);
}
// HANDED_OVER: balance 1 word wide / 0

// The C library reads files for these, and keeps what it builds.
// RUN: env TZ=EST5EDT %scenario kept_by_library 0
regex_t process_pattern;
void kept_by_library() {
  const auto use = [] {
    const std::time_t noon = 43200;
    std::tm time{};
    localtime_r(&noon, &time);
    std::printf("%d %s %s %d\n", time.tm_hour, time.tm_zone, getpwuid(0)->pw_name,
                regexec(&process_pattern, "abab", 0, nullptr, 0));
  };
  undone(use);
  undone([] { std::printf("%d\n", regexec(&process_pattern, "ababac", 0, nullptr, 0)); });
  use();
}
// KEPT_BY_LIBRARY: 7 EST root 0

// RUN: %scenario undone_blocks_are_freed 0
void undone_blocks_are_freed() {
  std::size_t distinct = 0;
  std::vector<std::uintptr_t> addresses;
  for (int round = 0; round < 3000; ++round) {
    const Checkpoint t = check();
    if (t.attempt() == 0) rollback(t, reinterpret_cast<std::uintptr_t>(wcsdup(L"undone")));
    commit(t);
    const std::uintptr_t address = t.reason<std::uintptr_t>().value();
    distinct += std::count(addresses.begin(), addresses.end(), address) == 0 ? 1 : 0;
    addresses.push_back(address);
  }
  std::puts(distinct < 1000 ? "reused" : "leaked");
}
// UNDONE_BLOCKS_ARE_FREED: reused

// RUN: %scenario once 0
void once() {
  static std::once_flag flag;
  static std::string text;
  undone([] { std::call_once(flag, [] { text.assign(20, 'o'); }); });
  std::puts(text.c_str());
}
// ONCE: oooooooooooooooooooo

struct Forwarding final : std::pmr::memory_resource {
  void* do_allocate(std::size_t size, std::size_t /*alignment*/) override { return ::operator new(size); }
  void do_deallocate(void* block, std::size_t /*size*/, std::size_t /*alignment*/) override {
    ::operator delete(block);
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

void change_in(std::pmr::memory_resource* resource) {
  std::pmr::vector<int> balances({100}, resource);
  undone([&] { balances[0] = 70; });
  std::printf("%d\n", balances[0]);
}

// RUN: %scenario sound_resources 0
void sound_resources() {
  std::pmr::unsynchronized_pool_resource own;
  change_in(&own);
  change_in(outside([] { return new Forwarding; }));
}
// SOUND_RESOURCES-COUNT-2: 100

// RUN: %scenario process_resource 1
void process_resource() {
  change_in(outside(
      [] { return new std::pmr::monotonic_buffer_resource(outside([] { return new char[999]; }), 999); }));
}
// PROCESS_RESOURCE: recant: {{.*}}memory.cpp:{{[0-9]+}}: actor {{.*}} has used a std::pmr resource of the process at {{.*}}memory.cpp:{{[0-9]+}}, {{.*}}

// RUN: %scenario default_resource 1
void default_resource() {
  outside([] { std::pmr::set_default_resource(new std::pmr::unsynchronized_pool_resource); });
  std::pmr::vector<int> balances{100};
  undone([&] { balances[0] = 70; });
}
// DEFAULT_RESOURCE: recant: {{.*}}memory.cpp:{{[0-9]+}}: actor {{.*}} has used the process's default std::pmr resource, {{.*}}

// On one thread, so that nothing else is mapped in the place that is given up.
// RUN: env SCHEDULES=RECANT_SEED=1 %scenario mapped 0
void mapped() {
  const auto map = [](int protection) {
    return static_cast<char*>(mmap(nullptr, 4096, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  };
  char* const constant = map(PROT_READ);
  undone([&] { munmap(constant, 4096), map(PROT_READ | PROT_WRITE)[0] = 1; });
  munmap(map(PROT_READ | PROT_WRITE), 4096);
  undone([] {});
  std::printf("still there: %d\n", constant[0]);
  {
    const Transaction transaction;
    munmap(constant, 4096);
  }
  unsigned char is_resident = 0;
  std::printf("gone: %d\n", mincore(constant, 4096, &is_resident));
  settle();
  char* const state = map(PROT_READ | PROT_WRITE);
  for (int round = 0; round < 2; ++round) undone([&] { state[0] = 1; });
}
// MAPPED: still there: 0
// MAPPED: gone: -1
// MAPPED: recant: {{.*}}memory.cpp:{{[0-9]+}}: warning: actor {{.*}} the memory that it has mapped with mmap keeps {{.*}}

int main(int, char** argv) {
  regcomp(&process_pattern, "^(ab)+$", REG_EXTENDED);
  return run_scenario(argv[1], {SCENARIO(handed_over), SCENARIO(kept_by_library),
                                SCENARIO(undone_blocks_are_freed), SCENARIO(once), SCENARIO(sound_resources),
                                SCENARIO(process_resource), SCENARIO(default_resource), SCENARIO(mapped)});
}
