"""Prints the tables of docs/performance.md."""

import argparse
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Callable, Sequence

from alone import building, compute, cores, growth, large_state, recovery
from programs import CORES, Programs, Rows, Series, Trial, measure
from servers import store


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


def best(series: Sequence[Series]) -> Series:
    return min(series, key=lambda each: each.figure().median)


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
        series = measure([Trial(command, work.expected, work.count) for command in commands], runs)
        caf, erlang = best(series[:len(counts)]), best(series[len(counts):2 * len(counts)])
        recant, *plain_build = series[2 * len(counts):]
        yield (work.name, work.unit, *(f"{each.figure():,.0f}" for each in (caf, erlang, recant)),
               f"{best([caf, erlang]).over(recant):.2f}",
               f"{recant.over(plain_build[0]):.2f}" if plain_build else "")


def requests(programs: Programs, runs: int) -> Rows:
    def trial(command: Sequence[str]) -> Trial:
        return Trial(command, 500_000, 500_000)

    counts = sorted({1, CORES})
    commands = [programs.recant(name, [500_000]) for name in ("ask", "ping_pong")]
    commands += [peer("ask", [500_000], threads)
                 for peer in (programs.caf, programs.erlang) for threads in counts]
    ask, by_hand, *others = measure([trial(command) for command in commands], runs)
    yield "A request and its answer", "ns", "Over Recant's `send` and `receive`"
    for name, series in (("Recant, `send` and `receive`", by_hand), ("Recant, `ask` and `serve`", ask),
                         ("CAF, `request`", best(others[:len(counts)])),
                         ("Erlang, `gen_server:call`", best(others[len(counts):]))):
        yield name, f"{series.figure():,.0f}", f"{series.over(by_hand):.2f}"


def isolation(programs: Programs, runs: int) -> Rows:
    yield "Isolated transfers", "Mnesia, µs", "Recant, µs", "Mnesia / Recant"
    cases = [("16 clients, 4,096 accounts", 4096, 0), ("16 clients, 64 accounts", 64, 0),
             ("16 clients, 64 accounts, overlapping", 64, 1), ("16 clients, 4 accounts, overlapping", 4, 1)]
    for name, accounts, overlap in cases:
        def trial(command: Callable[[Sequence[int]], Sequence[str]], transfers: int) -> Trial:
            return Trial(command([16, accounts, transfers, overlap]),
                         weighted_balances(16, accounts, transfers), transfers)

        trials = [trial(partial(programs.erlang, "mnesia", threads=threads), 8000) for threads in {1, CORES}]
        *peer, recant = measure([*trials, trial(partial(programs.recant, "transfer"), 80_000)], runs)
        yield (name, f"{best(peer).figure(1e3):.1f}", f"{recant.figure(1e3):.2f}",
               f"{best(peer).over(recant):.1f}")


def durability(programs: Programs, runs: int) -> Rows:
    def trial(command: Sequence[str], expected: int, count: int, store: str = "store.db") -> Trial:
        return Trial(command, expected, count, {"BENCH_STORE": str(programs.folder / store)})

    yield "Durable state", "Time", "Ratio"
    for clients, accounts in ((16, 64), (16, 4096), (64, 4096)):
        few, many = ([clients, accounts, transfers] for transfers in (6400, 64_000))
        commands = [programs.erlang("mnesia_on_disk", few, threads) for threads in {1, CORES}]
        trials = [trial(command, weighted_balances(*few), few[2], "mnesia") for command in commands]
        trials.append(trial(programs.recant("durable_transfer", many), weighted_balances(*many), many[2]))
        *peer, recant = measure(trials, runs)
        yield (f"An isolated transfer on disk: {clients} clients, {accounts:,} accounts",
               f"{recant.figure(1e3):.1f} µs", "")
        yield ("The same in Mnesia", f"{best(peer).figure(1e3):.0f} µs",
               f"{best(peer).over(recant):.1f} times that")

    cases = [("Opening and loading", 0, 1, "ms", 1e6), ("A change, and its sync, among", 3000, 1, "µs", 1e3),
             ("A change, 100 to a sync, among", 200_000, 100, "µs", 1e3)]
    for name, changes, batch, unit, scale in cases:
        sizes = 1000 if changes else 100_000, 1_000_000
        small, large = measure([trial(programs.recant("large_store", [size, changes, batch]), size + changes,
                                      changes or 1) for size in sizes], min(runs, 3))
        yield f"{name} {sizes[0]:,} entries", f"{small.figure(scale):.1f} {unit}", ""
        yield ("The same, 1,000,000", f"{large.figure(scale):.1f} {unit}",
               f"{large.over(small):.2f} times that")


def payloads(programs: Programs, runs: int) -> Rows:
    yield "A request with", "CAF, ns", "Erlang, ns", "Recant, ns", "Best peer / Recant"
    for (kind, name), size in product(enumerate(["A string", "A vector"]), [64, 1024, 16_384, 65_536]):
        count = 200_000 if size <= 1024 else 30_000
        commands = [peer("payload", [kind, size, count], 1) for peer in (programs.caf, programs.erlang)]
        commands.append(programs.recant("payload", [kind, size, count]))
        series = measure([Trial(command, size * count, count) for command in commands], runs)
        *others, recant = series
        yield (f"{name} of {size:,} bytes", *(f"{each.figure():,.0f}" for each in series),
               f"{best(others).over(recant):.2f}")


def latency(programs: Programs, runs: int) -> Rows:
    yield "99th percentile beside a busy actor", "CAF, µs", "Erlang, µs", "Recant, µs"
    for threads in 1, 2:
        commands = [programs.erlang("latency", [400], threads), programs.recant("latency", [400])]
        if threads > 1:  # A busy actor keeps CAF's only thread for ever.
            commands.insert(0, programs.caf("latency", [400], threads))
        trials = [Trial(command, 400, environment={"RECANT_THREADS": str(threads)}) for command in commands]
        figures = [f"{each.figure(1e3):,.0f}" for each in measure(trials, runs)]
        yield ("One thread", "no answer", *figures) if threads == 1 else ("Two threads", *figures)


def quick(programs: Programs, runs: int) -> Rows:
    yield "Recant alone", "ns"
    cases = [("ping_pong", [500_000], 500_000, 1_000_000), ("ring", [1000, 1_000_000], 1_000_000, 1_000_000),
             ("ask", [500_000], 500_000, 500_000), ("checkpoint", [2_000_000], 2_000_000, 2_000_000),
             ("transfer", [16, 64, 200_000], weighted_balances(16, 64, 200_000), 200_000),
             ("large_state", [0, 100_000, 100_000, 1], 99_000, 100_000)]
    trials = [Trial(programs.recant(name, given), result, count) for name, given, result, count in cases]
    for (name, *_), series in zip(cases, measure(trials, min(runs, 5))):
        yield name, f"{series.figure():,.0f}"


SECTIONS: dict[str, Callable[[Programs, int], Rows]] = {
    section.__name__: section
    for section in (quick, peers, requests, payloads, latency, isolation, durability, store, large_state,
                    cores, compute, recovery, growth, building)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--runs", type=int, default=11, help="how many runs a median is taken of")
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
