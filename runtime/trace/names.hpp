#pragma once

#include <any>
#include <string>
#include <typeinfo>

namespace recant::trace {

/// The type as a programmer writes it: no inline namespaces, and none of the library's default arguments.
std::string type_name(const std::type_info& type);

/// The value of a string, a number or a standard exception; the name of any other type; or nothing.
std::string describe(const std::any& reason);

}  // namespace recant::trace
