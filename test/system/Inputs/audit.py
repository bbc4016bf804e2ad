"""Usage: workload FIRST_SEED COUNT | audit.py COUNT

Reads the logs of COUNT workloads, and fails unless each could have come from a run with no rollback at all.
"""

import sys
from collections import Counter, defaultdict, deque
from collections.abc import Iterable


class Broken(Exception):
    pass


def require(holds: bool, expectation: str) -> None:
    if not holds:
        raise Broken(expectation)


class Audit:
    """One workload. Each event is a method, which gets the actor's name and the rest of the line."""

    def __init__(self) -> None:
        self.lines: Counter[str] = Counter()
        self.balances: Counter[str] = Counter()
        self.spawned = {"1"}
        self.fates: dict[str, str] = {}
        self.under_way: defaultdict[tuple[str, str, str], deque[tuple[str, str]]] = defaultdict(deque)

    def read(self, actor: str, number: str, event: str, *details: str) -> None:
        require(event != "undone", "nothing that was undone is printed")
        self.lines[actor] += 1
        require(int(number) == self.lines[actor], "an actor's lines appear once, and in order")
        require(actor in self.spawned and actor not in self.fates, "an actor lives from its spawn to its end")
        if event not in ("begin", "timeout", "settled"):
            getattr(self, event)(actor, *details)

    def spawn(self, _parent: str, child: str) -> None:
        self.spawned.add(child)

    def send(self, actor: str, to: str, kind: str, number: str, amount: str) -> None:
        self.under_way[actor, to, kind].append((number, amount))
        self.balances[actor] -= int(amount)

    def receive(self, actor: str, sender: str, kind: str, number: str, amount: str) -> None:
        stream = self.under_way[sender, actor, kind]
        require(bool(stream), "a send is printed before its receive")
        require(stream.popleft() == (number, amount), "messages arrive once, unchanged and in order")
        self.balances[actor] += int(amount)

    def end(self, actor: str, balance: str, fate: str) -> None:
        require(int(balance) == self.balances[actor], "an actor's balance is the sum of its log")
        self.fates[actor] = fate

    def down(self, _watcher: str, actor: str, fate: str) -> None:
        require(self.fates.get(actor) == fate, "Down follows the end of the actor, and tells its fate")

    def finish(self, status: str) -> None:
        require(status == "0", "run returns 0")
        require(self.spawned == set(self.fates), "every actor ends")
        require(not any(self.under_way.values()), "no message is lost, so money is conserved")


def audit_all(log: Iterable[str], expected: int) -> None:
    audit, seed, finished = Audit(), "none", 0
    for line in log:
        words = line.split()
        try:
            if words[0] == "seed":
                audit, seed = Audit(), words[1]
            elif words[0] == "status":
                audit.finish(words[1])
                finished += 1
            else:
                audit.read(*words)
        except Broken as expectation:
            sys.exit(f"seed {seed}, at '{line.strip()}': it is not true that {expectation}")
    if finished != expected:
        sys.exit(f"seed {seed}: the log ends after {finished} of {expected} workloads")


if __name__ == "__main__":
    audit_all(sys.stdin, int(sys.argv[1]))
