// Usage: plugin_host PLUGIN...
// Loads each plugin in the middle of a run, and talks to the actor in the last.
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <recant/actor.hpp>

using Body = void (*)();

Body load(char** paths) {
  void* plugin = nullptr;
  for (; *paths != nullptr; ++paths) {
    plugin = dlopen(*paths, RTLD_NOW);
    if (plugin == nullptr) {
      std::fprintf(stderr, "%s\n", dlerror());
      std::abort();
    }
  }
  return reinterpret_cast<Body>(dlsym(plugin, "store"));
}

std::size_t add_item(recant::Pid store) {
  recant::send(store, recant::self());
  return recant::receive<std::size_t>();
}

char** plugin_paths = nullptr;

int main(int /*argc*/, char** argv) {
  plugin_paths = argv + 1;
  return recant::run([] {
    const recant::Pid store = recant::spawn(recant::outside([] { return load(plugin_paths); }));
    add_item(store);
#ifdef RECANT_INSTRUMENTED
    const recant::Checkpoint checkpoint = recant::check();
    if (checkpoint.attempt() == 0) recant::rollback(checkpoint, add_item(store));
    recant::commit(checkpoint);
#endif
    std::printf("items %zu\n", add_item(store));
  });
}
