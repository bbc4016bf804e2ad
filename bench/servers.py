"""Measures samples/store beside redis-server, with redis-benchmark as the client of both."""

import os
import random
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

from programs import SOURCES, TIME_LIMIT, Programs, Series

KEYS = 100_000


@dataclass(frozen=True)
class Server:
    process: "subprocess.Popen[bytes]"
    port: int

    def tool(self, name: str, *arguments: str) -> str:
        return subprocess.run([name, "-h", "127.0.0.1", "-p", str(self.port), *arguments], check=True,
                              capture_output=True, text=True, timeout=TIME_LIMIT).stdout

    def processor_time(self) -> int:
        """In nanoseconds."""
        threads = Path(f"/proc/{self.process.pid}/task").iterdir()
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads)

    def measure(self, command: str, requests: int, pipeline: int) -> tuple[float, float]:
        """The nanoseconds that a request takes, and those that the server spends on it."""
        before = self.processor_time()
        # It stops with a failure at an error reply.
        table = self.tool("redis-benchmark", "--csv", "-c", "50", "-r", str(KEYS), "-t", command,
                          "-n", str(requests), "-P", str(pipeline))
        rate = float(table.splitlines()[-1].split(",")[1].strip('"'))
        return 1e9 / rate, (self.processor_time() - before) / requests


@contextmanager
def serving(command: Sequence[str], folder: str) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("RECANT_")}
    with subprocess.Popen([*command, "--port", str(port)], cwd=folder, env=environment,
                          stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout is not None
            if not any(b"listening on" in line or b"Ready to accept" in line for line in process.stdout):
                raise SystemExit(f"{command[0]} did not start")
            yield Server(process, port)
        finally:
            process.kill()


def compare(commands: Sequence[Sequence[str]], folder: Path, case: tuple[str, int, int],
            runs: int) -> list[tuple[Series, Series]]:
    """Starts each server afresh for each run, in shuffled rounds, and fills it first."""
    samples: list[list[tuple[float, float]]] = [[] for _ in commands]
    shuffler = random.Random(1)
    for _ in range(runs):
        for index in shuffler.sample(range(len(commands)), len(commands)):
            # Not in /tmp, where a sync may cost nothing.
            with tempfile.TemporaryDirectory(dir=folder) as files, serving(commands[index], files) as server:
                server.measure("set", KEYS, 100)
                if int(server.tool("redis-cli", "DBSIZE")) < KEYS // 2:
                    raise SystemExit(f"{commands[index][0]} has lost keys")
                samples[index].append(server.measure(*case))
    return [(Series([taken for taken, _ in each]), Series([spent for _, spent in each])) for each in samples]


def store(programs: Programs, runs: int) -> Iterator[Sequence[str]]:
    source = SOURCES.parent / "samples" / "store" / "store.cpp"
    recant = [programs.build("store", [programs.driver, "-O2", str(source)])]
    redis = ["redis-server", "--bind", "127.0.0.1", "--save", ""]
    in_memory = redis, recant
    on_disk = [*redis, "--appendonly", "yes", "--appendfsync", "always"], [*recant, "--file", "store.db"]
    yield ("50 connections", "Redis, µs", "Recant, µs", "Redis / Recant", "Redis's processor time, µs",
           "Recant's, µs")
    for name, commands, case in (("SET, in memory", in_memory, ("set", 100_000, 1)),
                                 ("GET, in memory", in_memory, ("get", 100_000, 1)),
                                 ("SET, in memory, 16 in a pipeline", in_memory, ("set", 400_000, 16)),
                                 ("SET, on disk", on_disk, ("set", 50_000, 1))):
        (theirs, their_cost), (ours, our_cost) = compare(commands, programs.folder, case, runs)
        yield (name, f"{theirs.figure(1e3):.2f}", f"{ours.figure(1e3):.2f}", f"{theirs.over(ours):.2f}",
               f"{their_cost.figure(1e3):.2f}", f"{our_cost.figure(1e3):.2f}")
