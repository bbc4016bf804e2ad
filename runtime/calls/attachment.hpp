#pragma once

#include <memory>
#include <typeinfo>
#include <utility>

#include "actor/actor.hpp"

namespace recant::runtime {

/// The actor's `Attachment` of type `T`, which is made from the actor if there is none. Call it as process
/// code.
template <class T>
T& attachment(Actor& actor) {
  for (Attachment* known = actor.attachments.get(); known != nullptr; known = known->next.get()) {
    if (typeid(*known) == typeid(T)) return static_cast<T&>(*known);
  }
  auto made = std::make_unique<T>(actor);
  T& result = *made;
  made->next = std::move(actor.attachments);
  actor.attachments = std::move(made);
  return result;
}

/// Calls `if_final` once the actor's present step is final, which may be at once, or else `if_undone`.
template <class IfFinal, class IfUndone>
void when_resolved(Actor& actor, IfFinal if_final, IfUndone if_undone) {
  struct Step final : UndoRecord {
    Step(IfFinal first, IfUndone second) : if_final(std::move(first)), if_undone(std::move(second)) {}
    void confirm() override { if_final(); }
    void undo() override { if_undone(); }

    IfFinal if_final;
    IfUndone if_undone;
  };
  if (actor.is_final()) return if_final();
  actor.recovery().record(std::make_unique<Step>(std::move(if_final), std::move(if_undone)));
}

}  // namespace recant::runtime
