// A Transaction carries whatever the user's code throws.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <exception>
#include <recant/actor.hpp>
#include <stdexcept>
#include <string>
#include <vector>

using namespace recant;

template <class Throws, class Catches>
void carry(Throws throws, Catches catches) {
  try {
    Transaction tx;
    throws();
  } catch (...) {
    catches();
  }
}

template <class Caught, class Throws, class Show>
void show(Throws throws, Show print) {
  carry(throws, [&] {
    try {
      throw;
    } catch (const Caught& caught) {
      print(caught);
    }
  });
}

void print_what(const std::exception& error) { std::puts(error.what()); }

template <class T>
struct Refused {
  std::vector<T> amounts;
};

class Vault {
  struct Locked : std::runtime_error {
    using runtime_error::runtime_error;
  };

 public:
  // CHECK: throw ::recant::rt::carried(Locked("private, and too long to be stored inline"));
  static void open() { throw Locked("private, and too long to be stored inline"); }
};

struct [[gnu::packed]] Packet {
  char kind;
  short status;
};

enum class Code : char { busy = 3 };

void first() {
  // CHECK: throw std::out_of_range("standard");
  show<std::exception>([] { throw std::out_of_range("standard"); }, print_what);
  // OUT: standard
  show<std::exception>(Vault::open, print_what);
  // OUT: private, and too long to be stored inline
  show<Refused<long>>([] { throw Refused<long>{{1, 2}}; },
                      [](auto& e) { std::printf("%ld\n", e.amounts[1]); });
  // OUT: 2
  // NOLINTNEXTLINE(misc-throw-by-value-catch-by-reference): an enumerator is the case under test
  show<Code>([] { throw Code::busy; }, [](Code code) { std::printf("%d\n", static_cast<int>(code)); });
  // OUT: 3
  show<short>([packet = Packet{0, 5}]() mutable { throw packet.status; },
              [](short status) { std::printf("%d\n", status); });
  // OUT: 5
  // CHECK: throw ::recant::rt::carried("literal", ::recant::rt::Aliasing::direct, "");
  show<const char*>([] { throw "literal"; }, std::puts);
  // OUT: literal

  struct Local {
    std::string text;
  };
  const auto print_local = [](const Local& local) { std::puts(local.text.c_str()); };
  show<Local>([] { throw Local{"local"}; }, print_local);
  // OUT: local
  // CHECK: std::throw_with_nested(::recant::rt::carried_in<::std::_Nested_exception>(Local{"nested"})
  show<Local>([] { std::throw_with_nested(Local{"nested"}); }, print_local);
  // OUT: nested
  show<Refused<int>>([] { std::rethrow_exception(std::make_exception_ptr(Refused<int>{{4}})); },
                     [](auto& e) { std::printf("%d\n", e.amounts[0]); });
  // OUT: 4
}

int main() { return run(first); }
// CHECK: recant_carries_{{[0-9]+}} = ::recant::rt::carry<::Refused<int>>();
