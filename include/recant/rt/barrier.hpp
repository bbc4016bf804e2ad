// Write barriers. A large heap is write-protected while it has images, and a store that faults costs
// microseconds. A store through these forms costs nanoseconds: the runtime saves the old bytes, and writes
// the new ones through a second mapping. They are only ever an optimisation, since any other store still
// faults.
//
// Like the prelude, this includes no standard header.
#pragma once

extern "C" {
/// The second byte is set while this thread runs the code of an actor that has protected pages.
[[gnu::visibility("default"), gnu::tls_model("initial-exec")]] extern __thread unsigned char recant_traps[2];
}

#pragma GCC visibility push(default)
namespace recant::rt {

using Size = decltype(sizeof 0);

/// Whether a plain store to `address` would fault.
bool is_protected(const void* address) noexcept;
/// As `memmove`. Returns false, having done nothing, if the caller had better store by itself.
bool store_protected(void* to, const void* from, Size size) noexcept;

[[gnu::always_inline]] inline bool barriers_are_on() noexcept {
#if defined(__x86_64__)
  long offset = 0;  // As in `hook`.
  bool is_set = false;
  asm("{movq recant_traps@gottpoff(%%rip), %0|mov %0, QWORD PTR recant_traps@gottpoff[rip]}" : "=r"(offset));
  asm volatile("{cmpb $0, %%fs:1(%1)|cmp BYTE PTR fs:[%1+1], 0}" : "=@ccne"(is_set) : "r"(offset));
  return __builtin_expect(is_set, false);
#else
  return false;
#endif
}

[[gnu::always_inline]] constexpr bool may_be_protected(const void* address) noexcept {
  // An object that the compiler knows is a variable, or new. It must stay free to keep that in registers.
  return !__builtin_is_constant_evaluated() && __builtin_object_size(address, 0) == ~Size{0} &&
         barriers_are_on();
}

template <class T>
[[gnu::cold, gnu::noinline]] bool store_scalar(T& place, T value) noexcept {
  return store_protected(&place, &value, sizeof value);  // NOLINT(bugprone-sizeof-expression): any scalar
}

// NOLINTBEGIN(bugprone-macro-parentheses, misc-unconventional-assign-operator): these stand for built-in
// operators
#define RECANT_UPDATE(op)                                                     \
  template <class Operand>                                                    \
  [[gnu::always_inline]] constexpr T& operator op(Operand operand) noexcept { \
    T value = place_;                                                         \
    value op operand;                                                         \
    return *this = value;                                                     \
  }

/// Stands for a number, an enum or a pointer on the left of an assignment, `++` or `--`.
template <class T>
class StoredScalar {
 public:
  [[gnu::always_inline]] explicit constexpr StoredScalar(T& place) noexcept : place_(place) {}

  [[gnu::always_inline]] constexpr T& operator=(T value) noexcept {
    if (!may_be_protected(&place_) || !store_scalar(place_, value)) place_ = value;
    return place_;
  }

  RECANT_UPDATE(+=)
  RECANT_UPDATE(-=)
  RECANT_UPDATE(*=)
  RECANT_UPDATE(/=)
  RECANT_UPDATE(%=)
  RECANT_UPDATE(&=)
  RECANT_UPDATE(|=)
  RECANT_UPDATE(^=)
  RECANT_UPDATE(<<=)
  RECANT_UPDATE(>>=)

  [[gnu::always_inline]] constexpr T& operator++() noexcept { return *this += 1; }
  [[gnu::always_inline]] constexpr T& operator--() noexcept { return *this -= 1; }
  [[gnu::always_inline]] constexpr T operator++(int) noexcept {
    const T before = place_;
    *this += 1;
    return before;
  }
  [[gnu::always_inline]] constexpr T operator--(int) noexcept {
    const T before = place_;
    *this -= 1;
    return before;
  }

 private:
  T& place_;
};
#undef RECANT_UPDATE

/// Stands for an object whose assignment only copies bytes.
template <class T>
class StoredBytes {
 public:
  [[gnu::always_inline]] explicit constexpr StoredBytes(T& place) noexcept : place_(place) {}

  [[gnu::always_inline]] constexpr T& operator=(const T& value) noexcept {
    if (!may_be_protected(__builtin_addressof(place_)) || !store(place_, value)) place_ = value;
    return place_;
  }

