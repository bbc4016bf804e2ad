// The seam between the scheduler and the optional library that connects nodes.
#pragma once

#include <cstdint>
#include <recant/pid.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "actor/envelope.hpp"

namespace recant::runtime {

class Node;

/// Fails the actor that sent or spawned.
struct CannotCross : std::runtime_error {
  using runtime_error::runtime_error;
};

/// Carries envelopes between nodes, in order for each sender and receiver. It hands those that arrive to
/// `Node::post`. `progress` and `idle` are called only on the thread that called `run`; the others on any.
class Transport {
 public:
  [[nodiscard]] virtual int node() const = 0;
  [[nodiscard]] virtual int nodes() const = 0;

  /// For the other nodes: returns when node 0 begins a run, and ends the process when node 0 ends.
  virtual void await_run() = 0;
  /// Brackets a run. `drain` comes when the workers have returned; then no envelope is under way, and the
  /// node knows all that is final. `end` comes after this node's actors have been stopped, and turns the
  /// node's own status into that of the whole run.
  virtual void begin(Node& node) = 0;
  virtual void drain() = 0;
  virtual int end(int status) = 0;

  /// Between `drain` and `end`, all nodes make the same calls of these. `collect` returns the lines of all
  /// nodes on node 0, and none elsewhere.
  virtual std::uint64_t largest(std::uint64_t value) = 0;
  virtual std::vector<std::string> collect(std::vector<std::string> lines) = 0;

  /// Where a spawn goes, given the node that it asks for or `detail::any_node`. Throws `CannotCross` with
  /// a message for the user if it cannot go there.
  virtual int place(const detail::Job& job, int wanted) = 0;
  /// `envelope->to` is on another node. Throws `CannotCross` with a message for the user if the value of a
  /// message cannot cross.
  virtual void send(Owned<Envelope> envelope) = 0;
  /// An actor that node `spawner` placed here is gone. That node must be told, and call `Addresses::release`.
  virtual void release(Pid pid, int spawner) = 0;
  /// `quit` has become final on this node. Every node must call `Node::stop`.
  virtual void quit(int status) = 0;

  /// Called between steps while there is work.
  virtual void progress() = 0;
  /// Called again and again while there is none; it may nap briefly. `quiet`: no actor of this node can move,
  /// and no timer is pending. Returns true once that holds for all nodes, with nothing under way.
  virtual bool idle(bool quiet) = 0;

 protected:
  ~Transport() = default;
};

}  // namespace recant::runtime

/// Null unless the program is linked with that library. It may also return null: then there is one node.
extern "C" [[gnu::weak]] recant::runtime::Transport* recant_mpi();
