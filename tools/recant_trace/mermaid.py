"""Draws a trace as the text of a Mermaid sequence diagram."""

import itertools
import os
import re
from collections.abc import Iterator

from .model import Event, Trace

# These become entities. Mermaid gives a meaning to `;`, `#`, `%`, `$`, `<` and more, even inside a label, and
# to the words `wrap:`, `style` and `classDef`.
_UNSAFE = re.compile(r"[^\w .,:()\[\]*/!?=+“”-]|(?<=wrap):|s(?=tyle)|c(?=lassDef)")
_OPEN_GREY = "rect rgba(128, 128, 128, 0.2)"


def render(trace: Trace) -> str:
    lines = [f"%% Warning: {_escape(warning)}" for warning in trace.warnings]
    several_runs = len({actor.run for actor in trace.actors}) > 1
    for index, actor in enumerate(trace.actors):
        run = f" (run {actor.run})" if several_runs else ""
        lines.append(f"participant a{index} as {_escape(actor.name + run)}")
    for undone, steps in itertools.groupby(_steps(trace), key=lambda step: step[0].undone_by is not None):
        texts = [text for _, text in steps]
        lines += [_OPEN_GREY, *("  " + text for text in texts), "end"] if undone else texts
    return "sequenceDiagram\n" + "".join(f"  {line}\n" for line in lines)


def _steps(trace: Trace) -> Iterator[tuple[Event, str]]:
    """Mermaid's arrows are level, so a receive needs a note unless it directly follows its arrow."""
    last_drawn: dict[int | None, int] = {}
    for index, event in enumerate(trace.events):
        cause = None if event.cause is None else trace.events[event.cause]
        if event.kind == "receive" and cause and last_drawn.get(event.actor) == event.cause:
            if (event.undone_by is None) == (cause.undone_by is None):
                continue
        if text := _step(event, cause):
            yield event, text
            last_drawn[event.actor] = index
            if event.kind == "send":
                last_drawn[event.peer] = index


def _step(event: Event, cause: Event | None) -> str | None:
    site = f" ({os.path.basename(event.site)})" if event.site else ""
    undone = event.undone_by is not None
    text = _escape(event.label + site) + (" [undone]" if undone else "")
    match event.kind:
        case "send" | "spawn":
            return f"a{event.actor}{'-->>' if undone else '->>'}a{event.peer}: {text}"
        case "receive":
            return f"Note over a{event.actor}: receives {text}"
        case "roll" if cause and cause.kind == "roll":
            return f"a{cause.actor}--xa{event.actor}: {text}"
        case "roll" if cause:
            return None  # The rollback has said it.
        case "final" if not event.delayed:
            return None
        case "start" | "notify" | "notified":
            return None
    return f"Note over a{event.actor}: {text}"


def _escape(text: str) -> str:
    return _UNSAFE.sub(lambda match: f"#{ord(match[0])};", text)
