// A handler may do next to nothing, so it only counts. A thread turns the counts into messages.
#include <semaphore.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <list>
#include <map>
#include <mutex>
#include <recant/service/waking.hpp>
#include <string>
#include <thread>

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "calls/attachment.hpp"
#include "calls/process_wide.hpp"
#include "scheduler/wakers.hpp"

namespace recant::runtime {

class SignalWatches {
 public:
  static SignalWatches& instance() { return process_wide<SignalWatches>("watch_signal"); }

  SignalWatches() {
    sem_init(&arrived_, 0, 0);
    std::thread([this] { or_exit([this] { forward(); }); }).detach();
  }

  /// Returns false if the actor has that watch already. It is sent `missed` signals at once.
  bool add(Actor& actor, int number, std::size_t missed) {
    const std::scoped_lock lock(mutex_);
    Watched& watched = watched_[number];
    if (std::ranges::count(watched.watches, actor.pid, &Watch::watcher) > 0) return false;
    if (watched.watches.empty()) {
      struct sigaction action{};
      action.sa_handler = &count;
      action.sa_flags = SA_RESTART;
      sigaction(number, &action, &watched.before);
    }
    Watch& watch = watched.watches.emplace_back();
    watch.node = actor.node;
    watch.watcher = actor.pid;
    if (!actor.is_final()) watch.tags = actor.recovery().tags();
    while (watch.sent < missed) send(watch, number);
    return true;
  }

  /// Returns how many signals the watch was sent.
  std::size_t remove(Pid watcher, int number) {
    const std::scoped_lock lock(mutex_);
    Watched& watched = watched_[number];
    const auto watch = std::ranges::find(watched.watches, watcher, &Watch::watcher);
    if (watch == watched.watches.end()) return 0;
    const std::size_t sent = watch->sent;
    watched.watches.erase(watch);
    if (watched.watches.empty()) sigaction(number, &watched.before, nullptr);
    return sent;
  }

 private:
  struct Watch {
    Node* node = nullptr;
    Pid watcher;
    protocol::TagSet tags;  ///< Its messages carry them, so they go if the watch is undone.
    std::size_t sent = 0;
    Waker waker;
  };

  struct Watched {
    struct sigaction before{};
    std::list<Watch> watches;
  };

  static void count(int number) {
    SignalWatches& self = instance();
    const int error_number = errno;
    if (getpid() == self.process_) {
      ++self.counts_[static_cast<std::size_t>(number)];
      sem_post(&self.arrived_);
    } else {  // The child of a fork has no watchers.
      std::signal(number, SIG_DFL);
      std::raise(number);
    }
    errno = error_number;
  }

  static void send(Watch& watch, int number) {
    auto make = [&] { return Signal{number}; };
    Owned<Message> message = make_message(detail::outgoing<Signal>(make));
    message->to = watch.watcher;
    message->serial = watch.node->next_process_serial();
    if (!std::ranges::all_of(watch.tags, &protocol::Cell::is_final)) message->tags = watch.tags;
    if (trace::Observer* const observer = watch.node->observer())
      observer->sent({Pid(), message->serial}, watch.watcher, typeid(Signal), {});
    ++watch.sent;
    watch.node->post(std::move(message));
  }

  [[noreturn]] void forward() {
    const ProcessCode runtime;
    for (;;) {
      sem_wait(&arrived_);
      const std::scoped_lock lock(mutex_);
      for (auto& [number, watched] : watched_) {
        for (unsigned left = counts_[static_cast<std::size_t>(number)].exchange(0); left > 0; --left) {
          for (Watch& watch : watched.watches) send(watch, number);
        }
      }
    }
  }

  const pid_t process_ = getpid();
  std::array<std::atomic<unsigned>, NSIG> counts_{};
  sem_t arrived_{};
  std::mutex mutex_;
  std::map<int, Watched> watched_;
};

struct WatchesSignals final : Attachment {
  explicit WatchesSignals(const Actor& actor) : pid(actor.pid) {}
  ~WatchesSignals() override {
    for (const auto& [number, count] : put_back) SignalWatches::instance().remove(pid, number);
  }

  Pid pid;
  /// For each signal that it has ever watched: how many came to a watch that was undone. The next one gets
  /// them.
  std::map<int, std::size_t> put_back;
};

namespace {

void require_watchable(Site site, int number) {
  constexpr std::array faults{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT};
  const std::string given = "watch_signal was given " + std::to_string(number);
  if (number <= 0 || number > SIGRTMAX || (number > SIGSYS && number < SIGRTMIN))
    fail(site, given + ", which is no signal");
  if (number == SIGKILL || number == SIGSTOP) fail(site, given + ", a signal that no process can catch");
  if (std::ranges::count(faults, number) > 0)
    fail(site, given + ", the signal of a fault; see contain_faults()");
}

}  // namespace
}  // namespace recant::runtime

void recant::watch_signal(int number, Site site) {
  using namespace runtime;
  Actor& actor = calling_actor(site, "watch_signal");
  require_watchable(site, number);
  const ProcessCode process(&actor);
  std::size_t& put_back = attachment<WatchesSignals>(actor).put_back[number];
  if (!SignalWatches::instance().add(actor, number, std::exchange(put_back, 0))) return;
  when_resolved(
      actor, [] {},
      [&put_back, watcher = actor.pid, number] {
        put_back = SignalWatches::instance().remove(watcher, number);
      });
}
