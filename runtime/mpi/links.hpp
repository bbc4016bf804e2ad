#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>
#include <string>
#include <vector>

#include "mpi/collectives.hpp"
#include "mpi/wire.hpp"

namespace recant::mpi {

struct Traffic {
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
};

/// An ordered channel to and from each other node. Records gather until the next `flush`, and for as long as
/// the batch before them is under way, so batches grow with the load.
///
/// Any thread may `write`. The rest calls MPI, and is for one thread at a time.
class Links {
 public:
  Links(const Group& group, Cells& cells, Addressee& addressee);
  Links(const Links&) = delete;
  Links& operator=(const Links&) = delete;
  /// Nothing is under way.
  ~Links();

  template <class Put>
  void write(int node, Put put) {
    Link& link = links_[node];
    const std::scoped_lock lock(link.mutex);
    put(link.encoder);
    link.has_records.store(true, std::memory_order_relaxed);
    has_new_records_ = true;
  }

  /// Returns true if it has sent a batch.
  bool flush();
  /// Hands what has come from one node to the addressee. Returns false if there is nothing.
  bool receive();

  /// True if any have been written since the last `flush`.
  [[nodiscard]] bool has_new_records() const { return has_new_records_; }
  [[nodiscard]] bool has_records() const { return has_new_records_ || holds_back_; }
  /// Counts MPI messages.
  [[nodiscard]] Traffic traffic() const { return traffic_; }

 private:
  struct Link {
    Link(Cells& cells, Addressee& addressee) : encoder(cells), decoder(cells, addressee) {}

    std::mutex mutex;
    Encoder encoder;
    std::atomic<bool> has_records = false;
    std::string under_way;
    std::vector<MPI_Request> requests;

    Decoder decoder;
    std::string first_pieces;  ///< Of a batch that has not come in full.
  };

  static bool has_sent_all(Link& link);
  void send(int node);

  const Group group_;
  std::deque<Link> links_;
  std::atomic<bool> has_new_records_ = false;
  bool holds_back_ = false;  ///< Records wait for the batch before them.
  std::vector<char> inbox_;
  MPI_Request receipt_ = MPI_REQUEST_NULL;
  bool listening_ = false;
  Traffic traffic_;
};

}  // namespace recant::mpi
