// Holds an object of a library as an actor's state, and shows what rollbacks do to it.
#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "../../runtime/Inputs/scenario.hpp"

/// `State` has `add(int)` and `show()`. The first use of the library is undone too, since that is when it
/// builds what it keeps for itself.
template <class State>
void as_state() {
  const auto undone = [](auto work) {
    try {
      const Transaction transaction;
      work();
      throw std::runtime_error("undone");
    } catch (const std::runtime_error&) {
    }
  };
  undone([] {
    State first;
    first.add(9);
    first.show();
  });
  const std::vector<std::string> in_its_place(200, std::string(100, 'x'));
  State state;
  state.add(1);
  undone([&] {
    for (int round = 0; round < 3000; ++round) state.add(7);
    state.show();
  });
  state.add(2);
  std::puts(state.show().c_str());
}

#define LIBRARY(name, State) \
  Scenario { #name, as_state<State> }
