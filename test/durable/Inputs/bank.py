"""Runs the bank, and checks each state that it loads against all that it has ever acknowledged."""

import os
import subprocess
from collections import Counter
from typing import Any, Sequence

CLIENTS, ACCOUNTS = 4, 5
Outcome = tuple[int, str]  # The exit status, and standard error.


class Broken(Exception):
    pass


class Bank:
    def __init__(self, program: str, store: str) -> None:
        self.program, self.store = os.path.abspath(program), store
        self.acknowledged: Counter[int] = Counter()
        for suffix in ("", "-wal", "-shm", "-journal"):
            if os.path.exists(store + suffix):
                os.remove(store + suffix)

    def start(self, transfers: int, options: Sequence[str] = (), environment: dict[str, str] | None = None,
              **popen: Any) -> Any:
        return subprocess.Popen([self.program, self.store, str(transfers), *options], text=True,
                                env={**os.environ, **(environment or {})}, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE, **popen)

    def finish(self, process: Any, lines: Sequence[str] = ()) -> Outcome:
        """Takes in the output of a process that is ending."""
        lines = [*lines, *process.stdout]
        errors = process.stderr.read()
        status = process.wait()
        if "loaded\n" in lines:
            self.check_state([line.split() for line in lines[:lines.index("loaded\n")]])
        for line in lines:
            if line.startswith("made ") and line.endswith("\n"):
                self.acknowledge(*map(int, line.split()[1:]))
        return status, errors

    def run(self, transfers: int, options: Sequence[str] = (), **more: Any) -> Outcome:
        return self.finish(self.start(transfers, options, **more))

    def check(self) -> None:
        result = self.run(0)
        if result != (0, ""):
            raise Broken(f"the store does not load: {result}")

    def acknowledge(self, client: int, count: int) -> None:
        self.acknowledged[client] = max(self.acknowledged[client], count)

    def check_state(self, rows: list[list[str]]) -> None:
        def table(kind: str) -> dict[tuple[int, ...], int]:
            return {tuple(map(int, row[1:-1])): int(row[-1]) for row in rows if row[0] == kind}

        made = table("client")
        expected: Counter[tuple[int, ...]] = Counter()
        for client in range(CLIENTS):
            count = made[client, ]
            if count < self.acknowledged[client]:
                raise Broken(f"lost: client {client} was told {self.acknowledged[client]}, but has {count}")
            if table("heard").get((client, ), 0) > count:
                raise Broken(f"out of order: the auditor has heard of more than client {client} has made")
            for n in range(1, count + 1):
                expected[(n + client) % ACCOUNTS, client] -= n
                expected[n * n % ACCOUNTS, client] += n
            self.acknowledge(client, count)  # It has been printed.
        if table("account") != {key: net for key, net in expected.items() if net != 0}:
            raise Broken(f"torn: after {made}, the accounts hold {table('account')}")
