// How the standard exceptions cross, alone or as the base of another.
#pragma once

#include <exception>
#include <recant/mpi/standard.hpp>
#include <stdexcept>
#include <string>
#include <system_error>

namespace recant::mpi {

template <class T, class... Types>
concept AnyOf = (std::is_same_v<T, Types> || ...);

/// One that is nothing but its text. The library's own say so with a member.
template <class T>
  requires AnyOf<T, std::logic_error, std::domain_error, std::invalid_argument, std::length_error,
                 std::out_of_range, std::runtime_error, std::range_error, std::overflow_error,
                 std::underflow_error> ||
           std::is_same_v<T, typename T::RecantTextOnly>
struct Form<T> {
  static void save(Writer& out, const T& error) { out(std::string(error.T::what())); }
  static T load(Reader& in) { return T(load_value<std::string>(in)); }
};

template <>
struct Form<std::exception> {
  static void save(Writer& /*out*/, const std::exception& /*error*/) {}
  static std::exception load(Reader& /*in*/) { return {}; }
};

template <>
struct Form<std::system_error> {
  static void save(Writer& out, const std::system_error& error) {
    save_address(out, reinterpret_cast<std::uintptr_t>(&error.code().category()), Pointee::code);
    out(error.code().value(), std::string(error.std::system_error::what()));
  }
  static std::system_error load(Reader& in) {
    const auto* const category = reinterpret_cast<const std::error_category*>(load_address(in));
    std::system_error error(load_value<int>(in), *category);
    static_cast<std::runtime_error&>(error) = std::runtime_error(load_value<std::string>(in));
    return error;
  }
};

}  // namespace recant::mpi
