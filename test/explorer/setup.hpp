#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace explorer {

/// Actors on one node share their cells. A node forgets a cell as soon as nothing on it refers to it.
enum class Placement : std::uint8_t { one_node, two_nodes, node_each };

inline constexpr std::array placements{Placement::one_node, Placement::two_nodes, Placement::node_each};

inline std::string_view name_of(Placement placement) {
  constexpr std::array names{"one-node", "two-nodes", "node-each"};
  return names.at(static_cast<std::size_t>(placement));
}

/// A duty that the runtime has towards the protocol, and neglects. It shows that the duty is needed.
enum class Neglect : std::uint8_t {
  nothing,
  answers_for_absent,   ///< Nobody answers for an actor that is gone.
  rolls_while_blocked,  ///< A blocked actor leaves `roll` waiting.
  blocking,             ///< An actor runs on while it awaits answers.
  dropping_doomed,      ///< A message is delivered although its node knows that it will be undone.
  telling,              ///< `tell` is put off for ever.
  order_of_channels,    ///< A notification may overtake a message.
  probing,              ///< `probe` is put off for ever.
  idleness,             ///< An actor that could move passes a probe on.
  lingering,            ///< A transaction whose commit was reopened ends as early as before.
  new_age,              ///< A transaction that has stalled comes back as old as it was.
};

struct Setup {
  Placement placement = Placement::one_node;
  int rollbacks = 2;  ///< After this many, `either` and `retry` always commit.
  Neglect neglect = Neglect::nothing;
  /// So many probes may start at any time, and the others only when nothing else can move. That stands for
  /// the runtime's patience, which grows without bound.
  int hasty_probes = 1;
  bool must_end = false;  ///< The program can end in some serial order, so giving way must stop.
  bool is_tame = false;   ///< No held actor needs a message from outside.
};

}  // namespace explorer
