"""The tables that set Recant beside itself."""

import math
import subprocess
import time
from typing import Sequence

from programs import CORES, SOURCES, TIME_LIMIT, Programs, Rows, Series, Trial, measure


def large_state(programs: Programs, runs: int) -> Rows:
    yield "One change, through a message", "Entries", "Bare, µs", "In a `Transaction`, µs", "Ratio"
    kinds = ["Update in a `map`", "Insertion into a `map`", "Insertion into an `unordered_map` of strings",
             "Append to one of its strings", "Insertion and removal there"]
    changes = 400_000
    for kind, entries in [*((kind, 1_000_000) for kind in range(5)), (0, 100_000), (0, 2000), (4, 10_000)]:
        trials = [Trial(programs.recant("large_state", [kind, entries, changes, mode]), kept, changes)
                  for mode, kept in ((0, changes), (1, changes * 99 // 100))]
        bare, undoable = measure(trials, runs)
        yield (kinds[kind], f"{entries:,}", f"{bare.figure(1e3):.2f}", f"{undoable.figure(1e3):.2f}",
               f"{undoable.over(bare):.2f}")


def cores(programs: Programs, runs: int) -> Rows:
    yield "Workload", "One thread, ms", "One thread / two", "The least in any round"
    cases = [("pipeline", 128_000), ("farm", 256_000), ("pairs", 3_200_000), ("chatter", 1_600_000)]
    for workload, (name, items) in enumerate(cases):
        command = programs.recant("cores", [workload, items])
        one, two = measure([Trial(command, items, environment={"RECANT_THREADS": n}) for n in "12"], runs)
        least = min(alone / both for alone, both in zip(one.samples, two.samples))
        yield name, f"{one.figure(1e6):.0f}", f"{one.over(two):.2f}", f"{least:.2f}"


def compute(programs: Programs, runs: int) -> Rows:
    yield "Kernel", "Plain, ms", "Instrumented / plain", "Four actors: 1 thread / 2 threads"
    kernels = [("matrix product", 8 * 2 * 400**3), ("quicksort", 3_000_000), ("14 queens", 365_596),
               ("subset sum", math.comb(27, 13))]
    for kernel, (name, expected) in enumerate(kernels):
        trials = [Trial(programs.recant("compute", [kernel, 1], plain), expected) for plain in (True, False)]
        trials += [Trial(programs.recant("compute", [kernel, 4]), expected, environment={"RECANT_THREADS": n})
                   for n in "12"]
        plain_time, instrumented, one, two = measure(trials, runs)
        yield (name, f"{plain_time.figure(1e6):.0f}", f"{instrumented.over(plain_time):.2f}",
               f"{one.over(two):.2f}")


def recovery(programs: Programs, runs: int) -> Rows:
    def trial(name: str, arguments: Sequence[int], expected: int, count: int) -> Trial:
        return Trial(programs.recant(name, arguments), expected, count)

    def row(what: str, time: Series, ratio: str = "") -> Sequence[str]:
        units = ("ms", 1e6), ("µs", 1e3), ("ns", 1)
        unit, scale = next(pair for pair in units if time.figure().median >= pair[1])
        return what, f"{time.figure(scale):.3g} {unit}", ratio

    yield "What", "Time", "Ratio"
    [checkpoint] = measure([trial("checkpoint", [5_000_000], 5_000_000, 5_000_000)], runs)
    yield row("`check` and `commit`, 512 bytes on the heap", checkpoint)

    def rollback(involved: int, others: int, questions: int) -> Trial:
        return trial("rollback", [involved, others, questions, 50], involved, 50)

    few, many, crowded = measure([rollback(1000, 0, 1), rollback(10_000, 0, 1), rollback(1000, 100_000, 1)],
                                 runs)
    yield row("A rollback of 1,000 actors, with two messages each", few)
    yield row("The same, of 10,000", many, f"{many.over(few):.1f} times that")
    yield row("The same, of 1,000 beside 100,000 others", crowded, f"{crowded.over(few):.2f} times the first")
    few, many = measure([rollback(1, 0, 500), rollback(1, 0, 5000)], runs)
    yield row("A rollback of 1,000 messages between two actors", few)
    yield row("The same, of 10,000", many, f"{many.over(few):.1f} times that")

    [asleep] = measure([trial("asleep", [1000], 1000, 1)], runs)
    yield row("Processor time during a second's sleep", asleep)


def growth(programs: Programs, runs: int) -> Rows:
    yield "Program", "Threads", "Time, s", "Ratio", "Peak memory, MiB", "Ratio"
    cases = [("market", 2000, threads) for threads in (1, 2, 8)] + [("conversation", 20_000, CORES)]
    for name, size, threads in cases:
        (time, memory), (time10, memory10) = (programs.cost_of_acceptance(name, n, threads, runs)
                                              for n in (size, 10 * size))
        yield (f"`{name}` {size:,} and {10 * size:,}", str(threads), f"{time:.3f} and {time10:.3f}",
               f"{time10 / time:.1f}", f"{memory / 1024:.1f} and {memory10 / 1024:.1f}",
               f"{memory10 / memory:.2f}")


def building(programs: Programs, runs: int) -> Rows:
    def seconds(source: str, flags: Sequence[str]) -> float:
        command = [programs.driver, *flags, "-O2", "-c", source, "-o", str(programs.folder / "built.o")]
        began = time.perf_counter()
        subprocess.run(command, cwd=SOURCES.parent, check=True, timeout=TIME_LIMIT)
        return time.perf_counter() - began

    yield "`recant-c++ -O2 -c`", "Plain, s", "Instrumented / plain"
    for source in "samples/orders/stock.cpp", "bench/recant/compute.cpp":
        rounds = [(seconds(source, ["--plain"]), seconds(source, [])) for _ in range(runs)]
        plain, instrumented = map(Series, zip(*rounds))
        yield f"`{source}`", f"{plain.figure():.2f}", f"{instrumented.over(plain):.2f}"
