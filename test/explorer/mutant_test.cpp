// Each rule is needed, and the oracle notices when it is missing. This program is linked with the copy of the
// protocol that mutate.py writes.
#include <gtest/gtest.h>

#include <algorithm>
#include <string_view>

#include "named.hpp"
#include "search.hpp"

namespace {
std::string_view rule_that_is_off;
}

bool is_off(const char* rule) { return rule == rule_that_is_off; }

namespace explorer {
namespace {

struct Mutant {
  const char* rule;  ///< As mutate.py calls it, unless the runtime neglects it.
  named::Program program;
  const char* violation;
  Neglect neglect = Neglect::nothing;
  Placement placement = Placement::one_node;

  friend std::ostream& operator<<(std::ostream& stream, const Mutant& mutant) {
    return stream << mutant.rule;
  }
};

constexpr Mutant mutants[] = {
    // The five repairs of the published rules; the last has two halves.
    {"commit_reaches_waiting_messages", named::commit_before_receive, "leak:", {}, Placement::node_each},
    {"commit_keeps_other_entries", named::inner_commit_outer_rollback, "orphan:"},
    {"cycles_are_final", named::mutual_commit, "leak:"},
    {"node_answers_for_absent", named::roll_to_deleted_actor, "deadlock:", Neglect::answers_for_absent},
    {"blocked_actor_takes_rolls", named::mutual_rollback, "deadlock:", Neglect::rolls_while_blocked,
     Placement::node_each},
    {"receiver_deletes_undone_messages", named::crossed_rollbacks, "orphan:"},

    {"commits_are_delayed", named::reopened_commit, "misuse:"},
    {"rollback_reopens_commits", named::reopened_commit, "misuse:"},
    {"waits_include_own_commits", named::chain_of_own_commits, "misuse:"},
    {"newer_facts_replace_older", named::cycle_with_outside_wait, "leak:"},
    {"facts_seek_the_unknown", named::cycle_of_two_loops, "leak:"},
    {"commit_returns_across_nodes", named::echo, "leak:", {}, Placement::node_each},
    {"commit_returns_to_owner", named::relay_to_owner, "leak:", {}, Placement::two_nodes},
    {"undone_records_are_withdrawn", named::bank_rollback, "output:"},
    {"messages_go_back", named::spawn_in_transaction, "loss:"},
    {"messages_go_back_in_order", named::selective_receive, "order:"},
    {"roll_stops_at_its_checkpoint", named::out_of_order_commit, "excess:"},
    {"shared_images_are_kept", named::two_tags_at_once, "disposal:"},
    {"actor_awaits_answers", named::echo, "livelock:", Neglect::blocking, Placement::node_each},
    {"doomed_messages_are_dropped", named::late_second_message, "gap:", Neglect::dropping_doomed},
    {"waiting_is_sent", named::three_way_commit, "leak:", Neglect::telling},
    {"channels_keep_order", named::bank_rollback, "orphan:", Neglect::order_of_channels,
     Placement::node_each},

    {"held_actors_keep_others_out", named::opposite_orders, "isolation:"},
    {"owners_take_plain_messages", named::delayed_end, "livelock:"},
    {"owners_keep_rivals_out", named::isolated_server, "isolation:"},
    {"senders_keep_their_order", named::order_across_the_border, "gap:"},
    {"older_wounds_younger", named::opposite_orders, "deadlock:"},
    {"younger_waits", named::opposite_orders, "livelock:"},
    {"notifications_end_waits", named::plain_reader, "deadlock:"},
    {"stalled_gives_way", named::gateway, "deadlock:"},
    {"stalls_are_probed", named::gateway, "deadlock:", Neglect::probing},
    {"stalled_comes_back_younger", named::owner_is_wanted, "livelock:", Neglect::new_age},
    {"needed_messages_are_let_in", named::needs_plain_message, "livelock:"},
    {"giving_way_comes_first", named::gateway, "isolation:"},
    {"busy_actors_drop_probes", named::slow_but_moving, "isolation:", Neglect::idleness},
    {"probes_follow_sends", named::gateway, "deadlock:"},
    {"probes_notice_moves", named::slow_but_moving, "isolation:"},
    {"waiting_in_turn_is_no_stall", named::slow_behind_older, "isolation:"},
    {"owners_join", named::isolated_server, "livelock:"},
    {"savepoints_share_actors", named::savepoints_side_by_side, "livelock:"},
    {"savepoints_keep_actors", named::read_in_savepoint, "isolation:"},
    {"delayed_commits_let_go", named::delayed_end, "deadlock:"},
    {"reopened_linger", named::ring_of_reopenings, "livelock:", Neglect::lingering},
    {"reopened_start_again", named::reopened_end, "isolation:"},
};

class Without : public testing::TestWithParam<Mutant> {
  void TearDown() override { rule_that_is_off = {}; }
};

TEST_P(Without, TheExplorerFindsAViolation) {
  const Mutant& mutant = GetParam();
  const Scenario scenario(mutant.program.text);
  constexpr std::size_t limit = 300'000;
  explorer::Setup setup{mutant.placement};
  setup.must_end = true;
  setup.is_tame = std::ranges::any_of(named::tame, [&](auto tame) { return tame.text == scenario.text; });
  const Result whole = explore(scenario, setup, limit);
  ASSERT_TRUE(whole.complete) << whole.report;

  rule_that_is_off = mutant.rule;
  setup.neglect = mutant.neglect;
  const Result result = explore(scenario, setup, limit);
  EXPECT_TRUE(result.violation.starts_with(mutant.violation)) << result.report;
}

INSTANTIATE_TEST_SUITE_P(Rule, Without, testing::ValuesIn(mutants), testing::PrintToStringParamName());

TEST_F(Without, TellingFactsAgainARandomRunLeaks) {
  rule_that_is_off = "facts_are_told_again";
  const Result result = sample(Scenario(named::cycle_reopened_twice.text), {Placement::node_each}, 20'000, 1);
  EXPECT_TRUE(result.violation.starts_with("leak:")) << result.report;
}

TEST_F(Without, ARuleTheReportIsAShortestRun) {
  rule_that_is_off = "commit_keeps_other_entries";
  EXPECT_EQ(explore(Scenario(named::inner_commit_outer_rollback.text), {}, 1000).report,
            R"(p: check a, check b, send q, commit b, rollback a; q: recv
with one-node
  p: check a; holds {p.1}
  p: check b; holds {p.1 p.2}
  p: send q; message 1 {p.1 p.2} to q
  p: commit b; finds {p.2} final; commit {p.2} to q; holds {p.1}
  q: takes message 1 {p.1 p.2} from p
  p: rollback a; is restored; holds {}; is gone
  q: recv; holds {p.1}
  q: takes commit {p.2} from p
orphan: q keeps the effect of a checkpoint that was rolled back
)");
}

}  // namespace
}  // namespace explorer
