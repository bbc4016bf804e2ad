"""Builds the benchmark programs, and runs them."""

import os
import random
import statistics
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Mapping, Sequence

SOURCES = Path(__file__).resolve().parent
TIME_LIMIT = 600
CORES = len(os.sched_getaffinity(0))

Rows = Iterator[Sequence[str]]


@dataclass(frozen=True)
class Trial:
    """A command that prints a result and a measurement, and the result that it must print."""

    command: Sequence[str]
    expected: int
    count: int = 1  # The measurement is divided by it.
    environment: Mapping[str, str] = field(default_factory=dict)

    def run(self) -> float:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RECANT_")}
        output = subprocess.run(self.command, env={**inherited, **self.environment}, check=True, text=True,
                                stdout=subprocess.PIPE, timeout=TIME_LIMIT).stdout
        result, measured = map(int, output.split())
        if result != self.expected:
            raise SystemExit(f"{' '.join(self.command)} gave {result}, not {self.expected}")
        return measured / self.count


@dataclass(frozen=True)
class Figure:
    """Disturbances only ever slow a run, so the fastest tells whether they have moved the median."""

    median: float
    fastest: float

    def __format__(self, spec: str) -> str:
        return f"{self.median:{spec}} ({self.fastest:{spec}})"


@dataclass(frozen=True)
class Series:
    """What one trial measured in each round."""

    samples: Sequence[float]

    def figure(self, unit: float = 1) -> Figure:
        return Figure(statistics.median(self.samples) / unit, min(self.samples) / unit)

    def over(self, other: "Series") -> Figure:
        """Its median is of the ratios within a round, which seldom sets a slow spell against a fast one."""
        ratios = [mine / theirs for mine, theirs in zip(self.samples, other.samples)]
        return Figure(statistics.median(ratios), min(self.samples) / min(other.samples))


def measure(trials: Sequence[Trial], runs: int) -> list[Series]:
    """Takes the trials in rounds, and shuffles each, so that none always lands on the same core."""
    samples: list[list[float]] = [[] for _ in trials]
    shuffler = random.Random(1)
    for _ in range(runs):
        for index in shuffler.sample(range(len(trials)), len(trials)):
            samples[index].append(trials[index].run())
    return [Series(each) for each in samples]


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
