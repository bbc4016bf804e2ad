// How a type is described, saved and loaded. A class is its fields, by name.
#pragma once

#include <memory>
#include <recant/durable/json.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <typeinfo>
#include <utility>
#include <vector>

#ifndef RECANT_INSTRUMENTED
#include <recant/durable/aggregates.hpp>
#endif

namespace recant::durable {

/// The kind of each part of a type, by its path: "value.notes[]" is a "string".
class [[gnu::visibility("default")]] Schema {
 public:
  /// `root` is the kind of the empty path.
  explicit Schema(std::string_view root) { note(root); }

  /// Lengthens the present path, and returns what `leave` needs.
  std::size_t enter(std::string_view step);
  void leave(std::size_t length);
  void note(std::string_view kind);
  /// Notes a class. Returns false if the path leads through that class already; `leave` ends it.
  bool begin_class(const std::type_info& type);

  [[nodiscard]] const std::vector<std::pair<std::string, std::string>>& kinds() const { return kinds_; }

 private:
  std::string path_;
  std::vector<std::pair<std::string, std::string>> kinds_;
  std::vector<std::pair<const std::type_info*, std::size_t>>
      classes_;  ///< With the length of each one's path.
};

/// Throws `StoreError`.
[[noreturn, gnu::visibility("default")]] void refuse_type(const std::type_info& type);

/// The rewriter refuses such a type, in better words than an assertion has.
template <class T>
[[noreturn]] void cannot_store() {
#ifndef RECANT_INSTRUMENTED
  static_assert(
      !std::is_same_v<T, T>,
      "a plain build cannot store this type. Of classes it takes only aggregates with up to 32 fields, "
      "and no base, array or bit-field; build with the rewriter, which takes more or says why not");
#endif
  refuse_type(typeid(T));
}

/// What an element is before it is loaded.
template <class T>
T make() {
  if constexpr (std::is_default_constructible_v<T>) {
    return T();
  } else {
    cannot_store<T>();
  }
}

/// Has `describe(Schema&, T& sample)`, `save(Writer&, const T&)` and `load(const Json&, T&)`. The last is
/// given a value with its defaults.
template <class T>
struct Form;

template <class T>
void describe_part(Schema& schema, std::string_view step, T& sample) {
  const std::size_t length = schema.enter(step);
  Form<T>::describe(schema, sample);
  schema.leave(length);
}

template <class T>
void describe_new(Schema& schema, std::string_view step) {
  const std::unique_ptr<T> sample(new T(make<T>()));
  describe_part(schema, step, *sample);
}

/// Is shown the fields of one object, and describes, saves or loads each. The rewriter emits the calls.
class Fields {
 public:
  explicit Fields(Schema& schema) : schema_(&schema) {}
  explicit Fields(Writer& out) : out_(&out) {}
  explicit Fields(const Json& in) : in_(&in) {}

  template <class T>
  void add(std::string_view name, T& field) {
    if (out_ != nullptr) {
      out_->member(name);
      Form<T>::save(*out_, field);
    } else if (schema_ != nullptr) {
      describe_part(*schema_, std::string(1, '.').append(name), field);
    } else if (const Json* const stored = in_->member(name)) {
      Form<T>::load(*stored, field);
    }
  }

  /// For a bit-field or a packed field, to which no reference can bind. `assign` returns its new value.
  template <class T, class Assign>
  void add_narrow(std::string_view name, T value, Assign assign) {
    add(name, value);
    const Json* const stored = in_ != nullptr ? in_->member(name) : nullptr;
    if (stored == nullptr) return;
    const T assigned = assign(value);
    if constexpr (!std::is_floating_point_v<T>) {
      if (assigned != value) stored->refuse("a number that fits the bit-field");
    }
  }

  /// Adds the fields of a class: the whole object, or one of its bases.
  template <class T>
  void add_all(T& object);

 private:
  Schema* schema_ = nullptr;
  Writer* out_ = nullptr;
  const Json* in_ = nullptr;
};

/// Set before `main` for a class that is described from outside. One that has no name there, or has private
/// parts, is given a member `recant_fields` instead.
template <class T>
inline void (*describer)(T& object, Fields& fields) = nullptr;

template <class T>
bool describe(void (*add_fields)(T& object, Fields& fields)) noexcept {
  describer<T> = add_fields;
  return true;
}

template <class T>
void Fields::add_all([[maybe_unused]] T& object) {
  if constexpr (!std::is_empty_v<T>) {
#ifdef RECANT_INSTRUMENTED
    if (describer<T> != nullptr) return describer<T>(object, *this);
    if constexpr (requires { object.recant_fields(*this); }) {
      object.recant_fields(*this);
#else
    if constexpr (is_simple_aggregate<T>()) {
      for_each_field(object, [this](std::string_view name, auto& field) { add(name, field); });
#endif
    } else {
      cannot_store<T>();
    }
  }
}

template <class T>
struct Form {
  static void describe(Schema& schema, T& sample) {
    if (schema.begin_class(typeid(T))) Fields(schema).add_all(sample);
  }
  static void save(Writer& out, const T& object) {
    out.open('{');
    Fields(out).add_all(const_cast<T&>(object));
    out.close('}');
  }
  static void load(const Json& in, T& object) {
    if (in.source.front() != '{') in.refuse("an object");
    Fields(in).add_all(object);
  }
};

}  // namespace recant::durable
