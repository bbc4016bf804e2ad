#include "service/dead_frames.hpp"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <pthread.h>
#include <unwind.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <optional>
#include <utility>

#include "base/toolchain.hpp"

extern "C" {
extern std::FILE* _IO_list_all;
void _IO_list_lock();
void _IO_list_unlock();
[[gnu::weak]] void __lsan_disable();
[[gnu::weak]] void __lsan_enable();
}

namespace recant::runtime {
namespace {

/// These hold no lock while they follow their caller's pointers or call it back, except that of a file.
constexpr std::array names_without_locks{"atof",
                                         "atoi",
                                         "atol",
                                         "atoll",
                                         "strtod",
                                         "strtof",
                                         "strtold",
                                         "strtol",
                                         "strtoll",
                                         "strtoul",
                                         "strtoull",
                                         "__isoc23_strtol",
                                         "__isoc23_strtoll",
                                         "__isoc23_strtoul",
                                         "__isoc23_strtoull",
                                         "sprintf",
                                         "snprintf",
                                         "vsprintf",
                                         "vsnprintf",
                                         "__sprintf_chk",
                                         "__snprintf_chk",
                                         "__vsprintf_chk",
                                         "__vsnprintf_chk",
                                         "sscanf",
                                         "__isoc99_sscanf",
                                         "__isoc23_sscanf",
                                         "qsort",
                                         "qsort_r",
                                         "bsearch",
                                         "strcat",
                                         "strncat",
                                         "strncpy",
                                         "strdup",
                                         "strndup",
                                         "strstr",
                                         "strcasestr",
                                         "strspn",
                                         "strcspn",
                                         "strpbrk",
                                         "strtok_r",
                                         "strsep",
                                         "strcoll",
                                         "memmem",
                                         "wcslen",
                                         "puts",
                                         "fputs",
                                         "inet_pton",
                                         "pthread_mutex_lock"};
constinit std::array<const void*, names_without_locks.size()> calls_without_locks{};

using CodeAddress = const unsigned char*;

template <class T>
T read_at(const void* address) {
  T value;
  std::memcpy(static_cast<void*>(&value), address, sizeof value);
  return value;
}

/// Where an x86-64 instruction leads that ends at `end` with a displacement.
CodeAddress displaced(CodeAddress end) { return end + read_at<std::int32_t>(end - 4); }

/// The function of a shared library that the call before `return_address` names, or null. Its frame would not
/// tell, since many only jump to an inner function.
const void* function_called(CodeAddress return_address) {
  if (return_address[-6] == 0xff && return_address[-5] == 0x15)  // call *slot(%rip)
    return read_at<const void*>(displaced(return_address));
  if (return_address[-5] != 0xe8) return nullptr;  // call stub
  CodeAddress stub = displaced(return_address);
  if (Dl_info object{}; dladdr(stub, &object) == 0) return nullptr;  // Those bytes were no such call.
  if (std::memcmp(stub, "\xf3\x0f\x1e\xfa", 4) == 0) stub += 4;      // endbr64
  if (stub[0] == 0xf2) ++stub;                                       // bnd
  return stub[0] == 0xff && stub[1] == 0x25 ? read_at<const void*>(displaced(stub + 6)) : nullptr;
}

bool holds_no_lock(const void* function) {
  return function != nullptr && std::ranges::count(calls_without_locks, function) > 0;
}

/// True if `word` may be the address to which a function returns that the C library has called back.
bool may_follow_callback(const void* word) {
  if (!is_c_library(word) || _Unwind_FindEnclosingFunction(const_cast<void*>(word)) == nullptr) return false;
  const auto is_indirect_call = [end = static_cast<CodeAddress>(word)](int length) {
    return end[-length] == 0xff && (end[1 - length] & 0x38) == 0x10;
  };
  return std::ranges::any_of(std::array{2, 3, 4, 6, 7}, is_indirect_call);
}

__attribute__((no_sanitize("address"))) bool may_hold_callback(const void* const* word, const void* top) {
  for (; word < top; ++word) {
    if (may_follow_callback(*word)) return true;
  }
  return false;
}

bool holds_file_lock() {
  struct FileLock {
    int word;
    int depth;
    pthread_t owner;
  };
  bool holds = false;
  _IO_list_lock();
  for (const std::FILE* file = _IO_list_all; file != nullptr && !holds; file = file->_chain)
    holds = file->_lock != nullptr && static_cast<const FileLock*>(file->_lock)->owner == pthread_self();
  _IO_list_unlock();
  return holds;
}

/// Finds the innermost frame that is large, or whose function has another frame further out.
class Culprit {
 public:
  void visit(const void* function, const void** pointer, bool was_interrupted) {
    constexpr std::ptrdiff_t large_words = 512;
    for (std::size_t index = 0; index < std::min(count_, found_); ++index) {
      const bool is_large = index + 1 == visited_ && pointer - suspects_[index].pointer >= large_words;
      if (is_large || suspects_[index].function == function) found_ = index;
    }
    ++visited_;
    if (count_ < suspects_.size()) suspects_[count_++] = {function, pointer, was_interrupted};
  }

