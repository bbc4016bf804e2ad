// Only the thread that has claimed an actor may look at it. So each actor is sent a `Visit`, and whoever
// takes that writes its line. A busy actor does so at its next monitor hook. One that does not answer in time
// has not suspended all along, so a copy of it is good.
#include <recant/service/inspection.hpp>

#include <pthread.h>
#include <semaphore.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <map>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "run/inspected.hpp"
#include "service/actor_lines.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

/// How long the list waits for the next answer: if all who owe one are running, and otherwise.
constexpr auto patience_with_running = 100ms;
constexpr auto patience_with_queued = 2s;

/// The list that is being made. `inspected_run.mutex` allows only one.
struct Census {
  std::mutex mutex;
  std::condition_variable answered;
  std::uint64_t serial = 0;
  std::map<std::uint32_t, const Actor*> silent;  ///< Both by slot.
  std::map<std::uint32_t, std::string> lines;
};

Census& census() {
  static Census& only = *new Census;  // A late answer may come at any time.
  return only;
}

void answer(const Actor& actor, const Envelope& visit) {
  Census& list = census();
  const std::uint32_t slot = Address::of(visit.to).slot;
  const std::scoped_lock lock(list.mutex);
  if (visit.serial != list.serial || list.silent.erase(slot) == 0) return;
  list.lines[slot] = line_of_claimed(actor);
  if (list.silent.empty()) list.answered.notify_all();
}

void post_visits(Node& node, const std::map<std::uint32_t, const Actor*>& actors, std::uint64_t serial) {
  for (const auto& [slot, actor] : actors) {
    Owned<Visit> visit(
        new Visit{{.kind = Envelope::Kind::visit, .from = {}, .to = {}, .serial = serial}, &answer});
    visit->to = Address{node.index(), slot, 0}.pid();
    node.post(std::move(visit));
  }
}

void await_answers(Census& list, std::unique_lock<std::mutex>& lock) {
  const auto is_running = [](const auto& entry) { return entry.second->thread != nullptr; };
  for (std::chrono::milliseconds waited{}; !list.silent.empty() && waited < patience_with_queued;) {
    const std::size_t before = list.silent.size();
    list.answered.wait_for(lock, patience_with_running, [&] { return list.silent.empty(); });
    waited = list.silent.size() < before ? 0ms : waited + patience_with_running;
    if (waited > 0ms && std::ranges::all_of(list.silent, is_running)) return;
  }
}

std::map<std::uint32_t, std::string> ask_all(Node& node,
                                             const std::map<std::uint32_t, const Actor*>& actors) {
  Census& list = census();
  std::unique_lock lock(list.mutex);
  list.silent = actors;
  const std::uint64_t serial = ++list.serial;
  lock.unlock();
  // A worker would keep the visits for itself, and this one is about to block.
  std::thread([&] { or_exit([&] { post_visits(node, actors, serial); }); }).join();
  lock.lock();
  await_answers(list, lock);
  // An answer that comes while the copies are made wins over the copy, which may then be torn.
  const auto silent = list.silent;
  lock.unlock();
  std::map<std::uint32_t, std::string> copied;
  for (const auto& [slot, actor] : silent) copied[slot] = line_of_silent(*actor, false);
  lock.lock();
  list.silent.clear();
  list.lines.merge(copied);
  return std::exchange(list.lines, {});
}

/// All the tenants of a slot agree in this part of their `Pid`.
[[gnu::noinline]] __attribute__((no_sanitize("thread"))) std::uint32_t slot_of(const Actor& actor) {
  const Pid pid = actor.pid;
  return Address::of(pid).slot;
}

std::map<std::uint32_t, std::string> make_lines(Node& node) {
  // Under a seed this thread has claimed them all. Visits would change the schedule.
  const bool is_alone = node.settings().seed && runs_fibers();
  std::map<std::uint32_t, std::string> lines;
  std::map<std::uint32_t, const Actor*> others;
  node.actors().for_each_slot([&](const Actor& actor) {
    if (actor.life.peek() == Life::vacant) return;
    const std::uint32_t slot = slot_of(actor);
    if (actor.thread != nullptr && !is_running_elsewhere(actor)) {
      lines[slot] = line_of_silent(actor, true);
    } else if (is_alone) {
      lines[slot] = line_of_claimed(actor);
    } else {
      others[slot] = &actor;
    }
  });
  if (!others.empty()) lines.merge(ask_all(node, others));
  return lines;
}

std::string make_list() {
  const std::scoped_lock lock(inspected_run.mutex);
  std::string list;
  if (inspected_run.node == nullptr) return list;
  for (const auto& [slot, line] : make_lines(*inspected_run.node)) {
    if (!line.empty()) list += line + '\n';
  }
  return list;
}

/// A handler can do no more than this safely. A thread does the rest.
constinit sem_t requests{};
void on_signal(int /*number*/) {
  const int error_number = errno;
  sem_post(&requests);
  errno = error_number;
}

[[noreturn]] void serve_requests() {
  const ProcessCode runtime;
  for (;;) {
    if (sem_wait(&requests) != 0) continue;
    try {
      const std::string list = make_list();
      const auto count = std::ranges::count(list, '\n');
      report(std::to_string(count) + (count == 1 ? " actor" : " actors") + " in process " +
             std::to_string(getpid()) + '\n' + list + "recant: end of the list");
    } catch (const std::exception& problem) {
      report(problem.what());
    }
  }
}

/// The thread must take no signal that the program means for one of its own.
void start_serving() {
  sem_init(&requests, 0, 0);
  sigset_t all{};
  sigset_t before{};
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  struct Unblock {
    ~Unblock() { pthread_sigmask(SIG_SETMASK, &mask, nullptr); }
    const sigset_t& mask;
  } const unblock{before};
  std::thread(&serve_requests).detach();
}

}  // namespace
}  // namespace recant::runtime

namespace recant {

using namespace runtime;

std::string list_actors() {
  // The list is made in process memory, and the caller gets a copy in its own.
  struct Original {
    ~Original() {
      const ProcessCode process;
      list.reset();
    }
    std::optional<std::string> list;
  } original;
  {
    const ProcessCode process;
    original.list = make_list();
  }
  return *original.list;
}

void list_actors_on(int signal_number) {
  const ProcessCode process;
  static std::once_flag once;
  std::call_once(once, &start_serving);
  struct sigaction action{};
  action.sa_handler = &on_signal;
  action.sa_flags = SA_RESTART | SA_ONSTACK;
  if (sigaction(signal_number, &action, nullptr) != 0) {
    throw std::system_error(errno, std::generic_category(),
                            "recant: list_actors_on cannot catch signal " + std::to_string(signal_number));
  }
}

}  // namespace recant
