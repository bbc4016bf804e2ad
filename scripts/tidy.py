"""Usage: tidy.py BUILD_DIR FILE...

Runs clang-tidy on the given C++ sources, on every core, and through them on their headers.

A source that CMake compiles is checked with its real flags. If it is part of a unity source, that is checked
instead, since the headers that its parts share take most of the time. Any other source, such as a lit test,
is checked as recant-c++ would parse it.
"""

import concurrent.futures
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The compilers' own warnings belong to the build, and Clang does not know all of GCC's.
TIDY = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", "--extra-arg=-w"]
LIT_FLAGS = ["-std=c++20", "-DRECANT_INSTRUMENTED", f"-I{ROOT}/include"]

Entry = dict[str, str]


def parts_of(unit: Path) -> list[Path]:
    if unit.parent.name != "Unity":
        return [unit]
    return [Path(path) for path in re.findall(r'^#include "(.*)"', unit.read_text(), re.MULTILINE)]


def entries_by_source(build: Path) -> dict[Path, Entry]:
    """A source that several targets compile is checked once."""
    entries: list[Entry] = json.loads((build / "compile_commands.json").read_text())
    return {source.resolve(): entry for entry in entries for source in parts_of(Path(entry["file"]))}


def passes(arguments: list[str]) -> bool:
    result = subprocess.run(TIDY + arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(result.stdout, flush=True)
    return result.returncode == 0


def main(build: Path, sources: list[Path]) -> int:
    known = entries_by_source(build)
    units = {known[source]["file"]: known[source] for source in sources if source in known}
    with tempfile.TemporaryDirectory() as database:
        Path(database, "compile_commands.json").write_text(json.dumps(list(units.values())))
        jobs = [["-p", database, unit] for unit in units]
        jobs += [[str(source), "--", *LIT_FLAGS] for source in sources if source not in known]
        with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            failures = list(pool.map(passes, jobs)).count(False)
    print(f"clang-tidy: {len(sources)} sources in {len(jobs)} units, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name).resolve() for name in sys.argv[2:]]))
