// The wording of run-time diagnostics.
#pragma once

#include <recant/site.hpp>
#include <string>
#include <string_view>
#include <typeinfo>

namespace recant::runtime {

struct Actor;

std::string demangle(const char* mangled);
std::string type_name(const std::type_info& type);

/// "FILE:LINE: text", or just the text for a plain call.
std::string located(Site site, std::string_view text);

/// " at FILE:LINE", or nothing.
std::string at(Site site);

/// Such as "actor 'bank' <2.1>".
std::string describe(const Actor& actor);

/// Such as "waits in receive for Ack or Refusal at bank.cpp:12".
std::string describe_wait(const Actor& actor);

/// Writes "recant: TEXT" and a newline to standard error, at once.
void report(std::string_view text);

}  // namespace recant::runtime
