#include "mpi/links.hpp"

#include <algorithm>
#include <utility>

namespace recant::mpi {
namespace {

/// A batch of any size travels in pieces, so that one receive can always be posted ahead.
constexpr std::size_t piece_bytes = std::size_t{256} * 1024;
constexpr int last_piece = 0;
constexpr int more_pieces = 1;

}  // namespace

Links::Links(const Group& group, Cells& cells, Addressee& addressee) : group_(group), inbox_(piece_bytes) {
  for (int node = 0; node < group.nodes; ++node) links_.emplace_back(cells, addressee);
  MPI_Recv_init(inbox_.data(), piece_bytes, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, group.communicator,
                &receipt_);
}

Links::~Links() {
  for (Link& link : links_) std::ranges::for_each(link.requests, await);
  if (listening_) MPI_Cancel(&receipt_);
  await(receipt_);
  MPI_Request_free(&receipt_);
}

bool Links::flush() {
  if (!has_records()) return false;
  has_new_records_.exchange(false);
  holds_back_ = false;
  const std::uint64_t before = traffic_.sent;
  for (int node = 0; node < group_.nodes; ++node) {
    Link& link = links_[node];
    if (!link.has_records.load(std::memory_order_relaxed)) continue;
    if (has_sent_all(link)) {
      send(node);
    } else {
      holds_back_ = true;
    }
  }
  return traffic_.sent != before;
}

bool Links::has_sent_all(Link& link) {
  if (link.requests.empty()) return true;
  int done = 0;
  MPI_Testall(static_cast<int>(link.requests.size()), link.requests.data(), &done, MPI_STATUSES_IGNORE);
  if (done == 0) return false;
  link.requests.clear();
  link.under_way.clear();
  if (link.under_way.capacity() > 4 * piece_bytes) link.under_way.shrink_to_fit();
  return true;
}

void Links::send(int node) {
  Link& link = links_[node];
  {
    const std::scoped_lock lock(link.mutex);
    link.encoder.hand_over(link.under_way);
    link.has_records.store(false, std::memory_order_relaxed);
  }
  for (std::string_view rest = link.under_way; !rest.empty(); ++traffic_.sent) {
    const std::string_view piece = rest.substr(0, piece_bytes);
    rest.remove_prefix(piece.size());
    MPI_Isend(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, node,
              rest.empty() ? last_piece : more_pieces, group_.communicator, &link.requests.emplace_back());
  }
  has_sent_all(link);  // While the answer is on its way, this costs no time.
}

bool Links::receive() {
  if (!std::exchange(listening_, true)) MPI_Start(&receipt_);
  int done = 0;
  MPI_Status status;
  MPI_Test(&receipt_, &done, &status);
  if (done == 0) return false;
  listening_ = false;
  ++traffic_.received;

  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  const std::string_view piece(inbox_.data(), size);
  Link& link = links_[status.MPI_SOURCE];
  if (status.MPI_TAG == last_piece && link.first_pieces.empty()) {
    link.decoder.read(piece);
    return true;
  }
  link.first_pieces += piece;
  if (status.MPI_TAG == last_piece) link.decoder.read(std::exchange(link.first_pieces, {}));
  return true;
}

}  // namespace recant::mpi
