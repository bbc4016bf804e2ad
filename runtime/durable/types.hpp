// The type of a name, as the store records it.
#pragma once

#include <functional>
#include <map>
#include <recant/durable/fields.hpp>
#include <string>
#include <string_view>

namespace recant::durable {

/// The kind of each path.
using Kinds = std::map<std::string, std::string, std::less<>>;

/// Begins the kind of a class that lies within itself. The outer one's path follows.
inline constexpr std::string_view same_as = "same as ";

Kinds kinds_of(const Schema& schema);
Kinds kinds_from_json(std::string_view json);
std::string to_json(const Kinds& kinds);

/// Adds the paths that only `present` has. Throws `StoreError` for one that has another kind there.
void add_new_paths(Kinds& stored, const Kinds& present);

}  // namespace recant::durable
