// The seam between a run and the optional library that writes changes to disk.
#pragma once

namespace recant::runtime {

class Node;

/// Takes batches from the node's `EffectQueue`, writes them, and says so there. Called as process code.
class Store {
 public:
  /// Comes before the first actor starts. Throws std::runtime_error if the store cannot be used.
  virtual void begin(Node& node) = 0;
  /// The workers have returned. From now on only `flush` writes.
  virtual void stop_writing() = 0;

  /// A batch has begun or is full, or a first effect is gated. No lock of the queue is held.
  virtual void wake() = 0;
  /// Blocks the thread until all changes that are final are on disk. Returns false if they never will be;
  /// then the cause has been reported, and the run is ending.
  virtual bool flush() = 0;
  /// False if batches are written only by `wake` and `flush`, so that the disk has no say in the schedule.
  [[nodiscard]] virtual bool has_thread() const = 0;

 protected:
  ~Store() = default;
};

/// The store that the next run uses, or null. Set between runs.
Store*& opened_store();

}  // namespace recant::runtime
