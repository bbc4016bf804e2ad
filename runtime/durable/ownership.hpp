#pragma once

#include <optional>
#include <recant/durable/ownership.hpp>
#include <string>

#include "actor/actor.hpp"
#include "durable/names.hpp"

namespace recant::durable {

std::string to_json(const Savable& savable);

/// Submits a change of the claim's owner. Called as process code.
void submit_row(runtime::Actor& actor, Claim& claim, std::string key, std::optional<std::string> value);

}  // namespace recant::durable
