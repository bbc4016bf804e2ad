// A deadline takes back a transaction wherever it is: waiting, in an endless loop, or with a server in one.
#include <iostream>
#include <recant/isolation.hpp>
#include <vector>

using namespace recant;
using namespace std::chrono_literals;

struct Add {
  Pid from;
  int value;
};

void spin() {
  for (volatile unsigned turns = 0;;) turns = turns + 1;
}

void list() {
  for (std::vector<int> values;;) {
    Add add = receive<Add>();
    values.push_back(add.value);
    if (add.value < 0) spin();
    send(add.from, values.size());
  }
}

std::size_t add(Pid to, int value) {
  send(to, Add{self(), value});
  return receive<std::size_t>();
}

int main() {
  return run([] {
    Pid server = spawn(list);
    for (int trouble = 0; trouble < 3; ++trouble) {
      try {
        Transaction tx{isolated, 30ms};
        add(server, 1);
        if (trouble == 0) receive<char>();
        if (trouble == 1) spin();
        add(server, -1);
      } catch (const TimedOut&) {
        std::cout << "timed out " << trouble << '\n';
      }
    }
    Transaction tx{1h};
    std::cout << "size " << add(server, 1) << '\n';
  });
}
