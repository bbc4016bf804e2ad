#include "durable/disk_store.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <stdexcept>
#include <vector>

#include "actor/node.hpp"
#include "base/base.hpp"

namespace recant::durable {

using namespace runtime;

namespace {

constexpr Instant longest_linger = std::chrono::milliseconds(2);

}  // namespace

DiskStore::~DiskStore() {
  stop_writing();
  try {
    if (failure_.empty()) file_.fold();
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the log still has it all
  }
}

void DiskStore::begin(Node& node) {
  stop_writing();
  if (!failure_.empty()) throw std::runtime_error(failure_);
  node_ = &node;
  if (node.settings().seed || node.settings().check_writes) return;
  has_thread_ = true;
  thread_ = std::thread([this] {
    const ProcessCode process;
    // A handler that calls `exit` must not find this thread in the middle of a batch.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    or_exit([this] { write_while_running(); });
  });
}

void DiskStore::stop_writing() {
  if (const std::scoped_lock lock(mutex_); has_thread_.exchange(false)) has_news_.notify_one();
  if (thread_.joinable()) thread_.join();
  const std::scoped_lock lock(mutex_);
  work_.reset();
}

void DiskStore::wake() {
  if (!has_thread_) {
    if (node_->outbox().has_gated()) flush();
    return;
  }
  std::unique_lock lock(mutex_);
  if (work_ && !node_->outbox().is_batch_full()) return;
  if (!work_) work_.emplace();
  lock.unlock();
  has_news_.notify_one();
}

void DiskStore::write_while_running() {
  Outbox& outbox = node_->outbox();
  for (std::unique_lock lock(mutex_);;) {
    has_news_.wait(lock, [this] { return work_ || !has_thread_; });
    if (!has_thread_) return;
    lock.unlock();
    const auto began = std::chrono::steady_clock::now();
    if (!flush()) return;
    const Instant took = std::chrono::steady_clock::now() - began;
    // Effects may block, or run the program's code, so a worker is woken. No actor has the null address.
    if (outbox.has_ready()) node_->post(make_control(Envelope::Kind::alarm, Pid(), Pid(), 1));

    // Those who are answered now tend to come back at once. The first would get a sync of its own, and all
    // the others would wait for two.
    lock.lock();
    has_news_.wait_for(lock, std::min(took, longest_linger),
                       [&] { return outbox.is_batch_full() || !has_thread_; });
    if (!outbox.has_unstored()) work_.reset();
  }
}

bool DiskStore::flush() {
  if (writer_ == std::this_thread::get_id()) return false;  // In a signal handler.
  const std::scoped_lock lock(writing_);
  if (!failure_.empty()) return false;
  writer_ = std::this_thread::get_id();
  try {
    write_batch();
  } catch (const std::exception& error) {
    failure_ = "cannot write the store '" + path_ + "': " + error.what();
    report(failure_);
    node_->stop(1);
  }
  writer_ = std::thread::id();
  return failure_.empty();
}

void DiskStore::write_batch() {
  EffectQueue::Batch batch = node_->outbox().take_batch();
  if (batch.empty()) return;
  std::ranges::sort(batch, {}, [](const auto& change) { return change->sequence(); });
  std::vector<const Row*> rows;
  rows.reserve(batch.size());
  for (const auto& change : batch) rows.push_back(static_cast<const Row*>(change.get()));
  file_.write(rows);
  node_->outbox().mark_stored();
  // Oldest first, so that a new owner never finds a row without those that followed it.
  for (auto& change : batch) change.reset();
}

}  // namespace recant::durable
