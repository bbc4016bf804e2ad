#include "run/run.hpp"

#include <atomic>
#include <exception>
#include <optional>

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/posting.hpp"
#include "base/sanitizers.hpp"
#include "base/signals.hpp"
#include "effects/output.hpp"
#include "run/inspected.hpp"
#include "run/overflow.hpp"
#include "scheduler/scheduler.hpp"

namespace recant::runtime {
namespace {

constinit std::atomic<bool> in_progress = false;
/// Keeps a `Pid` of an earlier run from naming an actor of this one.
constinit std::uint32_t first_generation = 1;

Transport* transport() { return &recant_mpi != nullptr ? recant_mpi() : nullptr; }

/// Another thread may have unpacked the stack since the fault, so an address that faults is given a second
/// chance.
bool unpack_stack(siginfo_t& fault, ucontext_t& /*context*/) {
  static constinit thread_local const void* tried_again = nullptr;
  Node* const node = current_node();
  if (node == nullptr || fault.si_code != SEGV_ACCERR) return false;
  const ProcessCode process;
  if (node->packed_stacks().unpack_at(fault.si_addr)) return true;
  return node->stacks().contains(fault.si_addr) && std::exchange(tried_again, fault.si_addr) != fault.si_addr;
}

/// Sets up the process for a run, and puts it back.
class Session {
 public:
  explicit Session(Node& node) {
    if (under_asan()) fake_stacks_ = std::exchange(__asan_option_detect_stack_use_after_return, 0);
    add_signal_handler(SIGSEGV, &report_overflow);
    add_signal_handler(SIGSEGV, &unpack_stack);
    claim_signals(true);
    set_current_node(&node);
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    set_current_node(nullptr);
    claim_signals(false);
    if (under_asan()) __asan_option_detect_stack_use_after_return = fake_stacks_;
  }

 private:
  TerminateHandler terminate_handler_;
  OutputCapture output_;
  int fake_stacks_ = 0;
};

int run_node(Node& node, Site site, const detail::Job& job) {
  const Session session(node);
  if (node.transport() != nullptr) node.transport()->begin(node);
  const Pid first = node.index() == 0 ? start_actor(node, nullptr, 0, job, site) : Pid();
  int status = 1;
  or_exit([&] {
    inspected_run.set(&node);
    node.scheduler().run();
    inspected_run.set(nullptr);
    if (Store* const store = node.outbox().store()) store->stop_writing();
    if (node.transport() != nullptr) node.transport()->drain();
    status = shut_down(node, first);
  });
  first_generation = node.addresses().next_generation();
  if (node.transport() != nullptr) {
    first_generation = static_cast<std::uint32_t>(node.transport()->largest(first_generation));
    status = node.transport()->end(status);
  }
  // Only a process that runs for years gets here; the oldest Pids may then come back.
  if (first_generation > Address::last_generation / 2) first_generation = 1;
  return status;
}

/// Reports a bad setting, and returns null.
std::unique_ptr<Node> make_node(Site site, const void* callers_frame) {
  try {
    require_rewritten(site, "run");
    const Settings settings = Settings::from_environment();
    if (settings.seed && transport() != nullptr)
      throw std::invalid_argument("RECANT_SEED needs a single node");
    if (is_instrumented()) {
      recant_recovery.prepare(settings, callers_frame);
    } else if (site.file != nullptr) {
      throw std::runtime_error(
          "this program was instrumented, but not linked with the recovery library; link it with recant-c++");
    }
    auto node = std::make_unique<Node>(settings, transport(), first_generation, make_scheduler);
    if (Store* const store = node->outbox().store()) store->begin(*node);
    return node;
  } catch (const std::exception& problem) {
    std::string_view text = problem.what();
    if (text.starts_with("recant: ")) text.remove_prefix(text.find(' ') + 1);
    report(text);
    return nullptr;
  }
}

}  // namespace

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

int run(Site site, const Job& first) {
  if (in_progress.exchange(true)) fail(site, "run was called while another run is in progress");
  struct Finish {
    ~Finish() { in_progress = false; }
  } const finish;

  const ProcessCode process;
  const void* const callers_frame = __builtin_frame_address(0);
  const auto run_once = [&] {
    const std::unique_ptr<Node> node = make_node(site, callers_frame);
    return node ? run_node(*node, site, first) : 1;
  };
  if (this_node() == 0) return run_once();
  for (;; run_once()) transport()->await_run();
}

int nodes() {
  const ProcessCode process;
  return transport() != nullptr ? transport()->nodes() : 1;
}

int this_node() {
  const ProcessCode process;
  return transport() != nullptr ? transport()->node() : 0;
}

}  // namespace recant::detail
