"""Builds the benchmark programs, and runs them."""

import os
import statistics
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Mapping, Sequence

SOURCES = Path(__file__).resolve().parent
TIME_LIMIT = 600


@dataclass(frozen=True)
class Trial:
    """A command that prints a result and a measurement, and the result that it must print."""

    command: Sequence[str]
    expected: int
    environment: Mapping[str, str] = field(default_factory=dict)

    def run(self) -> int:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RECANT_")}
        output = subprocess.run(self.command, env={**inherited, **self.environment}, check=True, text=True,
                                stdout=subprocess.PIPE, timeout=TIME_LIMIT).stdout
        result, measured = map(int, output.split())
        if result != self.expected:
            raise SystemExit(f"{' '.join(self.command)} gave {result}, not {self.expected}")
        return measured


def medians(trials: Sequence[Trial], runs: int) -> list[float]:
    """Takes the trials in turn, so that a disturbance of the machine hits all alike."""
    rounds = [[trial.run() for trial in trials] for _ in range(runs)]
    return [statistics.median(samples) for samples in zip(*rounds)]


class Programs:
    """Each is built when it is first asked for."""

    def __init__(self, build: Path) -> None:
        self.driver = str(build / "bin" / "recant-c++")
        self.folder = build / "bench-programs"
        self.folder.mkdir(exist_ok=True)
        self.built: set[str] = set()

    def build(self, name: str, command: Sequence[str]) -> str:
        path = str(self.folder / name)
        if name not in self.built:
            subprocess.run([*command, "-o", path], check=True, timeout=TIME_LIMIT)
            self.built.add(name)
        return path

    def recant(self, name: str, arguments: Sequence[int], plain: bool = False) -> list[str]:
        # Without the alignment, where a hot loop happens to land outweighs what a hook costs.
        command = [self.driver, *(["--plain"] if plain else []), "-O2", "-falign-functions=64",
                   "-falign-loops=64", str(SOURCES / "recant" / f"{name}.cpp")]
        return [self.build(f"{name}-plain" if plain else name, command), *map(str, arguments)]

    def caf(self, name: str, arguments: Sequence[int], threads: int) -> list[str]:
        source = SOURCES / "caf" / "workloads.cpp"
        command = ["c++", "-std=c++17", "-O2", str(source), "-lcaf_core", "-pthread"]
        return [self.build("caf", command), str(threads), name, *map(str, arguments)]

    def erlang(self, name: str, arguments: Sequence[int], threads: int) -> list[str]:
        if "erlang" not in self.built:
            source = SOURCES / "erlang" / "workloads.erl"
            subprocess.run(["erlc", "-Werror", "-o", str(self.folder), str(source)], check=True)
            self.built.add("erlang")
        return ["erl", "-noshell", "+S", str(threads), "+P", "1000000", "-pa", str(self.folder),
                "-run", "workloads", "main", name, *map(str, arguments)]

    def cost_of_acceptance(self, name: str, size: int, threads: int, runs: int) -> tuple[float, float]:
        """The median seconds and peak KiB of a whole run of an acceptance program."""
        source = SOURCES.parent / "test" / "acceptance" / "Inputs" / f"{name}.cpp"
        program = self.build(f"acceptance-{name}", [self.driver, "-O2", str(source)])
        seconds, peaks = [], []
        for _ in range(runs):
            began = time.perf_counter()
            # A direct child would inherit this process's peak.
            run = subprocess.run(["/usr/bin/time", "-f", "%M", program, str(size)], capture_output=True,
                                 text=True, env={"RECANT_THREADS": str(threads)}, check=True,
                                 timeout=TIME_LIMIT)
            seconds.append(time.perf_counter() - began)
            peaks.append(int(run.stderr))
            if run.stdout != source.with_suffix(".expected").read_text():
                raise SystemExit(f"{name} {size} printed {run.stdout!r}")
        return statistics.median(seconds), statistics.median(peaks)
