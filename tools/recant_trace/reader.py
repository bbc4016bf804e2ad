"""Reads the files of a trace. docs/tracing.md lays down their format."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

NEWEST_VERSION = 1

# The arguments that each kind of event must have. Other kinds, and other arguments, are ignored.
_CHECKPOINT: dict[str, type] = {"checkpoint": str}
_ARGUMENTS: dict[str, dict[str, type]] = {
    "start": {"function": str},
    "spawn": {"child": str},
    "end": {"error": str},
    "send": {"to": str, "message": str, "type": str},
    "receive": {"from": str, "message": str, "type": str},
    "conflict": _CHECKPOINT | {"from": str, "message": str, "type": str},
    "print": {"text": str},
    "change": {"text": str},
    "socket": {"text": str},
    "check": _CHECKPOINT | {"attempt": int},
    "forced": _CHECKPOINT,
    "commit": _CHECKPOINT | {"delayed": bool},
    "final": _CHECKPOINT,
    "rollback": _CHECKPOINT | {"reason": str},
    "roll": _CHECKPOINT,
    "notify": _CHECKPOINT | {"to": str, "notice": str},
    "notified": _CHECKPOINT | {"from": str, "notice": str},
}
_FLAGS = ("isolated", "retry")  # Written only where they are true.
_BETWEEN_ELEMENTS = re.compile(r"[\s,\[\]]*")


class TraceError(Exception):
    """The input is no trace that this version can read. The message is for the user."""


@dataclass(slots=True, eq=False)
class Record:
    kind: str
    actor: str
    node: int
    microseconds: float  # By the clock of its node.
    site: str
    args: dict[str, Any]
    cause: "Record | None" = None  # Set by order.causal_order.


@dataclass
class Part:
    """What one node recorded of one run."""

    node: int
    nodes: int
    records: list[Record] = field(default_factory=list)
    finished: bool = False


@dataclass
class Recording:
    runs: list[list[Part]]
    warnings: list[str]
    files: list[str]


def read(path: str) -> Recording:
    """Reads `path`, and the files of the other nodes beside it. Raises TraceError or OSError."""
    recording = Recording([[part] for part in _read_file(path)], [], [path])
    first = recording.runs[0][0]
    if first.node != 0:
        raise TraceError(f"{path} is the part of node {first.node}; name the file of node 0 to draw them all")
    for node in range(1, first.nodes):
        _add_node(recording, f"{path}.node{node}", node)
    for number, parts in enumerate(recording.runs, 1):
        for part in parts:
            if not part.finished:
                run = f"run {number}" if len(recording.runs) > 1 else "the run"
                node_name = f" on node {part.node}" if part.nodes > 1 else ""
                recording.warnings.append(f"{run}{node_name} had not finished where the trace ends")
    return recording


def _add_node(recording: Recording, path: str, node: int) -> None:
    try:
        parts = _read_file(path)
    except FileNotFoundError:
        recording.warnings.append(f"{path} is missing, so node {node} is left out")
        return
    if (parts[0].node, parts[0].nodes) != (node, recording.runs[0][0].nodes):
        raise TraceError(f"{path} is not a part of the same trace as {recording.files[0]}")
    recording.files.append(path)
    recording.runs += [[] for _ in parts[len(recording.runs):]]
    for run, part in zip(recording.runs, parts):
        run.append(part)


def _read_file(path: str) -> list[Part]:
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        text = file.read()
    parts: list[Part] = []
    try:
        for element in _elements(text):
            _take(element, parts)
    except TraceError as error:
        raise TraceError(f"{path}: {error}") from None
    if not parts:
        raise TraceError(f"{path}: not a Recant trace: it {'has no header' if text else 'is empty'}")
    return parts


def _elements(text: str) -> Iterator[Any]:
    """The elements of the array. Its last line may be cut anywhere."""
    if text and not re.match(r"\s*\[", text):
        raise TraceError("not a Recant trace: it is no JSON array")
    decoder = json.JSONDecoder()
    position = 0
    while (gap := _BETWEEN_ELEMENTS.match(text, position)) and gap.end() < len(text):
        try:
            element, position = decoder.raw_decode(text, gap.end())
        except (ValueError, RecursionError):
            if "\n" not in text[gap.end():].rstrip():
                return
            line = text.count("\n", 0, gap.end()) + 1
            raise TraceError(f"not a Recant trace, or a damaged one: line {line} is no JSON") from None
        yield element


def _take(element: Any, parts: list[Part]) -> None:
    name = element.get("name") if isinstance(element, dict) else None
    if name == "recant_trace":
        parts.append(_header(element))
    elif not parts:
        raise TraceError("not a Recant trace: it has no header")
    elif name == "recant_finished":
        parts[-1].finished = True
    elif _field(element, "ph", str) == "X" and _field(element, "cat", str) in _ARGUMENTS:
        parts[-1].records.append(_record(element, parts[-1].node))


def _header(element: Any) -> Part:
    args = _field(element, "args", dict)
    version = _field(args, "version", int)
    if version > NEWEST_VERSION:
        raise TraceError(f"the trace has format version {version}, and this recant-trace reads only up to "
                         f"version {NEWEST_VERSION}; use a newer one")
    part = Part(_field(args, "node", int), _field(args, "nodes", int))
    if version < 1 or not 0 <= part.node < part.nodes <= 2**20:
        raise TraceError("the trace is damaged: its header is impossible")
    return part


def _record(element: Any, node: int) -> Record:
    kind, args = element["cat"], _field(element, "args", dict)
    known = {name: _field(args, name, expected) for name, expected in _ARGUMENTS[kind].items()}
    known |= {name: True for name in _FLAGS if args.get(name) is True}
    site = f"{_field(args, 'file', str)}:{_field(args, 'line', int)}" if "file" in args else ""
    return Record(kind, _field(args, "actor", str), node, _field(element, "ts", (int, float)), site, known)


def _field(holder: Any, name: str, expected: type | tuple[type, ...]) -> Any:
    value = holder.get(name) if isinstance(holder, dict) else None
    if not isinstance(value, expected):
        raise TraceError(f"the trace is damaged: '{name}' is missing or wrong in {json.dumps(holder)[:200]}")
    return value
