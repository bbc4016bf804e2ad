#include <any>
#include <filesystem>
#include <functional>
#include <future>
#include <ios>
#include <memory>
#include <optional>
#include <recant/timed_out.hpp>
#include <regex>
#include <stdexcept>
#include <string>
#include <system_error>
#include <variant>

#include "calls/carried_exception.hpp"

namespace recant::runtime {
namespace {

template <class... Types>
void carry_all() {
  (rt::carry<Types>(), ...);
}

}  // namespace

void register_standard_exceptions() {
  carry_all<bool, char, int, unsigned, long, unsigned long, long long, unsigned long long, float, double,
            std::string, std::error_code>();
  carry_all<std::exception, std::bad_alloc, std::bad_array_new_length, std::bad_cast, std::bad_typeid,
            std::bad_exception, std::bad_any_cast, std::bad_function_call, std::bad_optional_access,
            std::bad_variant_access, std::bad_weak_ptr>();
  carry_all<std::logic_error, std::domain_error, std::invalid_argument, std::length_error, std::out_of_range,
            std::future_error, std::runtime_error, std::range_error, std::overflow_error,
            std::underflow_error, std::regex_error, std::system_error, std::ios_base::failure,
            std::filesystem::filesystem_error, TimedOut>();
  rt::carry<const char*>(rt::Aliasing::direct, "the pointer itself");
}

}  // namespace recant::runtime
