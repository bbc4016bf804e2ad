#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "durable/file.hpp"
#include "finality/store.hpp"
#include "scheduler/wakers.hpp"

namespace recant::durable {

/// Group commit: a thread writes batch after batch, and each holds all that became final during the last.
/// Whoever cannot wait for that thread writes the next batch itself.
class DiskStore final : public runtime::Store {
 public:
  explicit DiskStore(std::string path) : path_(std::move(path)), file_(path_) {}
  DiskStore(const DiskStore&) = delete;
  DiskStore& operator=(const DiskStore&) = delete;
  ~DiskStore();

  void begin(runtime::Node& node) override;
  void stop_writing() override;
  void wake() override;
  bool flush() override;
  [[nodiscard]] bool has_thread() const override { return has_thread_; }

  File& file() { return file_; }

 private:
  void write_while_running();
  void write_batch();

  const std::string path_;
  File file_;
  runtime::Node* node_ = nullptr;

  std::mutex writing_;                        ///< Held from taking a batch until it is destroyed.
  std::atomic<std::thread::id> writer_ = {};  ///< Who holds that.
  std::string failure_;

  std::mutex mutex_;  ///< Taken before the locks of the outbox and the scheduler.
  std::condition_variable has_news_;
  std::optional<runtime::Waker> work_;  ///< While the thread has some.
  std::atomic<bool> has_thread_ = false;
  std::thread thread_;
};

}  // namespace recant::durable
