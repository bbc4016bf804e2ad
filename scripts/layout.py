"""Usage: layout.py ROOT

Checks the layout that docs/architecture.md describes: the order and the size of the rooms of runtime/, their
overviews, and that no folders of instrument/ include each other in a circle.
"""

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# A room may include itself and those before it.
ROOMS = ["base", "protocol", "trace", "fiber", "image", "finality", "actor", "effects", "calls", "scheduler",
         "recovery", "interpose", "run", "serial", "service", "net", "durable", "mpi"]
MOST_LINES = 2500
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


@dataclass(frozen=True)
class Include:
    place: str
    folder: str
    included_folder: str


def folders_of(tree: Path) -> list[Path]:
    return sorted(path for path in tree.iterdir() if path.is_dir())


def sources_of(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and path.name != "CMakeLists.txt")


def lines_of(source: Path) -> list[str]:
    return source.read_text(errors="replace").splitlines()


def folder_named(name: str, source: Path, tree: Path) -> str | None:
    """The folder of `tree` in which the compiler finds what `source` includes as `name`."""
    for start in (source.parent, tree):
        path = Path(os.path.normpath(start / name))
        if path.is_file() and path.is_relative_to(tree):
            return path.relative_to(tree).parts[0]
    return None


def includes_between_folders(tree: Path) -> Iterator[Include]:
    for folder in folders_of(tree):
        for source in sources_of(folder):
            for number, line in enumerate(lines_of(source), 1):
                match = INCLUDE.match(line)
                included = folder_named(match[1], source, tree) if match else None
                if included and included != folder.name:
                    yield Include(f"{source.relative_to(tree.parent)}:{number}", folder.name, included)


def faults_of_room(room: Path) -> Iterator[str]:
    name = f"runtime/{room.name}"
    if room.name not in ROOMS:
        yield f"{name}: this is no room. Give it a place in the order, in scripts/layout.py"
        return
    size = sum(len(lines_of(source)) for source in sources_of(room))
    if size > MOST_LINES:
        yield f"{name}: it has {size} lines, and a room may have {MOST_LINES}"
    overview = room / f"{room.name}.hpp"
    if not overview.is_file() or not re.match(r"// *\w", overview.read_text()):
        yield f"{name}/{overview.name}: each room needs this header, opening with an overview comment"


def faults_of_runtime(runtime: Path) -> Iterator[str]:
    for path in sorted(runtime.iterdir()):
        if path.is_dir():
            yield from faults_of_room(path)
        elif path.name != "CMakeLists.txt":
            yield f"runtime/{path.name}: this is in no room"
    for include in includes_between_folders(runtime):
        if include.folder in ROOMS and include.included_folder in ROOMS[ROOMS.index(include.folder):]:
            later = include.included_folder
            yield f"{include.place}: {include.folder}/ may not include {later}/, a later room"


def faults_of_rewriter(instrument: Path) -> Iterator[str]:
    places = {(include.folder, include.included_folder): include.place
              for include in includes_between_folders(instrument)}
    order: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for folder, included in places:
        order.add(included, folder)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        for step in zip(cycle, cycle[1:]):
            yield f"{places[step]}: folders include each other: {' -> '.join(cycle)}"


def main(root: Path) -> int:
    faults = [*faults_of_runtime(root / "runtime"), *faults_of_rewriter(root / "instrument")]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
