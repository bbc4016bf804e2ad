"""Runs the bank, and checks each state that it loads against all that it has ever acknowledged."""

import os
import subprocess
from collections import Counter

CLIENTS, ACCOUNTS = 4, 5


class Broken(Exception):
    pass


class Bank:
    def __init__(self, program, store):
        self.program, self.store = os.path.abspath(program), store
        self.acknowledged = Counter()
        for suffix in ("", "-wal", "-shm", "-journal"):
            if os.path.exists(store + suffix):
                os.remove(store + suffix)

    def start(self, transfers, options=(), environment=None, **popen):
        return subprocess.Popen([self.program, self.store, str(transfers), *options], text=True,
                                env={**os.environ, **(environment or {})}, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE, **popen)

    def finish(self, process, lines=()):
        """Takes in the output of a process that is ending. Returns its status and its errors."""
        lines = [*lines, *process.stdout]
        errors = process.stderr.read()
        status = process.wait()
        if "loaded\n" in lines:
            self.check_state([line.split() for line in lines[:lines.index("loaded\n")]])
        for line in lines:
            if line.startswith("made ") and line.endswith("\n"):
                self.acknowledge(*map(int, line.split()[1:]))
        return status, errors

    def run(self, transfers, options=(), **more):
        return self.finish(self.start(transfers, options, **more))

    def check(self):
        result = self.run(0)
        if result != (0, ""):
            raise Broken(f"the store does not load: {result}")

    def acknowledge(self, client, count):
        self.acknowledged[client] = max(self.acknowledged[client], count)

    def check_state(self, rows):
        def table(kind):
            return {tuple(map(int, row[1:-1])): int(row[-1]) for row in rows if row[0] == kind}

        made, expected = table("client"), Counter()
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