 private:
  /// A base class may share its padding with other fields. So the compiler's own assignment says what
  /// changes, on a copy of which it knows nothing.
  [[gnu::cold, gnu::noinline]] static bool store(T& place, T value) noexcept {
    if (!is_protected(__builtin_addressof(place))) return false;
    alignas(T) unsigned char bytes[sizeof(T)];
    __builtin_memcpy(bytes, static_cast<const void*>(__builtin_addressof(place)), sizeof(T));
    void* copy = bytes;
    asm("" : "+r"(copy) : : "memory");
    *static_cast<T*>(copy) = value;
    return store_protected(__builtin_addressof(place), copy, sizeof(T));
  }

  T& place_;
};

// `text` is a `std::string`. These too return false if they have done nothing.
/// Keeps the first `kept` characters, and puts `count` others after them.
bool change_protected_text(void* text, Size kept, const char* characters, Size count);
bool move_into_protected_text(void* text, void* source) noexcept;

/// Stands for a `std::string` that is assigned or appended to.
template <class Text>
class StoredText {
 public:
  [[gnu::always_inline]] explicit constexpr StoredText(Text& text) noexcept : text_(text) {}

  constexpr Text& operator=(Text&& source) noexcept {
    return may_be_protected(&text_) && move_into_protected_text(&text_, &source)
               ? text_
               : text_ = static_cast<Text&&>(source);
  }
  constexpr Text& operator=(const Text& source) {
    return may_be_protected(&text_) && change(text_, 0, source) ? text_ : text_ = source;
  }
  constexpr Text& operator=(const char* source) {
    return may_be_protected(&text_) && change(text_, 0, source) ? text_ : text_ = source;
  }
  constexpr Text& operator+=(const Text& more) {
    return may_be_protected(&text_) && change(text_, text_.size(), more) ? text_ : text_ += more;
  }
  constexpr Text& operator+=(const char* more) {
    return may_be_protected(&text_) && change(text_, text_.size(), more) ? text_ : text_ += more;
  }
  [[gnu::always_inline]] constexpr Text& operator+=(char more) {
    return may_be_protected(&text_) && change(text_, text_.size(), more) ? text_ : text_ += more;
  }
  constexpr Text& append(const Text& more) { return *this += more; }
  constexpr Text& append(const char* more) { return *this += more; }
  [[gnu::always_inline]] constexpr void push_back(char more) { *this += more; }

 private:
  [[gnu::cold, gnu::noinline]] static bool change(Text& text, Size kept, const Text& operand) {
    return change_protected_text(&text, kept, operand.data(), operand.size());
  }
  [[gnu::cold, gnu::noinline]] static bool change(Text& text, Size kept, const char* operand) {
    return change_protected_text(&text, kept, operand, __builtin_strlen(operand));
  }
  [[gnu::cold, gnu::noinline]] static bool change(Text& text, Size kept, char operand) {
    return change_protected_text(&text, kept, &operand, 1);
  }

  Text& text_;
};
// NOLINTEND(bugprone-macro-parentheses, misc-unconventional-assign-operator)

template <class T>
[[gnu::always_inline]] constexpr StoredScalar<T> stored(T& place) noexcept {
  return StoredScalar<T>(place);
}

template <class T>
[[gnu::always_inline]] constexpr StoredBytes<T> stored_bytes(T& place) noexcept {
  return StoredBytes<T>(place);
}

template <class Text>
[[gnu::always_inline]] constexpr StoredText<Text> stored_text(Text& text) noexcept {
  return StoredText<Text>(text);
}

template <class T>
inline constexpr bool is_link_or_count = __is_same(T, Size);
template <class T>
inline constexpr bool is_link_or_count<T*> = true;

/// For the templates of the standard containers, where the type is not known.
template <class T>
[[gnu::always_inline]] constexpr T&& stored_in_container(T&& place) noexcept {
  return static_cast<T&&>(place);
}

template <class T>
  requires is_link_or_count<T>
[[gnu::always_inline]] constexpr StoredScalar<T> stored_in_container(T& place) noexcept {
  return StoredScalar<T>(place);
}

}  // namespace recant::rt
#pragma GCC visibility pop
