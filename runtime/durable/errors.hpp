#pragma once

#include <recant/durable/json.hpp>
#include <string>
#include <string_view>

#include "actor/actor.hpp"

namespace recant::durable {

/// What could not be done, for an error.
struct Attempt {
  Site site;
  std::string_view verb;
  std::string_view name;

  [[noreturn]] void refuse(std::string_view cause) const {
    throw StoreError(runtime::located(
        site, std::string("cannot ").append(verb).append(" '").append(name).append("': ").append(cause)));
  }

  /// Calls `step` as process code. The error that it may throw is thrown again in the actor's own memory.
  template <class Step>
  void as_process(runtime::Actor& actor, Step step) const {
    const runtime::ProcessCode process(&actor);
    std::string cause;
    try {
      return step();
    } catch (const StoreError& error) {
      cause = error.what();
    }
    const runtime::ActorCode own_memory(actor, runtime::Code::selection);
    refuse(cause);
  }
};

}  // namespace recant::durable
