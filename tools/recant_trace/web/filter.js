// Chooses the actors and events that the diagram shows.

/** A term is a function, an actor's whole name or its id; failing those, any part of a name. */
function actorsNamed(actors, text) {
  const terms = text
    .toLowerCase()
    .split(",")
    .map((term) => term.trim())
    .filter(Boolean);
  if (terms.length === 0) return actors;
  const chosen = new Set(
    terms.flatMap((term) => {
      const exact = actors.filter((actor) =>
        [actor.function, actor.name, actor.id].some((name) => name.toLowerCase() === term),
      );
      return exact.length > 0 ? exact : actors.filter((actor) => actor.name.toLowerCase().includes(term));
    }),
  );
  return actors.filter((actor) => chosen.has(actor));
}

/** All that actors did while they held the checkpoint, and the notifications about it. */
function eventsUnder(checkpoint) {
  const events = new Set();
  for (const hold of checkpoint?.holds ?? []) {
    const last = hold.until?.index ?? Infinity;
    if (hold.cause) events.add(hold.cause);
    for (const event of hold.actor.events) {
      if ((event.index >= hold.index && event.index <= last) || event.checkpoint === checkpoint)
        events.add(event);
    }
  }
  return events;
}

/** Forced checkpoints and the owner's roll are drawn as a part of their cause. */
function hasRow(event, notifications) {
  switch (event.kind) {
    case "forced":
      return !event.cause;
    case "roll":
      return event.cause?.kind !== "rollback";
    case "final":
      return notifications || event.delayed;
    case "notify":
    case "notified":
      return notifications;
    default:
      return true;
  }
}

/** Returns the actors that get a lifeline, and the events that get a row. */
function applyFilter(trace, filter) {
  let actors = actorsNamed(
    trace.actors.filter((actor) => actor.run === filter.run),
    filter.actors,
  );
  let events = trace.events.filter((event) => hasRow(event, filter.notifications));
  const name = filter.checkpoint.trim().toLowerCase();
  if (name) {
    const under = eventsUnder(
      trace.checkpoints.find((each) => each.name === name || each.name === `t${name}`),
    );
    events = events.filter((event) => under.has(event));
    const involved = new Set(events.map((event) => event.actor));
    actors = actors.filter((actor) => involved.has(actor));
  }
  const chosen = new Set(actors);
  return { actors, events: events.filter((event) => chosen.has(event.actor)) };
}
