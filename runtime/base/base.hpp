// What every other room stands on: assertions, the settings, reports to the user, the record of failures, and
// the registry of fault handlers. Nothing here knows of actors, beyond how a `Pid` is encoded (address.hpp).
//
// A report is one write to standard error, so reports from several threads do not mix. `exit_at_once` and a
// failed assertion allocate nothing: they may run in a signal handler, or when memory has run out.
#pragma once

#include <new>
#include <recant/site.hpp>
#include <string>
#include <string_view>
#include <typeinfo>

#include "base/assert.hpp"

namespace recant::runtime {

std::string demangle(const char* mangled);
std::string type_name(const std::type_info& type);

/// "FILE:LINE: text", or just the text for a plain call.
std::string located(Site site, std::string_view text);
/// " at FILE:LINE", or nothing.
std::string at(Site site);

/// Writes "recant: TEXT" and a newline to standard error, at once.
void report(std::string_view text);

/// Sets what `flush_before_exit` calls. It must neither allocate nor wait.
void set_exit_flush(void (*flush)() noexcept);
/// Writes out the actors' output, when the process is about to end in the middle of a run.
void flush_before_exit() noexcept;

/// Flushes, reports `problem`, and ends the process with status 1.
[[noreturn]] void exit_at_once(std::string_view problem) noexcept;

/// Runs a step of the runtime that cannot be left half done.
template <class Step>
void or_exit(Step step) {
  try {
    step();
  } catch (const std::bad_alloc&) {
    exit_at_once("out of memory");
  }
}

}  // namespace recant::runtime
