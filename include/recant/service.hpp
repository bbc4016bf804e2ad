// What a service needs besides `spawn`, `send` and `receive`. All of it can be undone.
#pragma once

#include <recant/actor.hpp>
#include <recant/service/faults.hpp>
#include <recant/service/inspection.hpp>
#include <recant/service/lifetimes.hpp>
#include <recant/service/requests.hpp>
#include <recant/service/waking.hpp>
