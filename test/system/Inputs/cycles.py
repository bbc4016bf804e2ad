"""Usage: lists FIRST_SEED COUNT | cycles.py COUNT

Reads COUNT histories, and fails unless each is strictly serializable. As in Jepsen's Elle, the final lists
give the order of the appends. That tells which transactions must precede which, and there must be no cycle.
"""

import graphlib
import sys
from collections.abc import Iterable
from dataclasses import dataclass

Lists = dict[str, list[str]]


class Anomaly(Exception):
    pass


@dataclass(frozen=True)
class Transaction:
    began: int
    ended: int
    stands: bool
    steps: tuple[tuple[str, ...], ...]  # Each is "append", key, value; or "read", key, list.

    def __str__(self) -> str:
        return " ".join(":".join(step) for step in self.steps)


def values_of(text: str) -> list[str]:
    return text.split(",")[:-1]


def find_writers(history: list[Transaction], lists: Lists) -> dict[str, Transaction]:
    appends = [(key, value, each) for each in history if each.stands
               for kind, key, value in each.steps if kind == "append"]
    kept = [(key, value) for key, values in lists.items() for value in values]
    if sorted(kept) != sorted((key, value) for key, value, _ in appends):
        raise Anomaly("the lists do not hold exactly the appends that stand")
    return {value: each for _, value, each in appends}


def find_predecessors(history: list[Transaction], lists: Lists) -> dict[Transaction, set[Transaction]]:
    writers = find_writers(history, lists)
    before = {each: {other for other in history if other.ended < each.began} for each in history}
    for values in lists.values():
        for earlier, later in zip(values, values[1:]):
            before[writers[later]].add(writers[earlier])
    for reader in history:
        own: Lists = {key: [] for key in lists}
        for kind, key, text in reader.steps:
            if kind == "append":
                own[key].append(text)
                continue
            seen = values_of(text)
            if any(value not in seen for value in own[key]):
                raise Anomaly(f"a transaction misses its own append: {reader}")
            seen = [value for value in seen if reader.stands or value not in own[key]]
            if seen != lists[key][:len(seen)]:
                raise Anomaly(f"dirty read: {reader}")
            if seen:
                before[reader].add(writers[seen[-1]])
            if len(seen) < len(lists[key]):
                before[writers[lists[key][len(seen)]]].add(reader)
    return {each: others - {each} for each, others in before.items()}


def judge(history: list[Transaction], lists: Lists) -> None:
    try:
        graphlib.TopologicalSorter(find_predecessors(history, lists)).prepare()
    except graphlib.CycleError as error:
        raise Anomaly("cycle:" + "".join(f"\n  {each}" for each in error.args[1])) from None


def judge_all(log: Iterable[str], expected: int) -> int:
    history: list[Transaction] = []
    lists: Lists = {}
    finished = anomalies = 0
    for line in log:
        kind, *words = line.split()
        if kind == "transaction":
            steps = tuple(tuple(step.split(":")) for step in words[3:])
            history.append(Transaction(int(words[0]), int(words[1]), words[2] == "stands", steps))
        elif kind == "list":
            lists[words[0]] = values_of("".join(words[1:]))
        else:
            try:
                judge(history, lists)
            except Anomaly as anomaly:
                print(f"seed {words[0]}: {anomaly}")
                anomalies += 1
            history, lists, finished = [], {}, finished + 1
    if finished != expected:
        print(f"the log ends after {finished} of {expected} histories")
    return 0 if anomalies == 0 and finished == expected else 1


if __name__ == "__main__":
    sys.exit(judge_all(sys.stdin, int(sys.argv[1])))
