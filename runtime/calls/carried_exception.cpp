#include "calls/carried_exception.hpp"

#include <cxxabi.h>

#include <cstring>
#include <filesystem>
#include <ios>
#include <mutex>
#include <recant/rt/prelude.hpp>
#include <typeindex>
#include <unordered_map>

#include "actor/actor.hpp"
#include "actor/ending.hpp"
#include "base/base.hpp"

namespace recant::runtime {
namespace {

using std::filesystem::filesystem_error;

struct Registry {
  std::mutex mutex;
  std::unordered_map<const std::type_info*, rt::ThrownType> by_address;
  std::unordered_map<std::type_index, const rt::ThrownType*> by_name;  ///< For a library with hidden symbols.
};

Registry& registry() {
  static Registry& types = *new Registry;  // Used until the process ends.
  return types;
}

const rt::ThrownType* find_type(const std::type_info* info) {
  if (info == nullptr) return nullptr;
  // Streams throw a type that is private to libstdc++. Its first base is all that a program can name.
  if (std::strcmp(info->name(), "St13__ios_failure") == 0) info = &typeid(std::ios_base::failure);
  const ProcessCode process;
  Registry& types = registry();
  const std::scoped_lock lock(types.mutex);
  if (const auto found = types.by_address.find(info); found != types.by_address.end()) return &found->second;
  const auto found = types.by_name.find(*info);
  return found != types.by_name.end() ? found->second : nullptr;
}

const rt::ThrownType* type_of_current() { return find_type(abi::__cxa_current_exception_type()); }

/// An exception_ptr is the address of the thrown object.
void* current_object() {
  const std::exception_ptr pointer = std::current_exception();
  void* object = nullptr;
  std::memcpy(&object, static_cast<const void*>(&pointer), sizeof object);
  return object;
}

/// What `catch (Base&)` would bind to, without the cost of a throw.
template <class Base>
Base* as(const rt::ThrownType& type, void* object) {
  return typeid(Base).__do_catch(type.info, &object, 1) ? static_cast<Base*>(object) : nullptr;
}

/// Calls `handle` inside a handler for the cause of an exception, if it has one.
template <class Handle>
void with_cause(const rt::ThrownType& type, void* object, Handle handle) {
  if (type.nested == nullptr || !type.nested(object)->nested_ptr()) return;
  try {
    type.nested(object)->rethrow_nested();
  } catch (...) {
    handle();
  }
}

/// Copies of a filesystem_error share their paths and text.
void unshare(filesystem_error& error) {
  std::string text = error.std::system_error::what();
  text.resize(text.size() - std::min(text.size(), error.code().message().size() + std::strlen(": ")));
  if (!error.path2().empty()) {
    error = filesystem_error(text, error.path1(), error.path2(), error.code());
  } else if (!error.path1().empty()) {
    error = filesystem_error(text, error.path1(), error.code());
  } else {
    error = filesystem_error(text, error.code());
  }
}

const std::nested_exception no_cause;

/// The copy has no cause yet.
void* copy_of(const rt::ThrownType& type, const void* object) {
  void* const copy = abi::__cxa_allocate_exception(type.size);
  std::memset(copy, 0, type.size);  // Padding must not look like a pointer.
  try {
    type.copy(copy, object);
  } catch (...) {
    abi::__cxa_free_exception(copy);
    throw;
  }
  if (type.nested != nullptr) *type.nested(copy) = no_cause;
  if (auto* const error = as<filesystem_error>(type, copy)) unshare(*error);
  return copy;
}

bool points_into_actor(const void* object, std::size_t size) {
  for (std::size_t offset = 0; offset + sizeof(void*) <= size; offset += sizeof(void*)) {
    void* word = nullptr;
    std::memcpy(&word, static_cast<const std::byte*>(object) + offset, sizeof word);
    if (rt::is_actor_state(word)) return true;
  }
  return false;
}

}  // namespace

bool CarriedException::is_known() { return type_of_current() != nullptr; }

std::string CarriedException::obstacle() {
  const rt::ThrownType* const type = type_of_current();
  const std::type_info* const info = abi::__cxa_current_exception_type();
  const auto name = [&] {
    return "an exception of type " + (info != nullptr ? type_name(*info) : "unknown to C++");
  };
  if (type == nullptr) {
    return name() + " cannot be copied, or its definition was not seen by the rewriter";
  }
  bool shares = type->aliasing == rt::Aliasing::indirect;
  if (type->aliasing == rt::Aliasing::direct) {
    const ProcessCode process;
    const std::unique_ptr<void, Free> copy(copy_of(*type, current_object()), {type});
    shares = points_into_actor(copy.get(), type->size);
  }
  if (shares) return name() + " refers to the actor's memory through '" + type->shared_field + "'";
  std::string of_cause;
  with_cause(*type, current_object(), [&] { of_cause = obstacle(); });
  return of_cause;
}

std::exception_ptr CarriedException::copy_current() {
  const rt::ThrownType* const type = type_of_current();
  if (type == nullptr) return std::current_exception();
  std::unique_ptr<void, Free> copy(copy_of(*type, current_object()), {type});
  with_cause(*type, current_object(), [&] {
    try {
      std::rethrow_exception(copy_current());
    } catch (...) {
      *type->nested(copy.get()) = std::nested_exception();
    }
  });
  try {
    abi::__cxa_throw(copy.release(), const_cast<std::type_info*>(type->info), type->destroy);
  } catch (...) {
    return std::current_exception();
  }
}

CarriedException::CarriedException() : object_(nullptr, {type_of_current()}) {
  const rt::ThrownType& type = *object_.get_deleter().type;
  object_.reset(copy_of(type, current_object()));
  with_cause(type, current_object(), [&] {
    if (is_known()) nested_ = std::make_unique<CarriedException>();
  });
}

CarriedException::CarriedException(const std::type_info& type, void* object)
    : object_(object, {find_type(&type)}) {
  RECANT_ASSERT(object_.get_deleter().type != nullptr);
}

std::unique_ptr<HeldException> CarriedException::hold_current() {
  const std::string problem = obstacle();
  const ProcessCode process;
  if (problem.empty()) return std::make_unique<CarriedException>();
  try {
    throw std::logic_error("recant: " + problem + ", so it cannot be an answer (" + describe_exception() +
                           ")");
  } catch (const std::logic_error&) {
    return std::make_unique<CarriedException>();
  }
}

void CarriedException::Free::operator()(void* object) const {
  type->destroy(object);
  abi::__cxa_free_exception(object);
}

void* CarriedException::copy_in() const {
  const rt::ThrownType& type = *object_.get_deleter().type;
  void* const copy = copy_of(type, object_.get());
  if (nested_) {
    try {
      nested_->raise_copy();
    } catch (...) {
      *type.nested(copy) = std::nested_exception();
    }
  }
  return copy;
}

void CarriedException::raise_copy() const { Unthrown{copy_in(), object_.get_deleter().type}.raise(); }

CarriedException::Unthrown CarriedException::bring_in() && {
  const Unthrown copy{copy_in(), object_.get_deleter().type};
  const ProcessCode process;
  object_.reset();
  nested_.reset();
  return copy;
}

std::string CarriedException::describe() const {
  const rt::ThrownType& type = *object_.get_deleter().type;
  const auto* const exception = as<std::exception>(type, object_.get());
  return type_name(*type.info) + (exception != nullptr ? std::string(": ") + exception->what() : "");
}

}  // namespace recant::runtime

bool recant::rt::register_thrown(const ThrownType& type) noexcept {
  const runtime::ProcessCode process;
  runtime::Registry& types = runtime::registry();
  const std::scoped_lock lock(types.mutex);
  types.by_name.emplace(*type.info, &types.by_address.emplace(type.info, type).first->second);
  return true;
}
