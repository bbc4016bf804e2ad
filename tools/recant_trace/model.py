"""What the page and the Mermaid text are drawn from. Numbers are indexes into the lists of a Trace."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Actor:
    id: str  # As the program prints its Pid.
    function: str
    run: int
    node: int

    @property
    def name(self) -> str:
        return f"{self.function} {self.id}".strip()


@dataclass(slots=True)
class Checkpoint:
    name: str
    check: int | None = None
    rollback: int | None = None


@dataclass(slots=True)
class Event:
    kind: str
    actor: int
    site: str
    label: str = ""
    peer: int | None = None  # The actor at the other end of a message, a spawn or a notification.
    checkpoint: int | None = None
    # receive: its send. start: its spawn. notified: its notify. forced: the receive or start that forced it.
    # roll: the rollback, or the roll of the actor that passed it on.
    cause: int | None = None
    # The check or forced event of the same checkpoint: for a forced, the sender's; for a roll, this actor's.
    origin: int | None = None
    until: int | None = None  # check, forced: the final or roll at which the actor lets it go.
    undone_by: int | None = None  # A roll.
    delayed: bool = False  # commit: it was delayed. final: that delayed commit ends here.


@dataclass
class Trace:
    title: str
    warnings: list[str]
    actors: list[Actor] = field(default_factory=list)
    checkpoints: list[Checkpoint] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)  # Causes come before their effects.
