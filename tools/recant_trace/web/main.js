// Connects the controls, the diagram and the panel.

const byId = (id) => document.getElementById(id);

class Page {
  constructor(trace) {
    this.trace = trace;
    this.diagram = new Diagram(byId("scroller"), {
      onEvent: (index) => this.choose(trace.events[index]),
      onActor: (index) => this.toggleActor(trace.actors[index]),
    });
    this.panel = new Panel(byId("details"), {
      onEvent: (event) => this.choose(event),
      onCheckpoint: ({ name }) => this.setFilter("checkpoint", name),
    });
    this.describe();
    for (const id of ["run", "actors", "checkpoint", "notifications"])
      byId(id).oninput = () => this.refilter();
    byId("previous").onclick = () => this.choose(this.nearestRollback(-1));
    byId("next").onclick = () => this.choose(this.nearestRollback(1));
    byId("scroller").onkeydown = (press) => this.step(press);
    this.refilter();
    this.choose(this.rollbacks[0]);
  }

  describe() {
    const { warnings, actors, events } = this.trace;
    const total = (kind, noun) => count(events.filter((event) => event.kind === kind).length, noun);
    const totals = [total("start", "actor"), total("send", "message"), total("rollback", "rollback")];
    byId("summary").textContent = totals.join(" · ");
    for (const warning of warnings) byId("warnings").append(element("p", {}, `Warning: ${warning}.`));
    for (const run of new Set(actors.map((actor) => actor.run))) byId("run").append(new Option(run));
    byId("run-choice").hidden = byId("run").length < 2;
    for (const name of new Set(actors.map((actor) => actor.function)))
      byId("actor-names").append(new Option(name));
  }

  refilter() {
    const shown = applyFilter(this.trace, {
      run: Number(byId("run").value),
      actors: byId("actors").value,
      checkpoint: byId("checkpoint").value,
      notifications: byId("notifications").checked,
    });
    this.layout = new Layout(this.trace, shown);
    const rolls = shown.events.filter((event) => event.kind === "roll" || event.kind === "rollback");
    this.rollbacks = [...new Set(rolls.map((event) => event.checkpoint.rollback).filter(Boolean))].sort(
      (left, right) => left.index - right.index,
    );
    this.diagram.show(this.layout);
    this.choose(this.chosen);
  }

  setFilter(id, value) {
    byId(id).value = value;
    this.refilter();
  }

  toggleActor({ id }) {
    this.setFilter("actors", byId("actors").value === id ? "" : id);
  }

  choose(event) {
    this.chosen = event;
    this.diagram.choose(event);
    this.panel.show(event);
    if (event) {
      // The filter may hide a rollback's owner, and show only what it reached.
      const parts = event.kind === "rollback" ? [event, ...event.checkpoint.rolls] : [event];
      this.diagram.reveal(parts.find((part) => this.layout.shownFor(part)) ?? event);
    }
    const { length } = this.rollbacks;
    const place = this.rollbacks.indexOf(event && rolledCheckpointOf(event)?.rollback);
    byId("position").textContent =
      place < 0 ? count(length, "rollback") : `Rollback ${place + 1} of ${length}`;
    byId("previous").disabled = !this.nearestRollback(-1);
    byId("next").disabled = !this.nearestRollback(1);
  }

  nearestRollback(direction) {
    const { chosen } = this;
    const here = chosen ? (rolledCheckpointOf(chosen)?.rollback ?? chosen).index : -1;
    return direction > 0
      ? this.rollbacks.find((rollback) => rollback.index > here)
      : this.rollbacks.findLast((rollback) => rollback.index < here);
  }

  step(press) {
    const direction = { ArrowUp: -1, ArrowDown: 1 }[press.key];
    if (!direction) return;
    press.preventDefault();
    const from = this.chosen && this.layout.shownFor(this.chosen);
    const row = this.layout.rows[from ? this.layout.rowOf(from) + direction : 0];
    if (row) this.choose(principalOf(row));
  }
}

const page = new Page(unpack(JSON.parse(byId("data").textContent)));
