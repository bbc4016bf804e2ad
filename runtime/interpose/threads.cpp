// A rollback can neither stop a thread nor bring one back. So actor code settles before it starts, joins or
// detaches one, and the actor's next checkpoint waits for it (`ActorThreads`). A thread that starts on a line
// which the user allows, or of which the rewriter knows nothing, is the process's.
#include "interpose/threads.hpp"

#include <link.h>
#include <pthread.h>

#include <memory>
#include <recant/rt/prelude.hpp>
#include <vector>

#include "base/toolchain.hpp"
#include "effects/effects.hpp"
#include "image/process_search.hpp"
#include "interpose/interpose.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;

namespace {

using Body = void* (*)(void*);

constinit Next<int(pthread_t*, const pthread_attr_t*, Body, void*)> next_create("pthread_create");
constinit Next<int(pthread_t, void**)> next_join("pthread_join");
constinit Next<int(pthread_t)> next_detach("pthread_detach");

constinit thread_local ActorThreads* own_threads = nullptr;
constinit thread_local std::array<image::Bytes, 2> own_roots;

struct Launch {
  Launch(std::shared_ptr<ActorThreads> group, Body function, void* its_argument)
      : threads(std::move(group)), body(function), argument(its_argument) {
    threads->began();
  }
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch() {
    own_threads = nullptr;
    threads->ended();
  }

  std::shared_ptr<ActorThreads> threads;
  Body body;
  void* argument;
};

void* run_for_actor(void* argument) {
  const std::unique_ptr<Launch> launch(static_cast<Launch*>(argument));
  own_threads = launch->threads.get();
  const ThreadCodeScope code(ThreadCode::started_by_actor);
  return launch->body(launch->argument);
}

void settle_if_in_actor(const char* what) {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code()) settle(*actor, actor->library_call, what);
}

}  // namespace

ActorThreads* threads_of_this_one() noexcept { return own_threads; }

bool allocates_for_actor() noexcept {
  return rt::in_actor_code() || thread_code() == ThreadCode::started_by_actor;
}

bool is_own_memory(const void* address) noexcept {
  // Only the actor's own memory is chunk memory to its threads, and they cannot look at its heap unlocked.
  const Actor* const actor = running_actor();
  return image::is_chunk_memory(address) || (actor != nullptr && actor->fiber.stack().contains(address));
}

void add_thread_roots() {
  constexpr std::size_t descriptor_bytes = 2048;  // The part that holds the values of pthread_setspecific.
  own_roots[0] = {reinterpret_cast<const std::byte*>(pthread_self()), descriptor_bytes};
  const auto find_thread_locals = [](dl_phdr_info* module, std::size_t /*size*/, void* /*context*/) {
    if (library_named(module->dlpi_name) != Library::c) return 0;
    for (const ElfW(Phdr) & header : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
      if (header.p_type == PT_TLS)
        own_roots[1] = {static_cast<const std::byte*>(module->dlpi_tls_data), header.p_memsz};
    }
    return 1;
  };
  dl_iterate_phdr(find_thread_locals, nullptr);
  std::ranges::for_each(own_roots, &image::add_extra_root);
}

void remove_thread_roots() { std::ranges::for_each(own_roots, &image::remove_extra_root); }

extern "C" {

int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, Body body, void* argument) noexcept {
  Actor* const actor = rt::in_actor_code() ? running_actor() : nullptr;
  const bool is_actors = actor != nullptr && actor->library_call.file != nullptr;
  if (is_actors) settle(*actor, actor->library_call, "starting a thread");
  const ProcessCode process;
  if (actor != nullptr) actor->has_lent_stack = true;
  if (actor != nullptr && !is_actors) ActorRecovery::of(*actor).memory().expose();
  if (!is_actors) return (*next_create)(thread, attributes, body, argument);
  std::unique_ptr<Launch> launch;
  or_exit([&] {
    launch =
        std::make_unique<Launch>(ActorRecovery::of(*actor).memory().share_with_threads(), body, argument);
  });
  const int error = (*next_create)(thread, attributes, &run_for_actor, launch.get());
  if (error == 0) static_cast<void>(launch.release());
  return error;
}

int pthread_join(pthread_t thread, void** result) {
  settle_if_in_actor("joining a thread");
  return (*next_join)(thread, result);
}

int pthread_detach(pthread_t thread) noexcept {
  settle_if_in_actor("detaching a thread");
  return (*next_detach)(thread);
}

}  // extern "C"
}  // namespace recant::interpose
