"""Draws a trace as one HTML page that needs no other file."""

import dataclasses
import html
import json
import re
from importlib import resources
from typing import Any

from .model import Event, Trace

STYLES = ("page.css", "diagram.css")
SCRIPTS = ("trace.js", "filter.js", "layout.js", "shapes.js", "diagram.js", "panel.js", "main.js")


def render(trace: Trace) -> str:
    fillings = {
        "TITLE": html.escape(trace.title),
        "STYLE": "\n".join(map(_asset, STYLES)),
        # With no `<` in it, users' text cannot end the element that holds it.
        "DATA": json.dumps(_pack(trace), separators=(",", ":")).replace("<", "\\u003c"),
        "SCRIPT": "\n".join(map(_asset, SCRIPTS)),
    }
    return re.sub(r"@([A-Z]+)@", lambda match: fillings[match[1]], _asset("page.html"))


def _asset(name: str) -> str:
    return (resources.files("recant_trace") / "web" / name).read_text(encoding="utf-8")


def _pack(trace: Trace) -> dict[str, Any]:
    """Events go in columns, with each text stored once; web/trace.js unpacks them."""
    texts: dict[str, int] = {}
    columns: dict[str, list[int]] = {}
    for field in dataclasses.fields(Event):
        values = [getattr(event, field.name) for event in trace.events]
        if field.type is str:
            columns[field.name] = [texts.setdefault(value, len(texts)) for value in values]
        else:
            columns[field.name] = [-1 if value is None else int(value) for value in values]
    return {
        "warnings": trace.warnings,
        "actors": [dataclasses.asdict(actor) | {"name": actor.name} for actor in trace.actors],
        "checkpoints": [[each.name, each.check, each.rollback] for each in trace.checkpoints],
        "texts": list(texts),
        "columns": columns,
    }
