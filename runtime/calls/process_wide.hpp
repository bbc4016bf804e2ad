#pragma once

namespace recant::runtime {

/// The object called `name`. The first caller's `make` makes it, as process code.
void* find_or_make(const char* name, void* (*make)());

/// The process's one `T`, which is never destroyed. A static variable of an optional library would not do,
/// since the program and each plugin have their own copy of that. `name` must stand for one type only.
template <class T>
T& process_wide(const char* name) {
  static void* const object = find_or_make(name, []() -> void* { return new T; });
  return *static_cast<T*>(object);
}

}  // namespace recant::runtime
