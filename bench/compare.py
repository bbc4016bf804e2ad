"""Prints the tables of docs/performance.md."""

import argparse
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Sequence

from programs import Programs, Trial, medians

Rows = Iterator[Sequence[str]]
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Workload:
    name: str
    arguments: Sequence[int]
    expected: int
    count: int
    unit: str
    has_plain_build: bool = True


def weighted_balances(clients: int, accounts: int, transfers: int) -> int:
    """What the transfer workload must leave, worked out without actors."""
    total = 1_000_000 * accounts * (accounts + 1) // 2
    for seed in range(1, clients + 1):
        for number in range(1, transfers // clients + 1):
            source = (seed := seed * 48271 % 2147483647) % accounts
            target = (seed := seed * 48271 % 2147483647) % accounts
            total += 5 * (target - source) if number % 10 else 0
    return total


def peers(programs: Programs, runs: int) -> Rows:
    workloads = [
        Workload("ping_pong", [1_000_000], 1_000_000, 2_000_000, "ns a message"),
        Workload("ring", [1000, 2_000_000], 2_000_000, 2_000_000, "ns a hop"),
        Workload("fan_in", [8, 250_000], 8 * 250_000 * 250_001 // 2, 2_000_000, "ns a message"),
        Workload("spawn_tree", [5], 111_111, 111_111, "ns an actor"),
        Workload("idle", [100_000], 100_000, 100_000, "bytes an actor"),
        Workload("transfer", [16, 64, 200_000], weighted_balances(16, 64, 200_000), 200_000, "ns a transfer",
                 has_plain_build=False),
    ]
    counts = sorted({1, 2, CORES})
    yield "Workload", "Unit", "CAF", "Erlang", "Recant", "Best peer / Recant", "Instrumented / plain"
    for work in workloads:
        commands = [peer(work.name, work.arguments, threads)
                    for peer in (programs.caf, programs.erlang) for threads in counts]
        commands += [programs.recant(work.name, work.arguments, plain)
                     for plain in ([False, True] if work.has_plain_build else [False])]
        figures = [each / work.count for each in medians([Trial(c, work.expected) for c in commands], runs)]
        caf, erlang = min(figures[:len(counts)]), min(figures[len(counts):2 * len(counts)])
        recant, *plain_build = figures[2 * len(counts):]
        yield (work.name, work.unit, f"{caf:,.0f}", f"{erlang:,.0f}", f"{recant:,.0f}",
               f"{min(caf, erlang) / recant:.2f}", f"{recant / plain_build[0]:.2f}" if plain_build else "")


def compute(programs: Programs, runs: int) -> Rows:
    yield "Kernel", "Plain, ms", "Instrumented / plain", "Four actors: 1 thread / 2 threads"
    kernels = [("matrix product", 8 * 2 * 400**3), ("quicksort", 3_000_000), ("14 queens", 365_596)]
    for kernel, (name, expected) in enumerate(kernels):
        trials = [Trial(programs.recant("compute", [kernel, 1], plain), expected) for plain in (True, False)]
        trials += [Trial(programs.recant("compute", [kernel, 4]), expected, {"RECANT_THREADS": threads})
                   for threads in "12"]
        plain_time, instrumented, one, two = medians(trials, runs)
        yield name, f"{plain_time / 1e6:.0f}", f"{instrumented / plain_time:.2f}", f"{one / two:.2f}"


def recovery(programs: Programs, runs: int) -> Rows:
    def each(name: str, arguments: Sequence[int], expected: int, count: int) -> float:
        return medians([Trial(programs.recant(name, arguments), expected)], runs)[0] / count

    yield "What", "Time"
    checkpoint = each("checkpoint", [5_000_000], 5_000_000, 5_000_000)
    yield "`check` and `commit`, 512 bytes on the heap", f"{checkpoint:.0f} ns"
    for entries in (100_000, 1_000_000):
        update = each("ledger", [entries, 20_000, 0], 18_000, 20_000)
        yield f"Ledger of {entries:,}: an update in a checkpoint", f"{update / 1e3:.1f} µs"
    bare = each("ledger", [1_000_000, 20_000, 1], 20_000, 20_000)
    copied = each("ledger", [1_000_000, 10, 2], 10, 10)
    yield "The same with no checkpoint", f"{bare / 1e3:.2f} µs ({update / bare:.0f} times less)"
    yield "The same, copying the map by hand", f"{copied / 1e6:.1f} ms ({copied / update:,.0f} times more)"
    for involved, others in ((1000, 0), (10_000, 0), (1000, 100_000)):
        rollback = each("rollback", [involved, others, 50], involved, 50)
        yield f"A rollback of {involved:,} actors, beside {others:,} others", f"{rollback / 1e3:,.0f} µs"
    yield "Processor time during a second's sleep", f"{each('asleep', [1000], 1000, 1) / 1e3:.0f} µs"


def growth(programs: Programs, runs: int) -> Rows:
    yield "Program", "Threads", "Time, s", "Ratio", "Peak memory, MiB", "Ratio"
    cases = [("market", 2000, threads) for threads in (1, 2, 8)] + [("conversation", 20_000, CORES)]
    for name, size, threads in cases:
        (time, memory), (time10, memory10) = (programs.cost_of_acceptance(name, n, threads, runs)
                                              for n in (size, 10 * size))
        yield (f"`{name}` {size:,} and {10 * size:,}", str(threads), f"{time:.3f} and {time10:.3f}",
               f"{time10 / time:.1f}", f"{memory / 1024:.1f} and {memory10 / 1024:.1f}",
               f"{memory10 / memory:.2f}")


SECTIONS: dict[str, Callable[[Programs, int], Rows]] = {
    section.__name__: section for section in (peers, compute, recovery, growth)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--runs", type=int, default=5, help="how many runs a median is taken of")
    parser.add_argument("sections", nargs="*", help=f"{', '.join(SECTIONS)}, or none for all")
    options = parser.parse_intermixed_args()
    if options.runs < 1 or not set(options.sections) <= SECTIONS.keys():
        parser.error(f"--runs must be positive, and a section one of {', '.join(SECTIONS)}")
    programs = Programs(options.build.resolve())
    for name in options.sections or SECTIONS:
        print()
        for number, row in enumerate(SECTIONS[name](programs, options.runs)):
            print("| " + " | ".join(row) + " |", flush=True)
            if number == 0:
                print("|---" + "|--:" * (len(row) - 1) + "|")


if __name__ == "__main__":
    main()
