// How classes cross. An object is its parts, such as strings, containers and addresses, and plain bytes
// between them. The receiver lays these out in spare storage, and gives that to the class's own move or copy
// constructor. So private and const members, bit-fields and closures need nothing special, and the
// constructors that run match the destructors.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <recant/detail/calls.hpp>
#include <recant/mpi/exceptions.hpp>
#include <recant/mpi/marks.hpp>
#include <recant/mpi/standard.hpp>
#include <sstream>
#include <vector>

namespace recant::mpi {

struct PartType {
  std::size_t size;
  void (*save)(Writer& out, const void* part);
  void (*load)(Reader& in, void* storage);
  void (*destroy)(void* part);
};

class [[gnu::visibility("default")]] Layout {
 public:
  using Describe = void (*)(Parts& parts, const void* object);

  /// Calls `describe` on storage that holds no object.
  Layout(const std::type_info& type, std::size_t size, std::size_t alignment, Describe describe);

  /// For `Parts`. A part that lies within another is ignored.
  void add(const void* part, const PartType& type);
  void add_vtable_pointer(const void* object);

  void save(Writer& out, const void* object) const;
  void stage(Reader& in, void* storage) const;
  void unstage(void* storage) const;

 private:
  struct Part {
    std::size_t offset;
    const PartType* type;
  };

  const std::type_info& type_;
  std::size_t size_;
  const std::byte* described_ = nullptr;
  std::vector<Part> parts_;  ///< By offset.
};

/// Set before `main` for a class that is described from outside. One that has no name there, or has private
/// parts, is given a member `recant_parts` instead.
template <class T>
inline void (*describer)(const T& object, Parts& parts) = nullptr;

template <class T>
bool describe(void (*describe_parts)(const T& object, Parts& parts)) noexcept {
  describer<T> = describe_parts;
  return true;
}

/// GCC and Clang both lay out written captures as the fields of a struct.
template <class Closure, class... Captures>
void add_captures(const Closure& closure, Parts& parts) {
  const auto round_up = [](std::size_t size, std::size_t to) { return (size + to - 1) / to * to; };
  std::size_t end = 0;
  const auto add = [&]<class Capture>(std::type_identity<Capture>) {
    const std::size_t offset = round_up(end, alignof(Capture));
    parts.add(*reinterpret_cast<const Capture*>(reinterpret_cast<const std::byte*>(&closure) + offset));
    end = offset + sizeof(Capture);
  };
  (add(std::type_identity<std::remove_cvref_t<Captures>>()), ...);
  if (round_up(end, alignof(Closure)) != sizeof(Closure)) refuse(typeid(Closure));
}

template <class Closure, class... Captures>
inline const bool closure_described = describe<Closure>(&add_captures<Closure, Captures...>);

template <class Closure, class... Captures>
void describe_closure_at_start() noexcept {
  static_cast<void>(&closure_described<Closure, Captures...>);
}

/// Reaches the protected members of a stack or a queue.
template <class T>
struct Adaptor : T {
  static void add(Parts& parts, const T& adaptor) {
    parts.add(adaptor.*&Adaptor::c);
    if constexpr (OneOf<T, std::priority_queue>) parts.add(adaptor.*&Adaptor::comp);
  }
};

template <class T>
inline constexpr bool is_any_array = std::is_array_v<T>;
template <class T, std::size_t Size>
inline constexpr bool is_any_array<std::array<T, Size>> = true;

template <class T>
concept Number = std::is_scalar_v<T> && !std::is_pointer_v<T> && !std::is_member_function_pointer_v<T>;

/// Without the padding at its end, where a derived class may put fields.
template <class T>
constexpr std::size_t data_size() {
  struct Probe {
    [[no_unique_address]] T value;
    char next;
  };
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Winvalid-offsetof"
  return offsetof(Probe, next);
#pragma GCC diagnostic pop
}

template <class T, class How>
inline constexpr PartType part_type{
    data_size<T>(), [](Writer& out, const void* part) { How::save(out, *static_cast<const T*>(part)); },
    [](Reader& in, void* storage) { ::new (storage) T(How::load(in)); }, &detail::destroy<T>};

template <class T>
void Parts::add(const T& part) {
  if constexpr (Number<std::remove_all_extents_t<T>>) {
    return;
  } else if constexpr (HasForm<T>) {
    if (!std::is_empty_v<T>) layout_.add(std::addressof(part), part_type<T, Form<T>>);
  } else if constexpr (is_any_array<T>) {
    for (const auto& element : part) add(element);
  } else if constexpr (OneOf<T, std::pair>) {
    add(part.first);
    add(part.second);
  } else if constexpr (OneOf<T, std::stack, std::queue, std::priority_queue>) {
    Adaptor<T>::add(*this, part);
  } else if constexpr (OneOf<T, detail::Call>) {
    add(part.function);
    add(part.arguments);
  } else if constexpr (std::is_same_v<T, Down>) {
    add(part.error);
  } else {
    if (std::is_polymorphic_v<T>) layout_.add_vtable_pointer(std::addressof(part));
    if (describer<T> != nullptr) return describer<T>(part, *this);
    if constexpr (requires { part.recant_parts(*this); }) {
      part.recant_parts(*this);
    } else if constexpr (!std::is_trivially_copyable_v<T> || std::is_pointer_v<T>) {
      refuse(typeid(T));
    }
  }
}

/// Each value gets a fresh archive, since cereal remembers the pointers and versions that one has seen.
template <class T>
struct OwnFunctions {
  static void save(Writer& out, const T& value) {
    std::ostringstream bytes;
    Writer{bytes}(value);
    out(std::move(bytes).str());
  }
  static T load(Reader& in) {
    std::istringstream bytes(load_value<std::string>(in));
    T value{};
    Reader{bytes}(value);
    return value;
  }
};

template <class T>
void Parts::add_with_own_functions(const T& part) {
  layout_.add(std::addressof(part), part_type<T, OwnFunctions<T>>);
}

template <class T>
const Layout& layout_of() {
  static const Layout& layout =
      *new Layout(typeid(T), sizeof(T), alignof(T),
                  [](Parts& parts, const void* object) { parts.add(*static_cast<const T*>(object)); });
  return layout;
}

template <class T>
void save_value(Writer& out, const T& value) {
  if constexpr (Number<T>) {
    out.saveBinary(&value, sizeof value);
  } else if constexpr (HasForm<T>) {
    Form<T>::save(out, value);
  } else {
    layout_of<T>().save(out, std::addressof(value));
  }
}

template <class T>
T load_value(Reader& in) {
  if constexpr (Number<T>) {
    T value{};
    in.loadBinary(&value, sizeof value);
    return value;
  } else if constexpr (HasForm<T>) {
    return Form<T>::load(in);
  } else {
    struct Staged {
      explicit Staged(Reader& from) { layout_of<T>().stage(from, storage); }
      ~Staged() { layout_of<T>().unstage(storage); }
      alignas(T) std::byte storage[sizeof(T)];
    } staged(in);
    return T(std::move_if_noexcept(*std::launder(reinterpret_cast<T*>(staged.storage))));
  }
}

}  // namespace recant::mpi
