#pragma once

#include <recant/rt/barrier.hpp>

#include "image/barrier.hpp"

namespace recant::runtime {

image::Barrier* barrier_of_running_actor() noexcept;

/// That of the running actor's heap, while a page of it may be protected. Else null.
inline image::Barrier* running_barrier() noexcept {
  return rt::barriers_are_on() ? barrier_of_running_actor() : nullptr;
}

}  // namespace recant::runtime
