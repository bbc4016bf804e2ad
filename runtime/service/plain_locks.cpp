#include "service/plain_locks.hpp"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "actor/actor.hpp"

namespace recant::runtime {
namespace {

enum class Use : std::uint8_t { takes_if_zero, takes_unless_zero, releases };

struct LockCall {
  std::string_view name;
  Use use = Use::takes_if_zero;
};

constexpr auto lock_calls = std::to_array<LockCall>({{"pthread_mutex_lock"},
                                                     {"pthread_mutex_trylock"},
                                                     {"pthread_mutex_timedlock"},
                                                     {"pthread_mutex_clocklock"},
                                                     {"pthread_mutex_unlock", Use::releases},
                                                     {"pthread_rwlock_rdlock"},
                                                     {"pthread_rwlock_tryrdlock"},
                                                     {"pthread_rwlock_timedrdlock"},
                                                     {"pthread_rwlock_clockrdlock"},
                                                     {"pthread_rwlock_wrlock"},
                                                     {"pthread_rwlock_trywrlock"},
                                                     {"pthread_rwlock_timedwrlock"},
                                                     {"pthread_rwlock_clockwrlock"},
                                                     {"pthread_rwlock_unlock", Use::releases},
                                                     {"__cxa_guard_acquire", Use::takes_unless_zero},
                                                     {"__cxa_guard_release", Use::releases},
                                                     {"__cxa_guard_abort", Use::releases}});

/// Their arguments are all integers or pointers, so one signature forwards them all.
using LockFunction = int(void* lock, void* second, void* third);
constinit std::array<LockFunction*, lock_calls.size()> originals{};

template <std::size_t Index>
int count_lock(void* lock, void* second, void* third) {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code()) return originals[Index](lock, second, third);
  constexpr Use use = lock_calls[Index].use;
  unsigned& count = actor->state.locks_taken;
  __atomic_load_n(static_cast<volatile char*>(lock), __ATOMIC_RELAXED);  // A null lock faults uncounted.
  if (use != Use::releases) ++count;
  const int result = originals[Index](lock, second, third);
  if (count > 0 && (use == Use::releases || (result == 0) != (use == Use::takes_if_zero))) --count;
  return result;
}

template <std::size_t... Index>
constexpr std::array<LockFunction*, sizeof...(Index)> make_counters(std::index_sequence<Index...> /*all*/) {
  return {&count_lock<Index>...};
}
constexpr auto counters = make_counters(std::make_index_sequence<lock_calls.size()>());

class LoadedObject {
 public:
  explicit LoadedObject(const dl_phdr_info& info) : base_(info.dlpi_addr) {
    for (const ElfW(Phdr) & header : std::span(info.dlpi_phdr, info.dlpi_phnum)) {
      if (header.p_type == PT_DYNAMIC) dynamic_ = at<const ElfW(Dyn)>(header.p_vaddr);
      if (header.p_type == PT_GNU_RELRO)
        sealed_ = {page_of(base_ + header.p_vaddr), page_of(base_ + header.p_vaddr + header.p_memsz)};
    }
  }

  /// Returns false, with `errno`, if the kernel refuses.
  [[nodiscard]] bool redirect_lock_calls() const {
    for (const auto& [table, size] : {std::pair{DT_RELA, DT_RELASZ}, std::pair{DT_JMPREL, DT_PLTRELSZ}}) {
      for (const auto& import :
           std::span(at<const ElfW(Rela)>(entry(table)), entry(size) / sizeof(ElfW(Rela)))) {
        const auto type = ELF64_R_TYPE(import.r_info);
        if (type != R_X86_64_JUMP_SLOT && type != R_X86_64_GLOB_DAT) continue;
        const ElfW(Sym)& symbol = at<const ElfW(Sym)>(entry(DT_SYMTAB))[ELF64_R_SYM(import.r_info)];
        const std::string_view name = at<const char>(entry(DT_STRTAB)) + symbol.st_name;
        const std::size_t index = std::ranges::find(lock_calls, name, &LockCall::name) - lock_calls.begin();
        if (index < lock_calls.size() && originals[index] != nullptr &&
            !set(import.r_offset, counters[index]))
          return false;
      }
    }
    return true;
  }

 private:
  static std::uintptr_t page_of(std::uintptr_t address) { return address - address % getpagesize(); }

  /// The loader has added the base to some addresses, and not to others.
  template <class T>
  [[nodiscard]] T* at(std::uintptr_t address) const {
    return reinterpret_cast<T*>(address < base_ ? base_ + address
                                                : address);  // NOLINT(performance-no-int-to-ptr)
  }

  [[nodiscard]] std::uintptr_t entry(ElfW(Sxword) tag) const {
    for (const ElfW(Dyn)* each = dynamic_; each != nullptr && each->d_tag != DT_NULL; ++each) {
      if (each->d_tag == tag) return each->d_un.d_val;
    }
    return 0;
  }

  [[nodiscard]] bool set(std::uintptr_t offset, LockFunction* function) const {
    const std::uintptr_t page = page_of(base_ + offset);
    const auto protect = [&](int rights) {
      return page < sealed_.first || page >= sealed_.second || mprotect(at<void>(page), 1, rights) == 0;
    };
    if (!protect(PROT_READ | PROT_WRITE)) return false;
    __atomic_store_n(at<LockFunction*>(offset), function, __ATOMIC_RELEASE);
    return protect(PROT_READ);
  }

  std::uintptr_t base_;
  const ElfW(Dyn) * dynamic_ = nullptr;
  std::pair<std::uintptr_t, std::uintptr_t> sealed_;  ///< The pages that the loader has made read-only.
};

}  // namespace

void count_plain_locks() {
  for (std::size_t index = 0; index < lock_calls.size(); ++index) {
    const std::string name(lock_calls[index].name);
    originals[index] = reinterpret_cast<LockFunction*>(dlsym(RTLD_NEXT, name.c_str()));
  }
  const auto visit = [](dl_phdr_info* info, std::size_t /*size*/, void* /*context*/) {
    return LoadedObject(*info).redirect_lock_calls() ? 0 : errno;
  };
  if (const int error = dl_iterate_phdr(visit, nullptr); error != 0)
    throw std::system_error(error, std::generic_category(), "recant: contain_faults cannot count locks");
}

}  // namespace recant::runtime
