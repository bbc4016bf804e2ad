// Tells an actor's `Mappings` what it maps. And a rollback may bring back a pointer to what it has unmapped,
// so that waits until the actor is final, as the freeing of a process block does.
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/toolchain.hpp"
#include "interpose/early.hpp"
#include "interpose/interpose.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;
using image::Mappings;

namespace {

constinit Next<void*(void*, std::size_t, int, int, int, off_t)> next_mmap("mmap");
constinit Next<int(void*, std::size_t)> next_munmap("munmap");

image::Bytes range_at(const void* address, std::size_t size) {
  return {static_cast<const std::byte*>(address), size};
}

class DeferredUnmap final : public UndoRecord {
 public:
  DeferredUnmap(Mappings& mappings, void* address, std::size_t size)
      : mappings_(mappings), address_(address), size_(size) {}

  void confirm() override {
    mappings_.remove(range_at(address_, size_));
    (*next_munmap)(address_, size_);
  }

 private:
  Mappings& mappings_;
  void* address_;
  std::size_t size_;
};

Mappings& mappings_of(Actor& actor) {
  actor.recovery();
  return ActorRecovery::of(actor).memory().mappings();
}

/// A sanitizer maps memory for its reports.
bool is_the_programs(const void* caller) { return library_at(caller) == Library::other; }

}  // namespace

extern "C" {

RECANT_UNCHECKED void* mmap(void* wish, std::size_t size, int protection, int flags, int file,
                            off_t offset) noexcept {
  RECANT_UNTIL_READY(__interceptor_mmap(wish, size, protection, flags, file, offset));
  void* const address = (*next_mmap)(wish, size, protection, flags, file, offset);
  if (address == MAP_FAILED || !is_the_programs(__builtin_return_address(0))) return address;
  if (const ProcessCode process; process.caller() != nullptr) {
    // Memory that cannot even be read is reserved, to be written later. Generated code is no state.
    const bool is_writable =
        (protection & (PROT_READ | PROT_WRITE)) != PROT_READ && (protection & PROT_EXEC) == 0;
    or_exit([&] { mappings_of(*process.caller()).add(range_at(address, size), is_writable); });
  }
  return address;
}

[[gnu::alias("mmap")]] void* mmap64(void* wish, std::size_t size, int protection, int flags, int file,
                                    off64_t offset) noexcept;

RECANT_UNCHECKED int munmap(void* address, std::size_t size) noexcept {
  RECANT_UNTIL_READY(static_cast<int>(syscall(SYS_munmap, address, size)));  // ASan has no interceptor.
  const ProcessCode process;
  Actor* const actor = process.caller();
  if (actor == nullptr || !is_the_programs(__builtin_return_address(0))) return (*next_munmap)(address, size);
  if (actor->is_final() || mappings_of(*actor).is_unsaved(address)) {
    mappings_of(*actor).remove(range_at(address, size));
    return (*next_munmap)(address, size);
  }
  or_exit(
      [&] { actor->recovery().record(std::make_unique<DeferredUnmap>(mappings_of(*actor), address, size)); });
  return 0;
}

}  // extern "C"
}  // namespace recant::interpose
