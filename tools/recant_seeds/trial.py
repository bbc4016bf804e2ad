"""Runs a program once, and judges the run."""

import contextlib
import difflib
import itertools
import os
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from typing import IO

LINES_SHOWN = 40
BYTES_SHOWN = 8192


@dataclass(frozen=True)
class Trial:
    command: list[str]
    timeout: float
    expected: bytes | None


@dataclass(frozen=True)
class Failure:
    what: str
    evidence: dict[str, str]  # By heading.


def attempt(trial: Trial, variables: dict[str, str]) -> Failure | None:
    """Raises OSError if the program cannot be started."""
    # Files, not pipes: a runaway program cannot fill memory, and a child that it leaves cannot block us.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        problem = _run(trial, variables, output, errors)
        if problem:
            return Failure(problem, {"standard output": _tail(output), "standard error": _tail(errors)})
        if trial.expected is None:
            return None
        output.seek(0)
        actual = output.read(len(trial.expected) + BYTES_SHOWN)
        if actual == trial.expected:
            return None
        evidence = {"difference": _difference(trial.expected, actual), "standard error": _tail(errors)}
        return Failure("its output is not the expected one", evidence)


def _run(trial: Trial, variables: dict[str, str], output: IO[bytes], errors: IO[bytes]) -> str | None:
    process = subprocess.Popen(trial.command, env=os.environ | variables, stdin=subprocess.DEVNULL,
                               stdout=output, stderr=errors, start_new_session=True)
    try:
        status = process.wait(trial.timeout)
    except subprocess.TimeoutExpired:
        return f"it did not end within {trial.timeout:g} s"
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    if status < 0:
        return f"it was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"it exited with status {status}" if status else None


def _tail(file: IO[bytes]) -> str:
    start = file.seek(max(0, file.seek(0, os.SEEK_END) - BYTES_SHOWN))
    lines = _lines(file.read())
    return ("...\n" if start or len(lines) > LINES_SHOWN else "") + "".join(lines[-LINES_SHOWN:])


def _difference(expected: bytes, actual: bytes) -> str:
    lines = difflib.unified_diff(_lines(expected), _lines(actual), "expected", "actual")
    return "".join(line if line.endswith("\n") else line + "\n\\ No newline at the end\n"
                   for line in itertools.islice(lines, LINES_SHOWN))


def _lines(data: bytes) -> list[str]:
    return [line.decode(errors="backslashreplace") for line in data.splitlines(keepends=True)]