  [[nodiscard]] const void** return_address() const {
    return found_ < count_ && !suspects_[found_].was_interrupted ? suspects_[found_].pointer - 1 : nullptr;
  }

 private:
  struct Suspect {
    const void* function;
    const void** pointer;
    bool was_interrupted;
  };

  std::array<Suspect, 32> suspects_{};
  std::size_t count_ = 0;
  std::size_t visited_ = 0;
  std::size_t found_ = SIZE_MAX;
};

class Walk {
 public:
  Walk(const Stack& stack, Bug& bug) : stack_(stack), bug_(bug) {}

  /// Returns false if the frames further out do not matter.
  bool visit(_Unwind_Context* frame) {
    // NOLINTBEGIN(performance-no-int-to-ptr)
    auto* const pointer = reinterpret_cast<const void**>(_Unwind_GetCFA(frame));
    int was_interrupted = 0;
    const auto next = reinterpret_cast<CodeAddress>(_Unwind_GetIPInfo(frame, &was_interrupted));
    const auto* const function = reinterpret_cast<const void*>(_Unwind_GetRegionStart(frame));
    // NOLINTEND(performance-no-int-to-ptr)
    if (!stack_.contains(pointer) && !stack_.guard_page_contains(pointer)) return frames_ == 0;

    // A return address may belong to the next line.
    const CodeAddress instruction = was_interrupted != 0 ? next : next - 1;
    if (bug_.depth < bug_.instructions.size() && std::ranges::count(bug_.backtrace(), instruction) == 0)
      bug_.instructions[bug_.depth++] = instruction;
    ++frames_;
    if (bug_.is_overflow && !is_c_library(instruction))
      culprit_.visit(function, pointer, was_interrupted != 0);
    if (is_c_library(instruction)) {
      if (!call_) call_ = {pointer, frames_ == 1};
      call_->function = function;
      return true;
    }
    if (call_) end_call(pointer, was_interrupted == 0);
    // Reading a full stack is many times quicker than unwinding it.
    return frames_ != frames_before_shortcut || may_hold_callback(pointer, stack_.top);
  }

  [[nodiscard]] DeadFrames result() const {
    return {call_ || result_.may_hold_lock, call_ ? nullptr : result_.return_address,
            culprit_.return_address()};
  }

 private:
  static constexpr std::size_t frames_before_shortcut = 256;

  /// Frames of the C library, one next to the other.
  struct Call {
    const void** innermost_pointer;
    bool has_the_bug;
    const void* function = nullptr;  ///< The outermost.
  };

  void end_call(const void** callers_pointer, bool is_a_call) {
    const Call call = *std::exchange(call_, std::nullopt);
    const void** const return_address = is_a_call ? callers_pointer - 1 : nullptr;
    if (is_a_call && call.has_the_bug && call.innermost_pointer == return_address) return;
    // An overflow may strike anywhere, also in the allocator that such a function uses.
    if (is_a_call && !(bug_.is_overflow && call.has_the_bug) &&
        (holds_no_lock(call.function) ||
         holds_no_lock(function_called(static_cast<CodeAddress>(*return_address)))))
      return;
    result_ = {true, return_address};
  }

  const Stack& stack_;
  Bug& bug_;
  std::size_t frames_ = 0;
  std::optional<Call> call_;
  DeadFrames result_;
  Culprit culprit_;
};

}  // namespace

bool find_calls_without_locks() {
  // Naming `dlopen` would make the linker warn about a static program.
  const auto open = reinterpret_cast<decltype(&dlopen)>(dlsym(RTLD_DEFAULT, "dlopen"));
  if (open == nullptr) return false;
  // The loader keeps blocks where the leak checker does not look.
  if (&__lsan_disable != nullptr) __lsan_disable();
  void* const library = open(LIBC_SO, RTLD_LAZY | RTLD_NOLOAD);
  if (library != nullptr) {
    std::ranges::transform(names_without_locks, calls_without_locks.begin(),
                           [&](const char* name) { return dlsym(library, name); });
  }
  dlerror();  // Some names are those of newer libraries.
  if (&__lsan_enable != nullptr) __lsan_enable();
  return library != nullptr;
}

DeadFrames examine_frames(const Stack& stack, Bug& bug) {
  Walk walk(stack, bug);
  const auto visit = [](_Unwind_Context* frame, void* context) {
    return static_cast<Walk*>(context)->visit(frame) ? _URC_NO_REASON : _URC_NORMAL_STOP;
  };
  _Unwind_Backtrace(visit, &walk);
  DeadFrames frames = walk.result();
  frames.may_hold_lock = frames.may_hold_lock || holds_file_lock();
  return frames;
}

}  // namespace recant::runtime
