#include "mpi/cells.hpp"

#include <gtest/gtest.h>

#include <deque>

namespace recant::mpi {
namespace {

constexpr protocol::CheckpointId watched{1, 1};

/// Passes `count` unrelated checkpoints through a node.
void churn(Cells& cells, std::size_t count) {
  static std::uint64_t serial = 0;
  for (; count > 0; --count) cells.arrive({{2, ++serial}});
}

TEST(Cells, ACheckpointThatComesBackFindsItsOwnCell) {
  Cells cells(2);
  const auto own = std::make_shared<protocol::Cell>(watched);
  const WireTag wire = cells.leave(own);
  churn(cells, 10 * Cells::sweep_interval);
  EXPECT_EQ(cells.arrive(wire), own);
}

TEST(Cells, ACellOutlivesItsLastTagForAWhile) {
  Cells cells(2);
  const std::weak_ptr cell = cells.arrive({watched});
  churn(cells, Cells::sweep_interval);
  EXPECT_FALSE(cell.expired());
  churn(cells, 2 * Cells::sweep_interval);
  EXPECT_TRUE(cell.expired());
}

TEST(Cells, TheTableStaysSmall) {
  Cells cells(2);
  churn(cells, 50 * Cells::sweep_interval);
  EXPECT_LE(cells.size(), 2 * Cells::sweep_interval);
}

TEST(Cells, ATagCannotOutrunItsCommitForEver) {
  constexpr int nodes = 3;
  std::deque<Cells> ring;
  for (int node = 0; node < nodes; ++node) ring.emplace_back(nodes);

  // Each node passes the tag on just before it takes the commit, and is then busy for long enough to forget.
  WireTag wire{watched};
  int hops = 0;
  for (; hops < 10 * nodes; ++hops) {
    Cells& cells = ring[hops % nodes];
    protocol::Tag tag = cells.arrive(wire);
    if (tag->is_final()) break;
    wire = cells.leave(tag);
    tag->state = protocol::Cell::State::final;
    tag.reset();
    churn(cells, 8 * Cells::sweep_interval);
  }
  EXPECT_GT(hops, nodes);
  EXPECT_LT(hops, 10 * nodes);
}

}  // namespace
}  // namespace recant::mpi
