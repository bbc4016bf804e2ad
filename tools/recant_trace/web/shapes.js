// The SVG of single events. `view` gives x(actor), y(event), the layout and the highlighted events.
// Users' text only ever becomes text nodes.

const LONGEST_LABEL = 60;
const LETTER = 6.5; // About the width of one, in pixels.

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

function shorten(text, length) {
  const characters = [...text.replaceAll("\n", " ⏎ ")];
  return (characters.length > length ? [...characters.slice(0, length - 1), "…"] : characters).join("");
}

function widthOf(text) {
  return Math.min(text.length, LONGEST_LABEL) * LETTER;
}

/** `side` is 1 for text to the right of x, -1 for text to the left, and 0 for text around it. */
function label(text, x, y, side = 1) {
  const anchor = ["end", "middle", "start"][side + 1];
  return svg("text", { class: "label", x, y, "text-anchor": anchor }, shorten(text, LONGEST_LABEL));
}

function arrowhead(x, y, angle) {
  const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI})`;
  return svg("path", { class: "solid", d: "M0 0l-8 -3.5v7z", transform });
}

function arrow(x1, y1, x2, y2) {
  if (x1 === x2) {
    // A message to oneself.
    const d = `M${x1} ${y1}C${x1 - 34} ${y1} ${x2 - 34} ${y2} ${x2 - 5} ${y2}`;
    return [svg("path", { class: "line link", d }), arrowhead(x2 - 4, y2, 0)];
  }
  const angle = Math.atan2(y2 - y1, x2 - x1);
  const [tipX, tipY] = [x2 - 5 * Math.cos(angle), y2 - 5 * Math.sin(angle)];
  return [
    svg("path", { class: "line link", d: `M${x1} ${y1}L${tipX} ${tipY}` }),
    arrowhead(tipX, tipY, angle),
  ];
}

/** Down, then across: a rollback fans out to many actors without crossing their labels. */
function elbow(x1, y1, x2, y2) {
  const side = x2 < x1 ? -1 : 1;
  const d = `M${x1} ${y1}V${y2 - 10}q0 10 ${10 * side} 10H${x2 - 6 * side}`;
  return [svg("path", { class: "line link", d }), arrowhead(x2 - 5 * side, y2, side < 0 ? Math.PI : 0)];
}

const MARKERS = {
  check: ["solid", "m0 -6l6 6l-6 6l-6 -6z"],
  forced: ["hollow", "m0 -5l5 5l-5 5l-5 -5z"],
  conflict: ["solid", "m-4 -5h3v10h-3zm5 0h3v10h-3z"],
  commit: ["hollow", "m-4 -4h8v8h-8z"],
  final: ["solid", "m-4.5 -4.5h9v9h-9z"],
  rollback: ["solid", "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0"],
  roll: ["hollow", "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0"],
  end: ["solid", "m-7 -1.5h14v3h-14z"],
  other: ["solid", "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0"],
};

function marker(kind, x, y) {
  const [style, outline] = MARKERS[kind] ?? MARKERS.other;
  return svg("path", { class: style, d: `M${x} ${y}${outline}` });
}

/** Shapes that take their colour from an event, and choose it when they are clicked. */
function group(view, event, extraClass, ...shapes) {
  const rolls = event.kind === "roll" || event.kind === "rollback";
  const classes = [
    event.kind,
    extraClass,
    event.undoneBy && "undone",
    view.causes.has(event) && "cause",
    rolls && view.rolled && event.checkpoint !== view.rolled && "unrelated",
  ];
  return svg("g", { class: classes.filter(Boolean).join(" "), "data-event": event.index }, ...shapes);
}

/** The arrow from the event's cause to the event. */
function drawLink(view, event) {
  const { cause } = event;
  const shape = event.kind === "roll" ? elbow : arrow;
  const shapes = shape(view.x(cause.actor), view.y(cause), view.x(event.actor), view.y(event));
  if (event.kind === "roll") return group(view, event, "", ...shapes);
  return cause.effects[0] === event
    ? group(view, cause, "", ...shapes)
    : group(view, event, "again", ...shapes);
}

/** The arrow up the lifeline, from a roll to the point that it restores. */
function drawReturn(view, roll) {
  const x = view.x(roll.actor);
  const [from, to] = [view.y(roll), view.y(roll.origin)].map(view.clamp);
  const d = `M${x - 6} ${from}h-10q-8 0 -8 -8V${to + 8}q0 -8 8 -8h2`;
  return group(view, roll, "", svg("path", { class: "line", d }), arrowhead(x - 7, to, 0));
}

function drawEvent(view, event) {
  const [x, y] = [view.x(event.actor), view.y(event)];
  if (isDeparture(event))
    return group(view, event, "", marker("other", x, y), ...departure(view, event, x, y));
  if (["receive", "start", "notified"].includes(event.kind)) return drawArrival(view, event, x, y);
  const kind = event.kind === "commit" && !event.delayed ? "final" : event.kind;
  const failure = event.kind === "end" && event.label !== "ends" ? "failure" : "";
  const arrowFromRight = event.kind === "roll" && event.cause?.actor.index > event.actor.index;
  const width = widthOf(event.label);
  const side =
    arrowFromRight || (x < view.width && x + 16 + width > view.width && x - width > GUTTER) ? -1 : 1;
  return group(
    view,
    event,
    failure,
    marker(kind, x, y),
    label(event.label, x + (side < 0 ? -30 : 16), y, side),
  );
}

function departure(view, event, x, y) {
  const [arrival] = event.effects;
  const { peer } = event;
  const side = peer.index < event.actor.index ? -1 : 1;
  const indent = side < 0 && event.undoneBy ? 30 : 16; // Clear of the arrow back up the lifeline.
  const above = (text, rise) =>
    label(text, view.keepInSight(x + indent * side, view.x(peer)), y - rise, side);
  if (view.layout.shown.has(arrival)) return [above(event.label, view.y(arrival) === y ? 9 : 5)];
  if (!arrival && peer !== event.actor && view.layout.columns.has(peer)) {
    return [...arrow(x, y, view.x(peer) - 26 * side, y), above(`${event.label}, not received`, 9)];
  }
  const text = `${event.label} to ${peer.name}${arrival ? "" : ", not received"}`;
  return [...arrow(x, y, x + 38, y), label(text, x + 38, y)];
}

function drawArrival(view, event, x, y) {
  const linked = view.hasLink(event);
  const level = linked && view.y(event.cause) === y;
  const side = level && event.cause.actor.index > event.actor.index ? -1 : 1;
  const text = level ? "" : linked || !event.peer ? event.label : `${event.label} from ${event.peer.name}`;
  const node = label(text, x + (side < 0 && event.undoneBy ? 28 : 16) * side, y, side);
  const forced = event.effects.filter((effect) => effect.kind === "forced");
  if (forced.length === 0) return group(view, event, "", marker("other", x, y), node);

  const names = forced
    .slice(0, 2)
    .map((each) => each.checkpoint.name)
    .join(", ");
  const more = forced.length > 2 ? ` +${forced.length - 2}` : "";
  const colour = event.undoneBy ? "forced undone" : "forced";
  node.append(
    svg("tspan", { class: colour, fill: "currentColor", dx: text ? 8 : 0 }, `forced ${names}${more}`),
  );
  return group(view, event, "", svg("g", { class: colour }, marker("forced", x, y)), node);
}
