"""audit_trace.py TRACE OUTPUT STATISTICS: holds a real run's trace against its output and its statistics."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import json
import re
import sys
from collections import Counter
from pathlib import Path

from recant_trace.analysis import analyse
from recant_trace.reader import read


def audit_for_viewers(elements):
    """What Perfetto needs: slices that do not overlap, and arrows with a tail and both ends in a slice."""
    ends, slices, tails, arrows = {}, set(), set(), 0
    for element in elements:
        track = element["pid"], element["tid"]
        assert 0 <= element["tid"] < 2**31, element
        if element["ph"] == "X":
            assert element["ts"] > ends.get(track, -1), element
            ends[track] = element["ts"] + element["dur"]
            slices.add((track, element["ts"]))
        elif element["ph"] in "sf":
            arrow = element["name"], int(element["id"], 16)
            assert (track, element["ts"]) in slices, element
            if element["ph"] == "s":
                tails.add(arrow)
            else:
                assert arrow in tails and element["bp"] == "e", element
                arrows += 1
    assert arrows > 0


def audit_causes(trace):
    """What stands has a cause that stands, and what is undone leads back to the check of its rollback."""
    events = trace.events
    for event in events:
        if event.undone_by is None:
            if event.kind in ("receive", "start") and event.cause is not None:
                assert events[event.cause].undone_by is None, event
            continue
        roll = events[event.undone_by]
        hold = events[roll.origin]
        while hold.kind == "forced":
            hold = events[hold.origin]
        checkpoint = trace.checkpoints[roll.checkpoint]
        assert hold is events[checkpoint.check] and checkpoint.rollback < event.undone_by, event
    assert all(event.cause is not None for event in events if event.kind == "roll")


def audit_output(trace, output):
    standing = [event for event in trace.events if event.kind == "print" and event.undone_by is None]
    lines = [line for event in standing for line in event.label[len("prints “"):-1].split("\n")]
    assert sorted(lines) == sorted(output.splitlines()), lines


def audit_statistics(trace, statistics):
    every = Counter(event.kind for event in trace.events)
    undone = Counter(event.kind for event in trace.events if event.undone_by is not None)
    for row in (f"messages +{every['send']} sent, {every['receive']} received",
                f"checkpoints +{every['check']} own, {every['forced']} forced",
                f"rollbacks +{every['rollback']} \\({every['roll']} state",
                f"work undone +{undone['send']} sends?, {undone['receive']} receives?, "
                f"{undone['spawn']} spawn"):
        assert re.search(row, statistics), f"no '{row}' in\n{statistics}"


def main(path, output, statistics):
    audit_for_viewers(json.loads(Path(path).read_bytes()))
    trace = analyse(read(path), "")
    assert trace.warnings == [], trace.warnings
    audit_causes(trace)
    audit_output(trace, Path(output).read_text())
    audit_statistics(trace, Path(statistics).read_text())


if __name__ == "__main__":
    main(*sys.argv[1:])
