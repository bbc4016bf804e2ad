// A call in a template is rewritten once, for all of its instantiations.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <functional>
#include <recant/actor.hpp>
#include <utility>
#include <variant>

// Found only by argument-dependent lookup, and only once To is known.
template <class To, class... Messages>
void post(To to, Messages... messages) {
  // CHECK: (RECANT_HERE.send(to, messages), ...);
  (send(to, messages), ...);
}

template <class T>
struct Inbox {
  // CHECK: T take() { return RECANT_HERE.receive<T>(); }
  T take() { return recant::receive<T>(); }
};

template <class T>
void never_instantiated(recant::Pid to, T value) {
  // CHECK: RECANT_HERE.send(to, value);
  recant::send(to, value);
}

// Its instances belong to a template in a system header.
template <class T>
struct std::hash<Inbox<T>> {
  template <class To>
  void operator()(To to) const {
    // CHECK: RECANT_HERE.send(to, T{5});
    send(to, T{5});
  }
};

struct Printer {};
void send(Printer /*printer*/, int value) { std::printf("printed %d\n", value); }

template <class To>
void deliver(To to) {
  // CHECK: RECANT_API_OR(send, send)(to, 6);
  send(to, 6);
}

int main() {
  return recant::run([] {
    post(recant::self(), 1, 2.5);
    std::printf("%d %.1f\n", Inbox<int>().take(), Inbox<double>().take());
    // OUT: 1 2.5

    // CHECK: [](auto to) { RECANT_HERE.send(to, 3); }
    std::visit([](auto to) { send(to, 3); }, std::variant<recant::Pid>(recant::self()));
    const auto [to, number] = std::pair(recant::self(), 4);
    // CHECK: [&] { RECANT_HERE.send(to, number); }();
    [&] { send(to, number); }();
    std::hash<Inbox<int>>()(to);
    deliver(to);
    deliver(Printer{});
    // OUT: printed 6
    for (int i = 0; i < 4; ++i) std::printf("%d;", Inbox<int>().take());
    std::puts("");
    // OUT: 3;4;5;6;
  });
}
