"""Usage: tidy.py BUILD_DIR FILE...

Runs clang-tidy on the given C++ sources, on every core, and through them on their headers.

Nearly all the time goes to system headers. So the sources of one folder that CMake compiles alike are
checked as one unit, and one by one only if their names clash. A source that CMake does not compile, such as
a lit test, is checked as recant-c++ would parse it.
"""

import concurrent.futures
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The compilers' own warnings belong to the build, and Clang does not know all of GCC's.
TIDY = ["clang-tidy-19", "--quiet", "--extra-arg=-w"]
LIT_FLAGS = ("-std=c++20", "-DRECANT_INSTRUMENTED", f"-I{ROOT}/include")

Flags = tuple[str, ...]


def parts_of(unit: Path) -> list[Path]:
    if unit.parent.name != "Unity":
        return [unit]
    return [Path(path) for path in re.findall(r'^#include "(.*)"', unit.read_text(), re.MULTILINE)]


def compiled_sources(build: Path) -> dict[Path, tuple[Path, Flags]]:
    """Gives each source its group (its unity source, or else its folder) and its flags."""
    known = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags = tuple(words[1:words.index("-o")])
        unit = Path(entry["file"])
        for source in parts_of(unit):
            known[source.resolve()] = (unit.parent if source == unit else unit, flags)
    return known


def findings_in(source: Path, flags: Flags) -> str:
    config = next((folder / ".clang-tidy" for folder in source.parents if (folder / ".clang-tidy").exists()),
                  ROOT / ".clang-tidy")
    # A program catches the exception of a Transaction only to go on after the rollback.
    waived = ["--checks=-bugprone-empty-catch"] if flags == LIT_FLAGS else []
    command = [*TIDY, f"--config-file={config}", *waived, str(source), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    return "" if result.returncode == 0 else f"{result.stdout}{result.stderr}{source} failed\n"


def findings_in_group(sources: list[Path], flags: Flags) -> str:
    if len(sources) > 1:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
            unit.writelines(f'#include "{source}"\n' for source in sources)
            unit.flush()
            findings = findings_in(Path(unit.name), flags)
        if "[clang-diagnostic-error]" not in findings:
            return findings
    return "".join(findings_in(source, flags) for source in sources)


def main(build: Path, sources: list[Path]) -> int:
    known = compiled_sources(build)
    groups = defaultdict(list)
    for source in sources:
        groups[known.get(source, (source, LIT_FLAGS))].append(source)
    failures = 0
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(findings_in_group, groups.values(), [flags for _, flags in groups]):
            print(findings, end="", flush=True)
            failures += bool(findings)
    print(f"clang-tidy: {len(sources)} sources in {len(groups)} units, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name).resolve() for name in sys.argv[2:]]))
