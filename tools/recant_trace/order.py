"""Links each record to its cause, and puts the records of all nodes in one order."""

import heapq
from collections import defaultdict, deque

from .reader import Part, Record, TraceError


def causal_order(parts: list[Part]) -> list[Record]:
    """Keeps each node's own order, and puts causes before their effects, whatever the clocks say."""
    records = [record for part in parts for record in part.records]
    _link(records)
    return records if len(parts) == 1 else _merge(parts, records)


def _link(records: list[Record]) -> None:
    sends: dict[str, Record] = {}
    spawns: dict[str, Record] = {}
    notifications: defaultdict[tuple[str, ...], deque[Record]] = defaultdict(deque)
    for record in records:
        if record.kind == "send":
            sends[record.args["message"]] = record
        elif record.kind == "spawn":
            spawns[record.args["child"]] = record
        elif record.kind == "notify":
            notifications[_channel(record, record.actor, record.args["to"])].append(record)
    for record in records:
        if record.kind == "receive":
            record.cause = sends.get(record.args["message"])
        elif record.kind == "start":
            record.cause = spawns.get(record.actor)
        elif record.kind == "notified":
            sent = notifications[_channel(record, record.args["from"], record.actor)]
            record.cause = sent.popleft() if sent else None


def _channel(record: Record, sender: str, receiver: str) -> tuple[str, ...]:
    return sender, receiver, record.args["notice"], record.args["checkpoint"]


def _merge(parts: list[Part], records: list[Record]) -> list[Record]:
    starts = {record.actor: record for record in records if record.kind == "start"}  # In the parent's part.
    queues = {part.node: deque(part.records) for part in parts if part.records}
    ready = sorted((queue[0].microseconds, node) for node, queue in queues.items())
    blocked: dict[Record, list[int]] = {}  # The nodes whose next record waits for this one.
    merged: dict[Record, None] = {}

    def wake(nodes: list[int]) -> None:
        for node in nodes:
            if queues[node]:
                heapq.heappush(ready, (queues[node][0].microseconds, node))

    while ready:
        node = heapq.heappop(ready)[1]
        record = queues[node][0]
        awaited = [each for each in (record.cause, starts.get(record.actor))
                   if each and each.node != node and each not in merged]
        if awaited:
            blocked.setdefault(awaited[0], []).append(node)
        else:
            merged[queues[node].popleft()] = None
            wake([node, *blocked.pop(record, [])])
    if blocked:
        raise TraceError("the nodes' files contradict each other; are they from the same run?")
    return list(merged)
