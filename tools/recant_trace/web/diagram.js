// The scrolling diagram. It draws only what is in sight, so its cost does not grow with the trace.

const ROW = 24;
const HEAD = 48; // The strip of actors' names.
const GUTTER = 150; // The strip of source lines.
const COLUMN = { narrowest: 64, widest: 220 };
const TALLEST = 15e6; // Browsers allow no taller element; past it, a pixel of scrolling moves further.
const REDELIVERY_ROWS = 12; // A longer arrow to a second receive would only be clutter.
const ARROW_ROWS = 60; // An arrow is drawn if an end of it is this near.

class Diagram {
  constructor(scroller, { onEvent, onActor }) {
    this.scroller = scroller;
    this.extent = scroller.firstElementChild;
    this.canvas = this.extent.firstElementChild;
    this.choose(undefined);
    scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.layout && this.resize()).observe(scroller);
    this.canvas.addEventListener("click", ({ target }) => {
      const { event, actor } = target.closest("[data-event], [data-actor]")?.dataset ?? {};
      if (event) onEvent(Number(event));
      if (actor) onActor(Number(actor));
    });
  }

  show(layout) {
    this.layout = layout;
    this.margins = marginsFor(layout);
    this.resize();
    this.scroller.scrollTo(0, 0);
    this.draw();
  }

  /** Highlights the event, the rollback that it belongs to, and the way between them. */
  choose(event) {
    this.chosen = event;
    this.rolled = event && rolledCheckpointOf(event);
    this.reach = this.rolled?.rolls ?? [];
    const roll = event && rollOf(event);
    this.causes = new Set(roll ? pathTo(roll.origin) : []);
    if (this.layout) this.draw();
  }

  /** Scrolls the event into sight, if it is shown and is not there already. */
  reveal(event) {
    const shown = this.layout.shownFor(event);
    if (!shown) return;
    const [x, y] = [this.x(shown.actor), this.y(shown)];
    if (x < GUTTER + 20 || x > this.width - 100) this.scroller.scrollLeft += x - (GUTTER + this.width) / 2;
    if (y < HEAD + ROW / 2 || y > this.height - ROW / 2)
      this.scroller.scrollTop += (y - this.height / 2) / this.pace;
    this.draw();
  }

  resize() {
    const { rows, actors } = this.layout;
    const tall = HEAD + (rows.length + 1) * ROW;
    this.extent.style.height = `${Math.min(tall, TALLEST)}px`;
    const fixed = GUTTER + this.margins.left + this.margins.right;
    const share = Math.floor((this.scroller.clientWidth - fixed) / Math.max(actors.length - 0.5, 1));
    this.column = Math.min(Math.max(share, COLUMN.narrowest), COLUMN.widest);
    this.extent.style.width = `${fixed + (actors.length - 0.5) * this.column}px`;
    ({ clientWidth: this.width, clientHeight: this.height } = this.scroller);
    this.pace = tall > TALLEST ? (tall - this.height) / (TALLEST - this.height) : 1;
    this.canvas.setAttribute("width", this.width);
    this.canvas.setAttribute("height", this.height);
    this.draw();
  }

  xOfColumn = (column) => GUTTER + this.margins.left + (column + 0.25) * this.column - this.left;
  yOfRow = (row) => HEAD + (row + 1) * ROW - ROW / 4 - this.top;
  x = (actor) => this.xOfColumn(this.layout.columns.get(actor));
  y = (event) => this.yOfRow(this.layout.rowOf(event));
  clamp = (y) => Math.min(Math.max(y, -ROW), this.height + ROW);

  /** Slides a label along its arrow, from `x` towards `end`, as far as the edge of the view. */
  keepInSight(x, end) {
    const inside = Math.min(Math.max(x, GUTTER + 8), this.width - 8);
    return (inside - x) * (end - inside) > 0 ? inside : x;
  }

  draw() {
    this.left = this.scroller.scrollLeft;
    this.top = Math.round(this.scroller.scrollTop * this.pace);
    const { rows, actors } = this.layout;
    const first = Math.max(Math.floor(this.top / ROW) - 1, 0);
    const last = first + Math.ceil(this.height / ROW);
    const visible = rows.slice(first, last);
    const near = rows.slice(Math.max(first - ARROW_ROWS, 0), last + ARROW_ROWS).flat();
    const columns = actors.filter(
      (actor) => this.x(actor) > GUTTER - 20 && this.x(actor) < this.width + this.column,
    );
    this.canvas.replaceChildren(
      ...visible.map((row) => this.drawRow(row)),
      ...columns.flatMap((actor) => this.drawLane(actor, first, last)),
      ...this.linksOf(near).map((event) => drawLink(this, event)),
      ...this.rollsAcross(columns, near, first, last).map((roll) => drawReturn(this, roll)),
      ...visible.flat().map((event) => drawEvent(this, event)),
      svg("rect", { class: "margin", x: -1, y: -1, width: GUTTER + 1, height: this.height + 2 }),
      ...visible.map((row) => this.drawSite(row)),
      svg("rect", { class: "margin", x: -1, y: -1, width: this.width + 2, height: HEAD + 1 }),
      ...columns.map((actor) => this.drawHead(actor)),
      ...(rows.length > 0 ? [] : [label("No event to show.", this.width / 2, this.height / 3, 0)]),
    );
  }

  /** The events at the heads of the arrows that touch these. */
  linksOf(events) {
    const ends = events.flatMap((event) => [event, ...event.effects.slice(0, ARROW_ROWS)]);
    const passedOn = ends.flatMap((event) =>
      event.kind === "roll" ? event.effects.slice(0, ARROW_ROWS) : [],
    );
    return [...new Set([...ends, ...passedOn])].filter((event) => this.hasLink(event));
  }

  /** Whether an arrow leads to the event from its cause. */
  hasLink(event) {
    const { layout } = this;
    const { cause } = event;
    if (!layout.shown.has(event) || !cause || !layout.shownFor(cause)) return false;
    if (event.kind !== "receive" || cause.effects[0] === event) return true;
    return (
      [event, cause].includes(this.chosen) || layout.rowOf(event) - layout.rowOf(cause) <= REDELIVERY_ROWS
    );
  }

  /** The rolls that are near, and those of the chosen rollback. */
  rollsAcross(columns, near, first, last) {
    const { layout } = this;
    const rolls = near.flatMap((event) => (event.kind === "rollback" ? event.effects : [event]));
    return [...new Set([...rolls, ...this.reach])].filter(
      (roll) =>
        roll.kind === "roll" &&
        roll.origin &&
        layout.shownFor(roll) &&
        columns.includes(roll.actor) &&
        layout.rowOf(roll) >= first &&
        layout.rowOf(roll.origin) <= last &&
        layout.rowOf(roll.origin) < layout.rowOf(roll),
    );
  }

  drawRow(row) {
    const chosen = this.chosen && row.includes(this.layout.shownFor(this.chosen));
    return svg("rect", {
      class: chosen ? "row chosen" : "row",
      "data-event": principalOf(row).index,
      x: 0,
      y: this.y(row[0]) - ROW / 2 - 2,
      width: this.width,
      height: ROW,
    });
  }

  drawLane(actor, first, last) {
    const { layout } = this;
    const lane = layout.lanes[layout.columns.get(actor)];
    const x = this.x(actor);
    const bars = (stretches, style, width, overhang) =>
      stretches
        .filter(([from, to]) => to >= first && from <= last)
        .map((stretch) => {
          const [top, bottom] = stretch.map((row) => this.clamp(this.yOfRow(row)));
          const height = bottom - top + 2 * overhang;
          return svg("rect", {
            class: style,
            x: x - width / 2,
            y: top - overhang,
            width,
            height,
            rx: width / 3,
          });
        });
    const reach = this.reach
      .filter((roll) => roll.actor === actor && roll.origin)
      .map((roll) => [layout.rowOf(roll.origin), layout.rowOf(roll)]);
    const [birth, death] = lane.life.map((row) => this.clamp(this.yOfRow(row)));
    return [
      ...bars(lane.undone, "band", 26, 10),
      ...bars(reach, "band reach", 26, 10),
      svg("line", { class: "lifeline", x1: x, x2: x, y1: birth, y2: death }),
      ...bars(lane.own, "bar own", 9, 0),
      ...bars(lane.forced, "bar forced", 3, 0),
    ];
  }

  drawSite(row) {
    const sites = [...new Set(row.map((event) => event.site).filter(Boolean))];
    const [from, to] = sites.map((site) => site.slice(site.lastIndexOf("/") + 1).split(/:(?=\d+$)/));
    const place = from ? `:${from[1]}${to?.[0] === from[0] ? `→${to[1]}` : ""}` : "";
    const style = row[0].undoneBy ? "site undone" : "site";
    return svg(
      "text",
      { class: style, x: 10, y: this.y(row[0]), "data-event": principalOf(row).index },
      from && shorten(from[0], 20 - place.length) + place,
      svg("title", {}, sites.join(" → ")),
    );
  }

  drawHead(actor) {
    const x = this.x(actor);
    const width = Math.min(this.column - 4, 150);
    const text = (style, y, content, letter) =>
      svg(
        "text",
        { class: style, x, y, "text-anchor": "middle" },
        shorten(content, Math.floor(width / letter)),
      );
    return svg(
      "g",
      { class: "head", "data-actor": actor.index },
      svg("title", {}, actor.name),
      svg("rect", { x: x - width / 2, y: 6, width, height: 36, rx: 6 }),
      text("function", 18, actor.function, 7.5),
      text("id", 33, actor.node > 0 ? `${actor.id} node ${actor.node}` : actor.id, 5.5),
    );
  }
}

/** The event that a click on the row chooses: a receive may be undone while its send stands. */
function principalOf(row) {
  return row.find((event) => event.undoneBy) ?? row[0];
}

/** Room for the labels of the outermost lifelines. */
function marginsFor({ actors, shown }) {
  const labelledOnTheLeft = actors[0]?.events.some((event) => event.kind === "forced");
  const labels = actors.at(-1)?.events.filter((event) => shown.has(event)) ?? [];
  const widest = labels.reduce((width, event) => Math.max(width, widthOf(event.label)), 0);
  return { left: labelledOnTheLeft ? 128 : 48, right: Math.min(Math.max(widest, 130), 260) };
}
