"""The command line."""

import argparse
import io
import os
import shlex
import signal
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

from .trial import Failure, Trial, attempt

LARGEST_SEED = 2**64 - 1
# A replay needs these too, if they came from the caller's environment.
INHERITED = ("RECANT_INJECT", "RECANT_CHECK", "RECANT_CHECK_POINTERS", "RECANT_STACK", "RECANT_PLACEMENT")


def main(version: str) -> int:
    options = _parse(version)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Either way, the program is ended too.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _search(options)
    except OSError as error:
        name = error.filename or options.command[0]
        print(f"recant-seeds: error: {name}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _search(options: argparse.Namespace) -> int:
    trial = Trial(options.command, options.timeout, options.expect.read_bytes() if options.expect else None)
    common = {name: os.environ[name] for name in INHERITED if name in os.environ}
    if options.inject:
        common["RECANT_INJECT"] = str(options.inject)
    if options.check:
        common["RECANT_CHECK"] = "1"
    seeds = range(options.first, options.first + options.seeds)
    for seed in seeds:
        variables = {"RECANT_SEED": str(seed)} | common
        if failure := attempt(trial, variables):
            _report(failure, variables, trial.command)
            return 1
    print(f"recant-seeds: seeds {seeds[0]} to {seeds[-1]} passed")
    return 0


def _report(failure: Failure, variables: dict[str, str], command: list[str]) -> None:
    print(f"recant-seeds: seed {variables['RECANT_SEED']} failed: {failure.what}")
    for heading, text in failure.evidence.items():
        if text:
            print(f"\n{heading}:\n" + textwrap.indent(text.removesuffix("\n"), "  "))
    replay = "".join(f"{name}={shlex.quote(value)} " for name, value in variables.items())
    replay += shlex.join(command)
    print(f"\nTo replay it, in {os.getcwd()}:\n  {replay}")
    print(f"To see what happened:\n  RECANT_TRACE=trace.json {replay}")
    print("  recant-trace trace.json -o trace.html")


def _within(kind: type[int] | type[float], least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not least <= value <= most:
            raise argparse.ArgumentTypeError(f"{text} is not between {least} and {most}")
        return value

    return number


def _parse(version: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="recant-seeds", usage="%(prog)s [OPTIONS] -- PROGRAM [ARGUMENT...]", allow_abbrev=False,
        description="Runs a program once for each value of RECANT_SEED, up to the first run that fails.",
        epilog="Exits with 0 if every seed passes, 1 if one fails, and 2 if it could not run the program.")
    parser.add_argument("--seeds", metavar="N", type=_within(int, 1, 10**9), default=100,
                        help="how many seeds to try (default: 100)")
    parser.add_argument("--first", metavar="SEED", type=_within(int, 0, LARGEST_SEED), default=1,
                        help="the seed to start from (default: 1)")
    parser.add_argument("--expect", metavar="FILE", type=Path, help="the exact standard output of a good run")
    parser.add_argument("--inject", metavar="PERCENT", type=_within(int, 1, 100),
                        help="turn this share of the commits of first attempts into rollbacks")
    parser.add_argument("--check", action="store_true",
                        help="fail an actor that writes to the process's memory while it is not final (slow)")
    parser.add_argument("--timeout", metavar="SECONDS", type=_within(float, 0.001, 10**6), default=60,
                        help="the time limit for one seed (default: 60)")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version}")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.command[:1] == ["--"]:
        del options.command[0]
    if not options.command:
        parser.error("name the program to run")
    if options.first + options.seeds - 1 > LARGEST_SEED:
        parser.error(f"the last seed is over {LARGEST_SEED}")
    return options
