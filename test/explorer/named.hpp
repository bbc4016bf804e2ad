// Programs that each need some rule of the protocol. docs/protocol.md discusses them.
#pragma once

#include <ostream>

namespace explorer::named {

struct Program {
  const char* name;
  const char* text;

  friend std::ostream& operator<<(std::ostream& stream, const Program& program) {
    return stream << program.name;
  }
};

inline constexpr Program bank_rollback{
    "bank_rollback", "bank: check t, recv, send client, rollback t; client: send bank, recv"};
inline constexpr Program commit_before_receive{
    "commit_before_receive", "bank: check t, recv, send client, commit t; client: send bank, recv"};
inline constexpr Program inner_commit_outer_rollback{
    "inner_commit_outer_rollback", "p: check a, check b, send q, commit b, rollback a; q: recv"};
inline constexpr Program mutual_commit{
    "mutual_commit",
    "bank: check s, recv, send client, commit s; client: check c, send bank, recv, commit c"};
inline constexpr Program roll_to_deleted_actor{
    "roll_to_deleted_actor", "p: check t, spawn Q, spawn R, rollback t; Q: recv; R: send Q"};
inline constexpr Program mutual_rollback{
    "mutual_rollback", "p: check a, send q, recv, either a; q: check b, send p, recv, either b"};
inline constexpr Program crossed_rollbacks{
    "crossed_rollbacks",
    "p: check a, send x, send y, rollback a; q: check b, send y, send x, rollback b; "
    "x: recv, recv; y: recv, recv"};
inline constexpr Program diamond{
    "diamond", "p: check t, send q, send r, either t; q: recv, send r; r: recv, recv, send p"};
inline constexpr Program reopened_commit{
    "reopened_commit", "p: check a, send r, recv, either a; q: check b, send p, either b, send p; r: recv"};
inline constexpr Program three_way_commit{
    "three_way_commit",
    "p: check a, send q, recv, either a; q: check b, send r, recv, commit b; "
    "r: check c, send p, recv, commit c"};
inline constexpr Program out_of_order_commit{
    "out_of_order_commit", "p: check a, send q, check b, send q, commit a, either b; q: recv, recv"};
inline constexpr Program self_send{"self_send", "p: check t, send p, recv, send p, either t"};

inline constexpr Program commit_then_change_of_mind{
    "commit_then_change_of_mind", "p: check a, send q, check b, commit a, retry b; q: recv"};
inline constexpr Program chain_of_own_commits{
    "chain_of_own_commits", "p: check a, check b, commit a, recv, retry b; q: check c, send p, retry c"};
inline constexpr Program send_after_delayed_commit{"send_after_delayed_commit",
                                                   "p: check a, check b, commit a, send q, retry b; q: recv"};
inline constexpr Program cycle_with_outside_wait{
    "cycle_with_outside_wait",
    "p: check a, send q, recv, recv, commit a; q: check b, send p, recv, commit b; "
    "r: check c, send p, retry c"};
inline constexpr Program selective_receive{
    "selective_receive", "p: check t, recv !, recv, retry t, recv; q: send p, send p !, send p"};
inline constexpr Program echo{"echo", "p: check t, send q, either t, recv, send q; q: recv, reply, recv"};
inline constexpr Program two_tags_at_once{"two_tags_at_once",
                                          "p: check a, check b, send q, retry b, retry a; q: recv"};
inline constexpr Program spawn_in_transaction{
    "spawn_in_transaction",
    "p: check t, spawn K, send K, recv, retry t; q: recv; K: check u, recv, reply, send q, retry u"};
inline constexpr Program late_second_message{
    "late_second_message", "p: check t, send q, send r, rollback t; q: recv, send r, send r; r: recv q"};
inline constexpr Program relay_to_owner{
    "relay_to_owner", "p: check t, send q, retry t, recv; q: recv, send r; r: recv, send p"};

inline constexpr Program cycle_of_two_loops{
    "cycle_of_two_loops",
    "p: check a, send r, send q, recv r, recv, commit a; q: check b, send s, send p, recv s, recv, commit b; "
    "r: check c, send p, recv, commit c; s: check d, send q, recv, commit d"};

inline constexpr Program all[] = {bank_rollback,
                                  commit_before_receive,
                                  inner_commit_outer_rollback,
                                  mutual_commit,
                                  roll_to_deleted_actor,
                                  mutual_rollback,
                                  crossed_rollbacks,
                                  diamond,
                                  reopened_commit,
                                  three_way_commit,
                                  out_of_order_commit,
                                  self_send,
                                  commit_then_change_of_mind,
                                  chain_of_own_commits,
                                  send_after_delayed_commit,
                                  cycle_with_outside_wait,
                                  selective_receive,
                                  echo,
                                  two_tags_at_once,
                                  spawn_in_transaction,
                                  late_second_message,
                                  relay_to_owner,
                                  cycle_of_two_loops};

/// Too large to explore. Once `o` has reopened the commits of `p` and `r`, the other four form a cycle.
inline constexpr Program cycle_reopened_twice{
    "cycle_reopened_twice",
    "o: check t, send p, send r, recv, recv, rollback t; "
    "p: check a, send s, recv, commit a, send o; q: check b, send p, recv, commit b; "
    "r: check c, send q, recv, commit c, send o; s: check d, send r, recv, commit d"};

}  // namespace explorer::named
