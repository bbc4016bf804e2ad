// The `Transport` on MPI: the life of the job, and where actors are placed.
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <recant/mpi/codec.hpp>
#include <sstream>

#include "base/base.hpp"
#include "mpi/exchange.hpp"
#include "mpi/mpi.hpp"

namespace recant::mpi {
namespace {

/// What node 0 tells the others, who wait for it between runs.
enum Order : std::uint8_t { leave, run_again };

class Cluster final : public runtime::Transport {
 public:
  explicit Cluster(const Group& group) : group_(group) {}

  [[nodiscard]] int node() const override { return group_.node; }
  [[nodiscard]] int nodes() const override { return group_.nodes; }

  void await_run() override {
    if (is_needed_)
      runtime::exit_at_once("node " + std::to_string(group_.node) + " cannot take part in the run");
    if (!await_order()) std::exit(0);
  }

  void begin(runtime::Node& node) override {
    if (group_.node == 0) broadcast(group_, run_again);
    is_needed_ = true;
    spread_ = node.settings().spread;
    placed_ = 0;
    exchange_.emplace(group_, node);
  }

  void drain() override { exchange_->drain(); }
  std::uint64_t largest(std::uint64_t value) override { return mpi::largest(group_, value); }

  std::vector<std::string> collect(std::vector<std::string> lines) override {
    std::ostringstream own;
    Writer{own}(lines);
    lines.clear();
    for (const std::string& bytes : gather(group_, own.str())) {
      std::istringstream stream(bytes);
      std::vector<std::string> more;
      Reader{stream}(more);
      if (group_.node == 0) lines.insert(lines.end(), more.begin(), more.end());
    }
    return lines;
  }

  int end(int status) override {
    exchange_->end();
    exchange_.reset();
    // This also keeps the next run's batches from a node that still listens for this one's.
    const auto worst = static_cast<int>(largest(static_cast<unsigned>(status)));
    is_needed_ = false;
    return status != 0 ? status : worst;
  }

  int place(const detail::Job& job, int wanted) override {
    if (wanted != detail::any_node) {
      // A spawn that fails later would leave a Pid that never answers a roll.
      if (wanted != group_.node) try_encoding(job);
      return wanted;
    }
    if (!spread_ || job.call.type->codec == nullptr) return group_.node;
    const auto next = static_cast<int>((group_.node + ++placed_) % group_.nodes);
    try {
      return place(job, next);
    } catch (const runtime::CannotCross&) {
      return group_.node;
    }
  }

  void send(runtime::Owned<runtime::Envelope> envelope) override { exchange_->send(*envelope); }
  void release(Pid pid, int spawner) override { exchange_->release(pid, spawner); }
  void quit(int status) override { exchange_->quit(status); }
  void progress() override { exchange_->progress(); }
  bool idle(bool quiet) override { return exchange_->idle(quiet); }

  /// For the end of the process. Returns false if the other nodes still need this one.
  bool take_leave() {
    if (is_needed_) return false;
    return is_dismissed_ || !await_order();
  }

 private:
  /// On node 0 it gives the order to leave.
  bool await_order() {
    is_needed_ = broadcast(group_, leave) == run_again;
    is_dismissed_ = !is_needed_;
    return is_needed_;
  }

  const Group group_;
  std::optional<Exchange> exchange_;
  bool is_needed_ = false;  ///< A run has begun, and not ended.
  bool is_dismissed_ = false;
  bool spread_ = false;
  std::atomic<std::uint64_t> placed_ = 0;
};

constinit Cluster* cluster = nullptr;

/// MPI can start without a launcher, but that takes long, and there would be one node.
bool was_launched() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

/// The program's own communicators may be set to return errors.
void require_success(int result) {
  if (result == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> reason{};
  int length = 0;
  MPI_Error_string(result, reason.data(), &length);
  runtime::exit_at_once("MPI failed: " + std::string(reason.data(), length));
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature.
void on_error(MPI_Comm* /*communicator*/, int* result, ...) { require_success(*result); }

/// No call on this communicator returns an error, so none needs checking. A lost message could not be mended.
MPI_Comm make_communicator() {
  MPI_Comm communicator = MPI_COMM_NULL;
  require_success(MPI_Comm_dup(MPI_COMM_WORLD, &communicator));
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  require_success(MPI_Comm_create_errhandler(&on_error, &handler));
  require_success(MPI_Comm_set_errhandler(communicator, handler));
  require_success(MPI_Errhandler_free(&handler));
  return communicator;
}

bool is_started() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0;
}

/// A process that ends without MPI_Finalize makes the launcher end the job with an error.
void finalise(int /*status*/, void* process) {
  if (reinterpret_cast<std::intptr_t>(process) != getpid()) return;  // A child of fork.
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (finalised == 0 && (cluster == nullptr || cluster->take_leave())) require_success(MPI_Finalize());
}

/// A program may start and finalise MPI itself. The attributes of MPI_COMM_SELF are deleted first of all.
void take_leave_when_finalised() {
  const auto take_leave = [](MPI_Comm /*self*/, int /*key*/, void* /*value*/, void* /*state*/) {
    if (cluster != nullptr && !cluster->take_leave()) runtime::exit_at_once("MPI was finalised during a run");
    return MPI_SUCCESS;
  };
  int key = 0;
  require_success(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, take_leave, &key, nullptr));
  require_success(MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr));
}

void start_mpi() {
  // With more ranks than cores Open MPI would yield in every poll; `Backoff` knows better when to.
  setenv("OMPI_MCA_mpi_yield_when_idle", "0", 0);
  int threading = 0;
  if (!is_started()) require_success(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &threading));
  require_success(MPI_Query_thread(&threading));
  if (threading < MPI_THREAD_SERIALIZED)
    runtime::exit_at_once("MPI must be started with MPI_THREAD_SERIALIZED or more; or leave it to Recant");
  take_leave_when_finalised();
  on_exit(&finalise, reinterpret_cast<void*>(std::intptr_t{getpid()}));
}

Cluster* join() {
  if (!was_launched() && !is_started()) return nullptr;
  const std::vector<Module> modules = loaded_modules();
  start_mpi();
  Group group;
  group.communicator = make_communicator();
  MPI_Comm_rank(group.communicator, &group.node);
  MPI_Comm_size(group.communicator, &group.nodes);
  if (group.nodes == 1) return nullptr;

  constexpr int most_nodes = 1 << runtime::Address::node_bits;
  const std::string problem = group.nodes > most_nodes
                                  ? "a job has at most " + std::to_string(most_nodes) + " nodes"
                                  : agree_on_modules(group, modules);
  if (!problem.empty()) {
    if (group.node == 0) runtime::report(problem);
    std::exit(1);
  }
  let_cross<Down>();
  return cluster = new Cluster(group);
}

}  // namespace
}  // namespace recant::mpi

recant::runtime::Transport* recant_mpi() {
  static recant::runtime::Transport* const transport = recant::mpi::join();
  return transport;
}
