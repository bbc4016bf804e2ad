"""Turns records into the model: it numbers actors, checkpoints and events, and labels them."""

from . import undo
from .model import Actor, Checkpoint, Event, Trace
from .order import causal_order
from .reader import Record, Recording

_PEER_ARGUMENTS = {"spawn": "child", "send": "to", "notify": "to", "receive": "from", "notified": "from",
                   "conflict": "from"}


def analyse(recording: Recording, title: str) -> Trace:
    trace = Trace(title, recording.warnings)
    records: list[Record] = []
    for number, parts in enumerate(recording.runs, 1):
        run = _Run(trace, number)
        for record in causal_order(parts):
            run.add(record)
            records.append(record)
    undo.explain(trace)
    received: set[int] = set()
    for event, record in zip(trace.events, records):
        event.label = _label(trace, event, record)
        if event.kind == "receive" and event.cause is not None:
            event.label += " again" if event.cause in received else ""
            received.add(event.cause)
    return trace


class _Run:
    """Ids in a trace are unique only within their run."""

    def __init__(self, trace: Trace, number: int) -> None:
        self._trace = trace
        self._number = number
        self._actors: dict[str, int] = {}
        self._checkpoints: dict[str, int] = {}
        self._events: dict[Record | None, int] = {}

    def add(self, record: Record) -> None:
        index = self._events[record] = len(self._trace.events)
        event = Event(record.kind, self._actor(record.actor), record.site,
                      cause=self._events.get(record.cause), delayed=record.args.get("delayed", False))
        actor = self._trace.actors[event.actor]
        actor.node = record.node
        if record.kind == "start":
            actor.function = record.args["function"]
        if record.kind in _PEER_ARGUMENTS:
            event.peer = self._actor(record.args[_PEER_ARGUMENTS[record.kind]])
        if "checkpoint" in record.args:
            event.checkpoint = self._checkpoint(record.args["checkpoint"])
            if record.kind == "check":
                self._trace.checkpoints[event.checkpoint].check = index
            elif record.kind == "rollback":
                self._trace.checkpoints[event.checkpoint].rollback = index
        self._trace.events.append(event)

    def _actor(self, id: str) -> int:
        if id not in self._actors:
            self._actors[id] = len(self._trace.actors)
            self._trace.actors.append(Actor(id, "actor" if id else "no actor", self._number, 0))
        return self._actors[id]

    def _checkpoint(self, id: str) -> int:
        if id not in self._checkpoints:
            self._checkpoints[id] = len(self._trace.checkpoints)
            self._trace.checkpoints.append(Checkpoint(f"t{len(self._trace.checkpoints) + 1}"))
        return self._checkpoints[id]


def _label(trace: Trace, event: Event, record: Record) -> str:
    args = record.args
    checkpoint = "" if event.checkpoint is None else trace.checkpoints[event.checkpoint].name
    match event.kind:
        case "start":
            return "starts"
        case "end":
            return f"fails: {args['error']}" if args["error"] else "ends"
        case "send" | "receive":
            return str(args["type"])
        case "print":
            return "prints “" + str(args["text"]).removesuffix("\n") + "”"
        case "socket":
            return str(args["text"]).rstrip("\r\n")
        case "change":
            return f"stores {args['text']}"
        case "conflict" if event.peer is not None:
            return f"{args['type']} from {trace.actors[event.peer].name} waits for {checkpoint}"
        case "check":
            isolated = ", isolated" if "isolated" in args else ""
            attempt = f", attempt {args['attempt']}" if args["attempt"] else ""
            return f"check {checkpoint}{isolated}{attempt}"
        case "rollback" if "retry" in args:
            return f"{checkpoint} {args['reason']}"
        case "commit" if event.delayed:
            return f"commit {checkpoint}, delayed"
        case "final":
            return f"{checkpoint} is final"
        case "rollback" if args["reason"]:
            return f"rollback {checkpoint}: {args['reason']}"
        case "roll":
            return f"{'is deleted with' if _deletes(trace, event) else 'rolls back to'} {checkpoint}"
        case "notify" | "notified":
            return f"{args['notice']}({checkpoint})"
    return f"{event.kind} {checkpoint}".rstrip()


def _deletes(trace: Trace, roll: Event) -> bool:
    arrival = None if roll.origin is None else trace.events[roll.origin].cause
    return arrival is not None and trace.events[arrival].kind == "start"
