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

// Isolation. A request is an urgent message.

inline constexpr Program opposite_orders{
    "opposite_orders",
    "p: isolate t, send a !, recv, send b !, recv, commit t; q: isolate u, send b !, recv, send a !, recv, "
    "commit u; "
    "a: recv !, answer, recv !, answer; b: recv !, answer, recv !, answer"};
inline constexpr Program plain_reader{
    "plain_reader",
    "p: isolate t !, send a !, recv, either t; q: send a !, recv; a: recv !, answer, recv !, answer"};
inline constexpr Program gateway{"gateway",
                                 "p: isolate t, send a !, recv, send x !, recv, commit t; q: send x !, recv; "
                                 "x: recv !, send a !, recv a, answer, recv !, send a !, recv a, answer; "
                                 "a: recv !, answer, recv !, answer, recv !, answer"};
/// The older transaction needs the owner of the younger, which listens only afterwards.
inline constexpr Program owner_is_wanted{
    "owner_is_wanted",
    "p: isolate t, send a !, recv a, send q !, recv q, commit t; "
    "q: isolate u, send a !, recv a, commit u, recv !, answer; a: recv !, answer, recv !, answer"};
inline constexpr Program isolated_server{
    "isolated_server", "p: isolate t, send s !, recv, either t; s: isolate u, recv !, answer, either u"};
inline constexpr Program server_that_reads_first{
    "server_that_reads_first",
    "p: isolate t, send s !, recv, commit t; s: isolate u, send a !, recv a, recv !, answer, commit u; "
    "a: recv !, answer"};
inline constexpr Program read_in_savepoint{
    "read_in_savepoint",
    "p: isolate t, check s, send a !, recv, rollback s, send b !, recv, commit t; "
    "q: isolate u, send a !, recv, send b !, recv, commit u; "
    "a: recv !, answer, recv !, answer; b: recv !, answer, recv !, answer"};
/// The commit waits for a plain checkpoint, whose owner needs a held actor first.
inline constexpr Program delayed_end{
    "delayed_end",
    "p: isolate t, send a !, recv a, recv q, commit t; q: check c, send p, send a !, recv, commit c; "
    "a: recv !, answer, recv !, answer"};
inline constexpr Program reopened_end{
    "reopened_end",
    "p: isolate t, send a, recv o, commit t; o: check c, send p, either c; q: send a; a: recv, recv"};
inline constexpr Program order_across_the_border{
    "order_across_the_border",
    "p: isolate t, send a, send s !, recv, commit t; s: send a, recv !, send a, answer; a: recv, recv, recv"};
/// `a` will take the message of `q` once it has that of `p`, but can do without. The transaction is only
/// slow.
inline constexpr Program slow_but_moving{
    "slow_but_moving",
    "p: isolate t, send a !, send b !, recv, send c !, recv, commit t; q: send a; a: recv !, recv; "
    "b: recv !, answer; c: recv !, answer"};
inline constexpr Program slow_behind_older{
    "slow_behind_older",
    "o: isolate u, send b !, recv, commit u; p: isolate t, send a !, send b !, recv, commit t; q: send a; "
    "a: recv !, recv; b: recv !, answer, recv !, answer"};
inline constexpr Program unread_at_the_end{
    "unread_at_the_end",
    "p: isolate t, send a, either t; q: isolate u, send a !, recv, commit u; a: recv, reply, recv, reply"};
inline constexpr Program savepoints_side_by_side{
    "savepoints_side_by_side",
    "p: isolate t, send a !, send b !, recv, recv, commit t; "
    "a: recv !, isolate u, answer, recv; b: recv !, isolate v, answer, recv"};

/// Each can end in a serial order, in which no held actor needs a message from outside.
inline constexpr Program tame[] = {opposite_orders,   plain_reader,
                                   gateway,           owner_is_wanted,
                                   isolated_server,   server_that_reads_first,
                                   read_in_savepoint, delayed_end,
                                   reopened_end,      order_across_the_border,
                                   slow_but_moving,   slow_behind_older,
                                   unread_at_the_end, savepoints_side_by_side};

/// Each may end on the work of another that is about to be undone, so a rollback can chase them round the
/// ring.
inline constexpr Program ring_of_reopenings{
    "ring_of_reopenings",
    "o: check c, send p, rollback c, send p; p: isolate a, send q, recv, commit a; "
    "q: isolate b, send p, recv, commit b"};

inline constexpr Program needs_plain_message{
    "needs_plain_message", "p: isolate t, send a !, recv, either t; q: send a; a: recv !, recv q, answer"};

}  // namespace explorer::named
