// The model of model.py, with its indexes turned into references.

function unpack({ warnings, actors, checkpoints, texts, columns }) {
  const events = columns.kind.map((kind, index) => ({
    index,
    kind: texts[kind],
    label: texts[columns.label[index]],
    site: texts[columns.site[index]],
    actor: actors[columns.actor[index]],
    peer: actors[columns.peer[index]],
    delayed: columns.delayed[index] === 1,
    effects: [], // The events whose cause this is.
  }));
  actors.forEach((actor, index) => Object.assign(actor, { index, events: [] }));
  const points = checkpoints.map(([name, check, rollback]) => ({
    name,
    check: events[check],
    rollback: events[rollback],
    holds: [],
    rolls: [],
    conflicts: [],
  }));
  for (const event of events) {
    event.checkpoint = points[columns.checkpoint[event.index]];
    event.cause = events[columns.cause[event.index]];
    event.origin = events[columns.origin[event.index]];
    event.until = events[columns.until[event.index]];
    event.undoneBy = events[columns.undone_by[event.index]];
    event.actor.events.push(event);
    event.cause?.effects.push(event);
    if (isHold(event)) event.checkpoint.holds.push(event);
    if (event.kind === "conflict") event.checkpoint.conflicts.push(event);
    if (event.kind === "roll") event.checkpoint.rolls.push(event);
  }
  return { warnings, actors, checkpoints: points, events };
}

/** Whether the actor comes to hold a checkpoint here. */
function isHold(event) {
  return event.kind === "check" || event.kind === "forced";
}

/** Whether an arrow leaves from the event. */
function isDeparture(event) {
  return event.kind === "send" || event.kind === "spawn" || event.kind === "notify";
}

/** The events that brought a checkpoint from its `check` to this hold of it, in order. */
function pathTo(hold) {
  const path = [];
  for (; hold?.kind === "forced" && hold.cause; hold = hold.origin) {
    path.push(hold.cause);
    if (hold.cause.cause) path.push(hold.cause.cause);
  }
  if (hold) path.push(hold);
  return path.reverse();
}

/** The roll that the event is, or that undid it. */
function rollOf(event) {
  return event.kind === "roll" ? event : event.undoneBy;
}

/** The checkpoint of the rollback that the event is a part of, or was undone by. */
function rolledCheckpointOf(event) {
  return event.kind === "rollback" ? event.checkpoint : rollOf(event)?.checkpoint;
}

function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
