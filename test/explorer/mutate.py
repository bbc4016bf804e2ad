"""Usage: mutate.py PROTOCOL_FOLDER OUTPUT

Writes the protocol's sources as one file, in which each rule below can be turned off at run time. So the
production code has no switches, and all mutants together cost one compilation.
"""

import sys
from pathlib import Path
from typing import NamedTuple


class Mutation(NamedTuple):
    rule: str
    original: str
    mutated: str  # @ stands for the original, and OFF for the test of the switch.


MUTATIONS = [
    Mutation("commit_reaches_waiting_messages", "host.make_final(*notification.tag);", "if (!OFF) @"),
    Mutation(
        "commit_keeps_other_entries",
        "if (index == 0) drop_final_steps(host);",
        "if (OFF) sent_.drop_back(since(sent_, epoch).size());\n@",
    ),
    Mutation("cycles_are_final", "if (!cycle) {", "if (!cycle || OFF) {"),
    Mutation("receiver_deletes_undone_messages", "host.mailbox().remove_tagged(", "if (!OFF) @"),
    Mutation("commits_are_delayed", "index + 1 == history_.checkpoints().size()", "@ || OFF"),
    Mutation("rollback_reopens_commits", "checkpoint.committed >= epoch", "@ && !OFF"),
    Mutation("messages_go_back", "standing.push_back(step.what);", "if (OFF) host.discard(message); else @"),
    Mutation(
        "messages_go_back_in_order",
        "if (!standing.empty()) host.mailbox().put_back(standing);",
        "if (OFF) for (const Arrival& letter : standing) host.mailbox().deliver(*letter.message);\nelse @",
    ),
    Mutation(
        "undone_records_are_withdrawn",
        "const auto undone = since(undo_records_, epoch);",
        "if (OFF) drop_before(undo_records_, now_ + 1, "
        "[&](UndoRecord* undo_record) { host.confirm(*undo_record); });\n@",
    ),
    Mutation("roll_stops_at_its_checkpoint", "rewind(*index, host);", "rewind(OFF ? 0 : *index, host);"),
    Mutation("waits_include_own_commits", "reach = std::max(reach, *later.committed);", "if (!OFF) @"),
    Mutation("newer_facts_replace_older", "known_[place].fact.version < fact.version", "@ && !OFF"),
    Mutation("facts_are_told_again", "|| is_new_listener", "|| (is_new_listener && !OFF)"),
    Mutation("facts_seek_the_unknown", "if (is_unknown(hop, hop)) return hop;", "if (OFF) return hop;\n@"),
    Mutation("commit_returns_across_nodes", "host.shares_node_with(to)", "(@ || OFF)"),
    Mutation("commit_returns_to_owner", "to == informer", "(@ || (to == tag->id.owner && OFF))"),
    Mutation("shared_images_are_kept", "image != nullptr && !shared", "image != nullptr && (!shared || OFF)"),
    # Isolation.
    Mutation("held_actors_keep_others_out", "sides.holder == nullptr ||", "OFF || @"),
    Mutation("owners_take_plain_messages", "(sides.holder->own || is_expected)", "!OFF && @"),
    Mutation("owners_keep_rivals_out", "sides.rival == nullptr", "(@ || OFF)"),
    Mutation("senders_keep_their_order", "&Conflict::sender) == conflicts.end()", "@ || OFF"),
    Mutation("older_wounds_younger", "conflict.remedy != Remedy::wound", "@ || OFF"),
    Mutation("younger_waits", "sides.rival->is_older_than(*holder.tag)", "(@ || OFF)"),
    Mutation("notifications_end_waits", "!door_.conflicts.empty() && notification.kind", "!OFF && @"),
    Mutation("stalled_gives_way", "if (probe.giving_way_helps)", "if (!OFF) @"),
    Mutation("needed_messages_are_let_in", "number < holder.passed_over", "@ && !OFF"),
    Mutation("giving_way_comes_first", "holder = *sides.holder;", "@ if (OFF) return Remedy::let_in;"),
    Mutation("probes_follow_sends", "for (const ActorId dependent : dependents_)", "if (!OFF) @"),
    Mutation("probes_notice_moves", "before->received == received", "@ || OFF"),
    Mutation("waiting_in_turn_is_no_stall", "std::ranges::any_of(door_.conflicts, waits)", "@ && !OFF"),
    Mutation("owners_join", "if (arrival != lane->arrivals.end())", "if (!OFF) @"),
    Mutation("savepoints_share_actors", "if (sides.shared != nullptr) return", "if (!OFF) @"),
    Mutation("savepoints_keep_actors", "if (stays) force(", "if (!OFF) @"),
    Mutation("delayed_commits_let_go", "  pass_end_on(tag, host);", "if (!OFF) @"),
    Mutation("reopened_start_again", "if (may_be_held()) restart_reopened(host);", "if (!OFF) @"),
]


def mutate(source: str, mutation: Mutation) -> str:
    count = source.count(mutation.original)
    if count != 1:
        sys.exit(
            f"{__file__}: the mutation '{mutation.rule}' needs `{mutation.original}` to occur once in the "
            f"protocol, but it occurs {count} times. Adapt the mutation to the new code."
        )
    mutated = mutation.mutated.replace("OFF", f'is_off("{mutation.rule}")').replace("@", mutation.original)
    return source.replace(mutation.original, mutated)


def main(protocol: Path, output: Path) -> None:
    source = "".join(file.read_text() for file in sorted(protocol.glob("*.cpp")))
    for mutation in MUTATIONS:
        source = mutate(source, mutation)
    # The oracle must catch each mutant by itself, before an assertion ends the program.
    source = source.replace("RECANT_ASSERT(", "(void)sizeof(")
    output.write_text("bool is_off(const char* rule);\n" + source)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
