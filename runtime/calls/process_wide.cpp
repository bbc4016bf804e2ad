#include "calls/process_wide.hpp"

#include <dlfcn.h>

#include <map>
#include <mutex>
#include <string>

#include "actor/running.hpp"

namespace recant::runtime {

namespace {

/// If `code` lies in a plugin, `dlclose` leaves that plugin in place from now on.
void keep_loaded(void* code) {
  Dl_info plugin{};
  Dl_info program{};
  if (dladdr(code, &plugin) == 0 || dladdr(reinterpret_cast<void*>(&keep_loaded), &program) == 0) return;
  // Naming `dlopen` would make the linker warn about every static program.
  const auto reopen = reinterpret_cast<decltype(&dlopen)>(dlsym(RTLD_DEFAULT, "dlopen"));
  if (plugin.dli_fbase != program.dli_fbase && reopen != nullptr)
    reopen(plugin.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

}  // namespace

void* find_or_make(const char* name, void* (*make)()) {
  const ProcessCode runtime;
  keep_loaded(reinterpret_cast<void*>(make));
  static auto& mutex = *new std::recursive_mutex;
  static auto& objects = *new std::map<std::string, void*>;
  const std::scoped_lock lock(mutex);
  void*& object = objects[name];
  if (object == nullptr) object = make();
  return object;
}

}  // namespace recant::runtime
