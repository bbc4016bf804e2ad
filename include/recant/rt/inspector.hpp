// Judges each pointer in a value that leaves an actor by where it points. The rewriter has made sure that all
// of them point to constants, and that this walk reaches them all.
#pragma once

#include <exception>
#include <recant/detail/holders.hpp>
#include <recant/rt/border.hpp>
#include <string_view>

#pragma GCC visibility push(default)
namespace recant::rt {

/// Fails the running actor if `target`, which the field `name` points to, is in an actor's stack or heap.
void require_process_memory(Site site, const char* name, const volatile void* target);

/// `owner` is a `std::shared_ptr`. Requires the same of its count, and keeps its object until the process
/// exits, since a rollback drops and revives owners without counting them.
void keep_until_exit(Site site, const char* name, const void* owner);

/// Fails the running actor unless the exception can be copied out of it.
void require_copyable(Site site, const std::exception_ptr& thrown);

template <class Declared, class T>
void Inspector::inspect(const T& value, const char* name) const {
  using namespace detail;
  if constexpr (std::is_reference_v<Declared>) {
    inspect(std::addressof(value), name);
  } else if constexpr (std::is_pointer_v<T>) {
    if constexpr (!std::is_function_v<std::remove_pointer_t<T>>) require_process_memory(site_, name, value);
  } else if constexpr (requires { value.recant_inspect(*this); }) {
    value.recant_inspect(*this);
  } else if constexpr (std::is_same_v<T, std::exception_ptr>) {
    require_copyable(site_, value);
  } else if constexpr (!std::is_same_v<std::unwrap_reference_t<T>, T>) {
    inspect<std::unwrap_reference_t<T>>(value.get(), name);
  } else if constexpr (requires { typename T::weak_type; }) {
    inspect(value.get(), name);
    keep_until_exit(site_, name, std::addressof(value));
  } else if constexpr (is_instance<T, std::basic_string_view> || requires { value.subspan(T::extent); }) {
    if (!value.empty()) inspect(value.data(), name);
  } else if constexpr (UniquePointer<T> || Optional<T>) {
    if (value) inspect(*value, name);
  } else if constexpr (Variant<T>) {
    with_alternative(value, [&](auto /*index*/, const auto& held) { inspect(held, name); });
  } else if constexpr (Tuple<T>) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      (inspect<std::tuple_element_t<Index, T>>(std::get<Index>(value), name), ...);
    }(std::make_index_sequence<std::tuple_size_v<T>>());
  } else if constexpr (std::is_bounded_array_v<T> || Array<T> || Container<T>) {
    for (const auto& element : value) inspect(element, name);
  }
}

}  // namespace recant::rt
#pragma GCC visibility pop
