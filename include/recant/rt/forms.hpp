// Every rewritten file includes this after the prelude. Like the prelude, these headers include no standard
// header, so that the user's own configuration macros still come first.
#pragma once

#include <recant/rt/barrier.hpp>
#include <recant/rt/border.hpp>
#include <recant/rt/effects.hpp>
#include <recant/rt/indirect.hpp>
#include <recant/rt/strips.hpp>
#include <recant/rt/throwing.hpp>
