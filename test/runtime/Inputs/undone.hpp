#pragma once

#include <recant/actor.hpp>

struct Undo {};

/// Does `action`, and rolls it back.
template <class Action>
void undone(Action action) {
  try {
    recant::Transaction tx;
    action();
    throw Undo{};
  } catch (Undo) {
    return;
  }
}
