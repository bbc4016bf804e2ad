#include "service/actor_lines.hpp"

#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <vector>

#include "actor/describe.hpp"
#include "recovery/for_services.hpp"

namespace recant::runtime {
namespace {

[[gnu::constructor]] void time_checkpoints() { times_checkpoints = true; }

class OwnersPeeker final : public Peeker {
 public:
  bool copy(void* to, const void* from, std::size_t size) override {
    std::memcpy(to, from, size);
    return true;
  }
};

/// It goes round the C library, where a sanitizer would object to what is read.
class KernelPeeker final : public Peeker {
 public:
  bool copy(void* to, const void* from, std::size_t size) override {
    const iovec target{to, size};
    const iovec source{const_cast<void*>(from), size};
    long copied = syscall(SYS_process_vm_readv, getpid(), &target, 1, &source, 1, 0);
    // Some sandboxes forbid that call. A pipe does as well, if there are descriptors to spare.
    if (std::array<int, 2> ends{};
        copied < 0 && errno != EFAULT && pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) == 0) {
      syscall(SYS_write, ends[1], from, size);
      copied = read(ends[0], to, size);
      for (const int end : ends) close(end);
    }
    return copied == static_cast<long>(size);
  }
};

std::string peek_text(Peeker& peeker, const char* text) {
  constexpr std::size_t longest = 4096;
  std::string copy;
  for (char next = 0; copy.size() < longest && peeker.copy(&next, text + copy.size(), 1) && next != '\0';)
    copy += next;
  return copy;
}

std::string describe_mailbox(std::size_t count) {
  return "; " + std::to_string(count) + (count == 1 ? " message" : " messages") + " in its mailbox";
}

std::string describe_checkpoints(const Actor& actor, Peeker& peeker) {
  const RecoveryForServices* const recovery = RecoveryForServices::of(actor);
  std::string text;
  if (recovery == nullptr) return text;
  for (const auto& [site, taken] : recovery->open_checkpoints(peeker)) {
    std::array<char, 48> age{};
    const std::chrono::duration<double> seconds = coarse_time() - taken;
    std::snprintf(age.data(), age.size(), " has been open for %.2f s", seconds.count());
    const std::string file = peek_text(peeker, site.file);
    text +=
        "; its checkpoint" + at({file.c_str(), site.line}) + (taken.count() != 0 ? age.data() : " is open");
  }
  return text;
}

std::string describe_dependency(const Actor& actor) {
  std::string text;
  if (actor.is_final()) return text;
  const auto owner = [](protocol::CheckpointId id) { return detail::spell(Pid::from_bits(id.owner)); };
  if (const auto holder = actor.recovery_if_any->holder(); holder && holder->owner != actor.pid.bits())
    return "; it is held by an isolated Transaction of actor " + owner(*holder);
  actor.recovery_if_any->for_each_forced([&](protocol::CheckpointId id) {
    if (text.empty()) text = "; it depends on a checkpoint of actor " + owner(id);
  });
  return text;
}

/// `describe_wait` is for a run that has come to rest. These are the states that it never meets.
std::string describe_activity(const Actor& actor) {
  const Wait& wait = actor.state.wait;
  if (actor.history.is_blocked) return "waits for a rollback to reach others";
  if (wait.what != nullptr) return describe_wait(actor);
  if (wait.kind == Wait::Kind::nothing) return "is ready to run";
  if (wait.kind == Wait::Kind::preempted) return "is busy";
  if (wait.kind == Wait::Kind::pause) return "waits for its earlier commits to become final" + at(wait.site);
  if (wait.kind == Wait::Kind::sleep && actor.alarm != Alarm::unset) return "sleeps" + at(wait.site);
  return describe_wait(actor);
}

/// Those that have come since the actor last suspended.
std::size_t count_new_messages(const Inbox& copy, const Inbox& original, Peeker& peeker) {
  std::size_t count = 0;
  std::vector<std::byte> bytes;
  for (const Envelope* next : copy.peek()) {
    // Envelopes that are reused meanwhile could form a ring. A mark that is moved ever more rarely finds it.
    const Envelope* mark = nullptr;
    for (std::size_t steps = 1;
         next != nullptr && next != mark && next != static_cast<const void*>(&original); ++steps) {
      const Envelope* const envelope = peeker.view(next, bytes);
      if (envelope == nullptr) break;
      if (envelope->kind == Envelope::Kind::message) ++count;
      if ((steps & (steps - 1)) == 0) mark = next;
      next = envelope->next;
    }
  }
  return count;
}

}  // namespace

std::string line_of_claimed(const Actor& actor) {
  if (actor.is_vacant()) return {};
  OwnersPeeker peeker;
  return describe(actor) + ' ' + describe_activity(actor) + describe_mailbox(actor.mailbox.size()) +
         describe_checkpoints(actor, peeker) + describe_dependency(actor);
}

std::string line_of_silent(const Actor& actor, bool is_caller) {
  KernelPeeker peeker;
  std::vector<std::byte> bytes;
  const Actor* const copy = peeker.view(&actor, bytes);
  if (copy == nullptr) return "an actor that cannot be looked at";
  if (copy->is_vacant()) return {};
  const char* const activity = is_caller                 ? " is making this list"
                               : copy->thread != nullptr ? " is busy, or blocked in a system call"
                                                         : " waits for a free worker";
  const Site last = copy->state.wait.site;
  return describe(*copy) + activity +
         (last.file != nullptr && !is_caller ? ", after the call" + at(last) : "") +
         describe_mailbox(copy->mailbox.size() + count_new_messages(copy->inbox, actor.inbox, peeker)) +
         describe_checkpoints(*copy, peeker);
}

}  // namespace recant::runtime
