// An isolated transaction holds the stock and then needs the gateway, which is busy asking the stock for a
// plain client. Without isolation this program ends, so it must end with it.
#include <iostream>
#include <recant/isolation.hpp>

using namespace recant;
using namespace std::chrono_literals;

struct Take {
  Pid from;
  int count;
};

int take(Pid from, int count) {
  send(from, Take{self(), count});
  return receive<int>();
}

void stock(int left) {
  for (;;) {
    Take request = receive<Take>();
    send(request.from, left -= request.count);
  }
}

void gateway(Pid store) {
  for (;;) {
    Take request = receive<Take>();
    send(request.from, take(store, request.count));
  }
}

int main() {
  return run([] {
    Pid store = spawn(stock, 1000), gate = spawn(gateway, store);
    watch(spawn([gate] {
      for (int i = 0; i < 20; ++i) take(gate, 1), sleep_for(1ms);
    }));
    for (int i = 0; i < 5; ++i) {
      Transaction tx{isolated};
      take(store, 10);
      sleep_for(3ms);
      take(gate, 100);
    }
    receive<Down>();
    std::cout << "left " << take(store, 0) << '\n';
  });
}
