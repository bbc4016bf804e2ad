"""Writes traces by hand, for the cases that no program gives on demand."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import json
from pathlib import Path


class Script:
    def __init__(self, node=0, nodes=1, version=1, now=0):
        self.now = now
        self.elements = [
            {"name": "recant_trace", "ph": "M", "args": {"version": version, "node": node, "nodes": nodes}}]

    def add(self, kind, actor, line=None, **args):
        self.now += 1
        site = {"file": "src/a.cpp", "line": line} if line else {}
        self.elements.append({"ph": "X", "cat": kind, "ts": self.now, "args": {"actor": actor} | site | args})

    def start(self, *actors, parent=None):
        for actor in actors:
            if parent:
                self.add("spawn", parent, child=actor)
            self.add("start", actor, function=actor.rstrip("0123456789") + "_main")

    def send(self, sender, receiver, type, line=None):
        message = {"from": sender, "message": f"{sender}:{self.now}", "type": type}
        self.add("send", sender, line, to=receiver, message=message["message"], type=type)
        return message

    def receive(self, actor, message, line=None, forces=()):
        for checkpoint in forces:
            self.add("forced", actor, line, checkpoint=checkpoint)
        self.add("receive", actor, line, **message)

    def deliver(self, sender, receiver, type, forces=()):
        self.receive(receiver, self.send(sender, receiver, type), forces=forces)

    def check(self, actor, checkpoint, line=None):
        self.add("check", actor, line, checkpoint=checkpoint, attempt=0)

    def rollback(self, actor, checkpoint, reason="", line=None):
        self.add("rollback", actor, line, checkpoint=checkpoint, reason=reason)
        self.add("roll", actor, checkpoint=checkpoint)

    def pass_roll(self, sender, receiver, checkpoint):
        self.add("notify", sender, to=receiver, notice="roll", checkpoint=checkpoint)
        self.add("notified", receiver, **{"from": sender}, notice="roll", checkpoint=checkpoint)
        self.add("roll", receiver, checkpoint=checkpoint)

    def write(self, path):
        elements = [*self.elements, {"name": "recant_finished", "ph": "M"}]
        Path(path).write_text("[\n" + ",\n".join(map(json.dumps, elements)) + "\n]\n")
        return str(path)


def relay():
    """a's rollback reaches c through b. A message from d goes back to c's mailbox."""
    script = Script()
    script.start("a", "b", "c", "d")
    script.deliver("a", "b", "Before")
    script.check("a", "a:1", line=10)
    script.receive("b", script.send("a", "b", "Order", line=11), line=20, forces=["a:1"])
    script.receive("c", script.send("b", "c", "Relay", line=21), line=30, forces=["a:1"])
    innocent = script.send("d", "c", "Innocent", line=40)
    script.receive("c", innocent, line=31)
    script.add("print", "c", text="shipped\n")
    script.rollback("a", "a:1", "out of stock", line=12)
    script.pass_roll("a", "b", "a:1")
    script.pass_roll("b", "c", "a:1")
    script.receive("c", innocent, line=31)
    return script
