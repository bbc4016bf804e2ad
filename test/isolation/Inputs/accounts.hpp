#pragma once

#include <recant/isolation.hpp>

#include "../../runtime/Inputs/scenario.hpp"

struct Change {
  Pid from;
  int amount;
};
struct Refused {
  int balance = 0;
};
struct Done {};

inline void account(int balance) {
  for (;;) {
    const Change request = receive<Change>();
    send(request.from, balance += request.amount);
  }
}

inline int change(Pid to, int amount) {
  send(to, Change{self(), amount});
  return receive<int>();
}

inline void gateway(Pid behind) {
  for (;;) {
    const Change request = receive<Change>();
    send(request.from, change(behind, request.amount));
  }
}

/// Counts the attempts of a transaction, which no rollback takes back.
inline int count_attempt() {
  return outside([] {
    static int attempts = 0;
    return ++attempts;
  });
}
