#pragma once

#include <string>
#include <string_view>

#include "durable/types.hpp"

namespace recant::durable {

/// Returns `value`, with those fields of `old` that the program's type, `kinds`, no longer has.
std::string keep_gone_fields(const Kinds& kinds, std::string_view old, std::string_view value);

}  // namespace recant::durable
