#include "service/bug.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <recant/service/faults.hpp>
#include <string>
#include <vector>

#include "actor/ending.hpp"
#include "actor/running.hpp"
#include "base/symbols.hpp"
#include "recovery/for_services.hpp"

namespace recant::runtime {
namespace {

struct Whereabouts {
  std::string line;
  std::string function;  ///< Only if the line is unknown.
};

bool is_users_function(std::string_view name) {
  constexpr std::array others{"std::", "recant::", "__gnu_cxx::", "operator new", "operator delete", "+0x"};
  const std::string_view head = name.substr(0, name.find_first_of("<(", 1));
  return !name.empty() && !name.starts_with("__") &&
         std::ranges::none_of(others, [&](const char* other) { return head.find(other) != head.npos; });
}

Whereabouts look_up(std::span<const void* const> backtrace) {
  if (std::string line = users_line(backtrace); !line.empty()) return {std::move(line), {}};
  for (const void* const instruction : backtrace) {
    if (library_at(instruction) != Library::other) continue;
    if (std::string name = symbol_at(instruction); is_users_function(name)) return {{}, std::move(name)};
  }
  return {};
}

/// Looking up starts a process, and a bug tends to strike again.
Whereabouts whereabouts_of(const Bug& bug) {
  constexpr std::size_t most_remembered = 1024;
  static auto& mutex = *new std::mutex;
  static auto& known = *new std::map<std::vector<const void*>, Whereabouts>;
  const std::vector backtrace(bug.backtrace().begin(), bug.backtrace().end());
  if (const std::scoped_lock lock(mutex); known.contains(backtrace)) return known[backtrace];
  const Whereabouts found = look_up(backtrace);
  const std::scoped_lock lock(mutex);
  if (known.size() == most_remembered) known.clear();
  return known[backtrace] = found;
}

/// `nearby` is the nearest site that the runtime knows, and `relation` says how it lies to the bug.
std::string describe(const Bug& bug, const char* relation, Site nearby) {
  std::string text = bug.cause;
  if (bug.condition != nullptr) text += std::string(": ") + bug.condition;
  if (bug.site.file != nullptr) return located(bug.site, text);
  const auto [line, function] = whereabouts_of(bug);
  if (!line.empty()) return line + ": " + text;
  if (!function.empty()) text += " in '" + function + "'";
  return nearby.file != nullptr ? text + relation + at(nearby) : text;
}

/// Takes back the reserve, and the pages that the recursion has touched.
void shrink_stack(Actor& actor) {
  while_suspended(actor, Suspension::resumes_at_once, [&actor] {
    const Stack& stack = actor.fiber.stack();
    actor.fiber.fit_reserve(stack.top);
    const auto unused = static_cast<std::size_t>(actor.fiber.used_stack().data() - stack.bottom);
    madvise(stack.bottom, unused & -Stack::page_bytes, MADV_DONTNEED);
  });
}

[[noreturn]] void abort_transaction(RecoveryForServices& recovery, OpenTransaction transaction,
                                    const Bug& bug, const Actor& actor) {
  if (actor.history.may_be_held && !actor.must_stop())
    recovery.await_unfinished_work(transaction.serial, transaction.site);
  std::exception_ptr fault =
      std::make_exception_ptr(Fault(describe(bug, ", inside the Transaction", transaction.site)));
  recovery.abort(transaction, fault);
  RECANT_UNREACHABLE();
}

}  // namespace

void recover_from(const Bug& bug) {
  Actor& actor = *running_actor();
  Fiber::Thread().exceptions = {};
  actor.code.report_returns(false);
  cancel_timer(actor);  // The guard of a receive may have had the bug.
  actor.state.wait.patterns = {};
  if (bug.is_overflow || actor.fiber.stack().is_in_reserve) shrink_stack(actor);

  RecoveryForServices* const recovery = RecoveryForServices::of(actor);
  or_exit([&] {
    if (const auto transaction = recovery != nullptr ? recovery->innermost_transaction() : std::nullopt)
      abort_transaction(*recovery, *transaction, bug, actor);
    // A destructor may have the bug, while the actor unwinds for another error.
    actor.error +=
        (actor.error.empty() ? "" : "; then ") + describe(bug, ", after the call", actor.state.wait.site);
    if (recovery == nullptr) return;
    if (!actor.must_stop() && recovery->open_checkpoint()) recovery->roll_back_failed(actor.error);
    recovery->collect_garbage();
  });
  finish(actor);
}

}  // namespace recant::runtime
