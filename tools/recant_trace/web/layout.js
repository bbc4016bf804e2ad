// Gives each shown event a row. Only causal order matters in a sequence diagram, so a send may move down and
// a receive up until they share a row: level arrows are much easier to follow than slanted ones.

class Layout {
  /** Each row is one event, or a departure and its arrival. */
  rows = [];

  constructor(trace, { actors, events }) {
    this.actors = actors;
    this.columns = new Map(actors.map((actor, column) => [actor, column]));
    this.shown = new Set(events);
    this.places = new Int32Array(trace.events.length).fill(-1);
    this.queues = new Map(actors.map((actor) => [actor, { events: [], next: 0, heldBack: null }]));
    for (const event of events) this.queues.get(event.actor).events.push(event);

    for (const event of trace.events) this.take(event);
    for (const actor of actors) this.release(actor);
    this.lanes = actors.map((actor) => this.lane(actor));
  }

  /** For an event that is not shown, the row that is nearest in time. */
  rowOf(event) {
    return this.places[event.index];
  }

  /** The event that stands for this one in the diagram, if any does. */
  shownFor(event) {
    if (this.shown.has(event)) return event;
    return !hasRow(event, true) && this.shown.has(event.cause) ? event.cause : undefined;
  }

  take(event) {
    if (!this.shown.has(event)) {
      this.places[event.index] = this.rows.length - 1;
      return;
    }
    const queue = this.queues.get(event.actor);
    if (queue.events[queue.next] !== event) return; // It has moved up.
    this.release(event.actor);
    const sender = event.cause && this.queues.get(event.cause.actor);
    if (sender && sender.heldBack === event.cause) this.release(event.cause.actor);
    if (queue.events[queue.next] !== event) return;

    queue.next += 1;
    if (!isDeparture(event) || !this.shown.has(event.effects[0])) this.addRow(event);
    else if (!this.addLevelRow(event)) queue.heldBack = event;
  }

  release(actor, { level } = { level: true }) {
    const queue = this.queues.get(actor);
    const departure = queue.heldBack;
    queue.heldBack = null;
    if (departure && !(level && this.addLevelRow(departure))) this.addRow(departure);
  }

  addLevelRow(departure) {
    const arrival = departure.effects[0];
    const queue = this.queues.get(arrival.actor);
    if (arrival.actor === departure.actor || queue.events[queue.next] !== arrival) return false;
    this.release(arrival.actor, { level: false });
    queue.next += 1;
    this.addRow(departure, arrival);
    return true;
  }

  addRow(...events) {
    for (const event of events) this.places[event.index] = this.rows.length;
    this.rows.push(events);
  }

  /** The stretches of rows in which the actor lives, holds checkpoints, and does what is later undone. */
  lane(actor) {
    this.placeHiddenEvents(actor);
    const [first] = actor.events;
    const death =
      actor.events.findLast((event) => event.kind === "end" && !event.undoneBy) ?? first?.undoneBy;
    const end = this.shown.has(death) ? this.rowOf(death) : this.rows.length;
    const stretch = (hold) => [this.rowOf(hold), hold.until ? this.rowOf(hold.until) : end];
    const held = (kind) => merge(actor.events.filter((event) => event.kind === kind).map(stretch));
    const rolls = actor.events.filter((event) => event.kind === "roll" && event.origin);
    return {
      life: [this.shown.has(first) ? this.rowOf(first) : -1, end],
      own: held("check"),
      forced: held("forced"),
      undone: merge(rolls.map((roll) => stretch(roll.origin))),
    };
  }

  /** Keeps them between their shown neighbours, which may have moved. */
  placeHiddenEvents(actor) {
    const sweep = (events, limit, bound) => {
      for (const event of events) {
        const standIn = this.shownFor(event);
        if (standIn) limit = this.rowOf(standIn);
        this.places[event.index] = standIn ? limit : bound(limit, this.rowOf(event));
      }
    };
    sweep(actor.events, -1, Math.max);
    sweep([...actor.events].reverse(), this.rows.length, Math.min);
  }
}

/** The union of stretches [first, last], in order. */
function merge(stretches) {
  const merged = [];
  for (const [first, last] of stretches.sort((left, right) => left[0] - right[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1]) previous[1] = Math.max(previous[1], last);
    else if (first < last) merged.push([first, last]);
  }
  return merged;
}
