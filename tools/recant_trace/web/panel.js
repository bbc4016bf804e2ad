// The side panel, which tells the story of the chosen event.

const LONGEST_LIST = 100;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

/** What the actor does, as the rest of a sentence. */
function action(event) {
  switch (event.kind) {
    case "send":
      return `sends ${event.label} to ${event.peer.name}`;
    case "receive":
      return `receives ${event.label} from ${event.peer.name}`;
    case "spawn":
      return `spawns ${event.peer.name}`;
    case "notify":
      return `notifies ${event.peer.name}: ${event.label}`;
    case "notified":
      return `is notified by ${event.peer.name}: ${event.label}`;
    case "forced":
      return `is forced into ${event.checkpoint.name}`;
    case "final":
      return `learns that ${event.label}`;
    case "conflict":
      return `is held, so ${event.label}`;
    case "rollback":
      return event.label.startsWith("rollback") ? `calls ${event.label}` : `is told that ${event.label}`;
    case "check":
    case "commit":
      return `calls ${event.label}`;
    default:
      return event.label;
  }
}

class Panel {
  constructor(root, { onEvent, onCheckpoint }) {
    Object.assign(this, { root, onEvent, onCheckpoint });
  }

  show(event) {
    const parts = event ? this.story(event) : [element("p", {}, "Choose an event to see what became of it.")];
    this.root.replaceChildren(...parts.filter(Boolean));
    this.root.scrollTop = 0;
  }

  story(event) {
    const checkpoint = rolledCheckpointOf(event) ?? event.checkpoint;
    return [
      element("h2", {}, `${event.actor.name} ${action(event)}`),
      event.site && element("code", {}, event.site),
      ...this.undoing(event),
      ...this.delivery(event),
      ...(event.checkpoint && event.kind !== "roll" && !event.undoneBy ? this.fate(event) : []),
      checkpoint &&
        element("button", { onclick: () => this.onCheckpoint(checkpoint) }, `Show only ${checkpoint.name}`),
    ];
  }

  /** Which rollback undid the event, and through which messages it got here. */
  undoing(event) {
    const roll = rollOf(event);
    if (!roll) return [];
    const { name, rollback } = roll.checkpoint;
    const path = pathTo(roll.origin);
    return [
      ...this.list(
        `${roll === event ? "Caused" : "Undone"} by the rollback of ${name}`,
        rollback ? [rollback] : [],
      ),
      !rollback && element("p", {}, `The trace lacks the call that rolled ${name} back.`),
      ...this.list(
        `How ${name} reached this point`,
        roll === event || path.includes(event) ? path : [...path, event],
      ),
    ];
  }

  delivery(event) {
    if (event.kind === "send") {
      if (event.effects.length === 0) return [element("p", {}, "It was never received.")];
      return this.list("Delivery", event.effects);
    }
    if (event.kind !== "receive" || !event.cause) return [];
    const putBack = event.undoneBy && !event.cause.undoneBy;
    return [
      ...this.list("The message", [event.cause, ...event.cause.effects.filter((each) => each !== event)]),
      putBack && element("p", {}, "Its send stands, so it went back to the mailbox."),
    ];
  }

  /** What became of a checkpoint, and whom it drew in. */
  fate(event) {
    const { name, check, rollback, rolls, holds, conflicts } = event.checkpoint;
    const calls = [check, rollback].filter((each) => each && each !== event);
    const arrivals = holds.filter((hold) => hold.cause).map((hold) => hold.cause);
    const waiting = this.list("Kept waiting", conflicts);
    if (!rollback) {
      const closing = check?.until ? [check.until] : [];
      return [
        ...this.list(`Checkpoint ${name}`, [...calls, ...closing]),
        ...this.list("Drawn in", arrivals),
        ...waiting,
      ];
    }
    const actors = new Set(rolls.map((roll) => roll.actor));
    return [
      ...this.list(`Checkpoint ${name}`, calls),
      ...this.list(`Its rollback reached ${count(actors.size, "actor")}`, rolls, loss),
      ...waiting,
    ];
  }

  list(heading, events, tell = (event) => [action(event), event.site]) {
    if (events.length === 0) return [];
    const items = events.slice(0, LONGEST_LIST).map((event) => this.item(event, ...tell(event)));
    const rest = events.slice(LONGEST_LIST);
    const more = element("button", {}, `Show ${count(rest.length, "more step")}`);
    more.onclick = () => more.replaceWith(...this.list("", rest, tell).filter(Boolean));
    return [heading && element("h3", {}, heading), element("ol", {}, ...items), rest.length > 0 && more];
  }

  item(event, text, site) {
    const choose = () => this.onEvent(event);
    return element(
      "li",
      {
        className: event.kind,
        tabIndex: 0,
        onclick: choose,
        onkeydown: ({ key }) => key === "Enter" && choose(),
      },
      element("b", {}, event.actor.name),
      ` ${text}`,
      site && element("code", {}, site),
    );
  }
}

/** What a roll undid, and where the actor was drawn in. */
function loss(roll) {
  const undone = roll.actor.events.filter((event) => event.undoneBy === roll);
  const losses = ["send", "receive", "spawn", "commit", "print", "change", "socket"]
    .map((kind) => [undone.filter((event) => event.kind === kind).length, kind])
    .filter(([number]) => number > 0)
    .map(([number, kind]) => count(number, kind));
  const arrival = roll.origin?.cause;
  const how =
    arrival?.kind === "receive" ? `was drawn in by ${arrival.label} from ${arrival.peer.name}, and ` : "";
  const verb = arrival?.kind === "start" ? "is deleted, and loses" : "loses";
  return [`${how}${verb} ${losses.join(", ") || "no work"}`, (arrival ?? roll.origin)?.site];
}
