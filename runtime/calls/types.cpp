#include <dlfcn.h>

#include <map>
#include <mutex>
#include <recant/detail/type.hpp>
#include <string_view>

#include "actor/actor.hpp"

namespace recant::detail {
namespace {

const void* module_of(const Type& type) {
  Dl_info info{};
  dladdr(type.info, &info);
  return info.dli_fbase;
}

/// Equal names are not enough: Clang gives them to types of different files that have internal linkage.
/// Within one module the linker has merged all that is the same.
bool is_same_type(const Type& a, const Type& b) {
  if (a.info == b.info) return true;
  const bool internal = std::string_view(a.info->name()).find("_GLOBAL__N") != std::string_view::npos;
  return *a.info == *b.info && !internal && a.size == b.size && module_of(a) != module_of(b);
}

}  // namespace

Type& intern(const Type& type) {
  const runtime::ProcessCode process;
  // The caller initialises a static, but the record is not the program's. The pointer check must not search
  // it, since its padding holds whatever was on the stack.
  const runtime::ThreadCodeScope own(runtime::ThreadCode::runtime);
  static std::mutex mutex;
  static auto& types = *new std::multimap<std::string_view, Type>;  // Used until the process ends.

  const std::scoped_lock lock(mutex);
  for (auto [known, end] = types.equal_range(type.info->name()); known != end; ++known) {
    if (is_same_type(known->second, type)) return known->second;
  }
  return types.emplace(type.info->name(), type)->second;
}

}  // namespace recant::detail
