"""Replays the actors' histories, to learn what each roll undid and how the actor was drawn in."""

from collections import defaultdict
from dataclasses import dataclass, field

from .model import Event, Trace

UNDOABLE = {"start", "spawn", "end", "send", "receive", "print", "change", "socket", "check", "forced",
            "commit"}


@dataclass(slots=True)
class Hold:
    """An actor holds a checkpoint."""

    event: int  # The check or the forced.
    position: int  # How much of the actor's history a roll leaves standing.
    delayed: bool = False


@dataclass(slots=True)
class History:
    standing: list[int] = field(default_factory=list)  # The events that are not undone.
    holds: dict[int | None, Hold] = field(default_factory=dict)  # By checkpoint.
    forced_early: list[int] = field(default_factory=list)  # Their receive comes next.
    told_to_roll_by: int | None = None


def explain(trace: Trace) -> None:
    """Fills in `origin`, `until` and `undone_by`, and the `cause` of forced and roll events."""
    replay = Replay(trace)
    for index, event in enumerate(trace.events):
        replay.take(index, event)


class Replay:
    def __init__(self, trace: Trace) -> None:
        self._events = trace.events
        self._checkpoints = trace.checkpoints
        self._histories: defaultdict[int, History] = defaultdict(History)
        # By actor and checkpoint: every check or forced so far, and the latest roll.
        self._entries: defaultdict[tuple[int, int | None], list[int]] = defaultdict(list)
        self._rolls: dict[tuple[int | None, int | None], int] = {}

    def take(self, index: int, event: Event) -> None:
        history = self._histories[event.actor]
        match event.kind:
            case "check":
                history.forced_early.clear()  # It has joined a transaction, with no receive.
                self._hold(index, history, len(history.standing))
            case "forced":
                self._force(index, history)
            case "receive":
                for forced in history.forced_early:
                    self._blame(forced, index)
                history.forced_early.clear()
            case "commit" if event.checkpoint in history.holds:
                history.holds[event.checkpoint].delayed = event.delayed
            case "final" if event.checkpoint in history.holds:
                hold = history.holds.pop(event.checkpoint)
                self._events[hold.event].until = index
                event.delayed = hold.delayed
            case "notify":
                history.forced_early.clear()  # The roll of a savepoint has kept it held, with no receive.
            case "notified":
                history.told_to_roll_by = event.peer
            case "roll":
                self._roll(index, history)
        if event.kind in UNDOABLE:
            history.standing.append(index)

    def _hold(self, index: int, history: History, position: int) -> None:
        event = self._events[index]
        history.holds[event.checkpoint] = Hold(index, position)
        self._entries[event.actor, event.checkpoint].append(index)

    def _force(self, index: int, history: History) -> None:
        """The checkpoints that one spawn or one receive forces share their position."""
        if history.standing and self._inherited(self._events[index], history.standing[0]):
            self._hold(index, history, 0)
            self._blame(index, history.standing[0])
        else:
            self._hold(index, history, len(history.standing) - len(history.forced_early))
            history.forced_early.append(index)

    def _inherited(self, forced: Event, first: int) -> bool:
        start = self._events[first]
        if start.kind != "start" or start.cause is None:
            return False
        entry = self._entry_before(start.cause, forced.checkpoint)
        if entry is None:
            return False
        until = self._events[entry].until
        return until is None or until > start.cause

    def _blame(self, forced: int, arrival: int) -> None:
        event, departure = self._events[forced], self._events[arrival].cause
        event.cause = arrival
        if departure is not None:
            event.origin = self._entry_before(departure, event.checkpoint)

    def _entry_before(self, index: int, checkpoint: int | None) -> int | None:
        """Where the actor of that event last came to hold the checkpoint."""
        entries = self._entries.get((self._events[index].actor, checkpoint), [])
        return next((entry for entry in reversed(entries) if entry < index), None)

    def _roll(self, index: int, history: History) -> None:
        roll = self._events[index]
        hold = history.holds.pop(roll.checkpoint, None)
        if hold is None or roll.checkpoint is None:
            return
        entry = self._events[hold.event]
        roll.origin, entry.until = hold.event, index
        if entry.kind == "check":
            roll.cause = self._checkpoints[roll.checkpoint].rollback
        else:
            roll.cause = self._rolls.get((history.told_to_roll_by, roll.checkpoint))
        self._rolls[roll.actor, roll.checkpoint] = index
        # The owner's check is where the rollback leads, and is no part of what it undoes.
        kept = hold.position + (entry.kind == "check")
        for undone in history.standing[kept:]:
            self._undo(self._events[undone], index, history)
        del history.standing[kept:]
        history.forced_early.clear()

    @staticmethod
    def _undo(event: Event, roll: int, history: History) -> None:
        event.undone_by = roll
        if event.kind in ("check", "forced") and event.until is None:
            event.until = roll
            history.holds.pop(event.checkpoint, None)
        elif event.kind == "commit" and event.checkpoint in history.holds:
            history.holds[event.checkpoint].delayed = False
