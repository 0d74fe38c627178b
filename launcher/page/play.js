// `launcher play`: the user's moves go out, and the whole run comes back.

import { barOf, byId, field, make, notify } from "page/dom.js";
import { symbolOf } from "page/palette.js";
import { counted, grouped, messageWords } from "page/words.js";

/** The most messages in flight that are listed. The map shows all. */
const LISTED_FLIGHTS = 60;

export class Game {
  /**
   * @param {NonNullable<Setting["play"]>} setting
   * @param {() => import("./player.js").Player} player
   * @param {(events: TraceEvent[], move: string) => void} hear
   */
  constructor({ extremes, schedules }, player, hear) {
    this.extremes = extremes;
    this.player = player;
    this.hear = hear;
    /** @type {number[]} Links. */
    this.held = [];
    /** Each request waits for the one before it, so that keys may be typed ahead. */
    this.asked = Promise.resolve();
    byId("game").hidden = false;
    byId("schedule").append(...schedules.map((name) => new Option(name)));
    this.ask("look", () => "look");
  }

  /** The messages that may arrive next, oldest first. */
  get choices() {
    const { inFlight, ahead, timeline, isPlaying } = this.player();
    const free = [...inFlight].filter((flight) => timeline.network.isUnordered || ahead.get(flight) === 0);
    return isPlaying ? [] : free.sort((a, b) => a.number - b.number);
  }

  /** @type {(name: string, request: () => unknown) => void} */
  ask(name, request) {
    this.asked = this.asked.then(async () => {
      const body = JSON.stringify(request());
      if (!body) return;
      const reply = await fetch(`move${location.search}`, { method: "POST", body });
      if (!reply.ok) return notify(await reply.text());
      const { standing, events, text, file } = await reply.json();
      if (text) {
        Object.assign(make("a"), { href: URL.createObjectURL(new Blob([text])), download: "run.json" }).click();
      }
      if (!standing) return notify(`Saved. To repeat the run: launcher replay ${file || "run.json"}`);
      this.held = standing.held;
      field("undo").disabled = !standing.can_undo;
      notify(standing.failure ? `The run has failed: ${standing.failure}` : "");
      this.hear(events, name);
    }).catch(() => notify("The launcher does not answer."));
  }

  /**
   * Makes a move from the step that is shown.
   * @param {string} move
   * @param {() => object | undefined} details Nothing is done without them.
   */
  make(move, details = () => ({})) {
    this.ask(move, () => {
      const player = this.player();
      player.seek(player.isPlaying ? Infinity : player.goal);
      player.isPlaying = false;
      const shown = player.timeline.moments.slice(0, player.applied);
      const [after, given] = [shown.filter(({ event }) => event.event === "step" && event.received).length, details()];
      return given && { make: [{ move, ...given }, after] };
    });
  }

  /** @param {() => Flight | undefined} pick */
  deliver(pick) {
    this.make("deliver", () => {
      const [wanted, { ahead }] = [pick(), this.player()];
      const flight = [...ahead.keys()].find(({ number }) => number === wanted?.number);
      return flight && { from: flight.from, to: flight.to, overtakes: ahead.get(flight) };
    });
  }

  /** @param {number} link */
  hold(link) {
    if (link >= 0) this.make("hold", () => ({ link }));
  }

  /** @type {(chosenLink: () => number) => Command[]} */
  commands(chosenLink) {
    const finish = () => this.make("finish", () => ({ schedule: field("schedule").value }));
    return [
      ["", [..."123456789"], "Deliver that message", (key) => this.deliver(() => this.choices[Number(key) - 1])],
      ["next", ["o"], "Deliver the oldest that is not held", () => this.make("next")],
      ["run", ["a"], "Deliver all that are not held", () => this.make("run")],
      ["", ["h"], "Hold the chosen link, or let it go", () => this.hold(chosenLink())],
      ["undo", ["u", "Backspace"], "Take the last move back", () => this.make("undo")],
      ["finish", ["f"], "Let the schedule finish the run", finish],
      ["restart", ["r"], "Start again", () => this.make("restart")],
      ["best", ["b"], "Show the best run", () => this.make("best")],
      ["worst", ["w"], "Show the worst run", () => this.make("worst")],
      ["save", ["s"], "Save the run for `launcher replay`", () => this.ask("save", () => "save")],
    ];
  }

  update() {
    const { choices } = this;
    const { inFlight, moment, timeline: { network }, isPlaying } = this.player();
    const behind = [...inFlight].filter((flight) => !choices.includes(flight));
    const rows = [...choices, ...behind].slice(0, LISTED_FLIGHTS).map((flight, at) => {
      const { from, to } = flight;
      const link = network.link(from, to);
      const words = `${network.nodes[from].id} → ${network.nodes[to].id} ${messageWords(flight.kind, flight.fields)}`;
      const key = make("b", [at < Math.min(choices.length, 9) ? `[${at + 1}]` : ""]);
      const deliver = make("button", [key, symbolOf(flight.kind), words], "row");
      Object.assign(deliver, { disabled: at >= choices.length, onclick: () => this.deliver(() => flight) });
      deliver.title = deliver.disabled && !isPlaying ? "An older message is ahead of it on its link" : words;
      const hold = make("button", [this.held.includes(link) ? "held" : "hold"]);
      hold.setAttribute("aria-pressed", String(this.held.includes(link)));
      return make("li", [deliver, Object.assign(hold, { onclick: () => this.hold(link) })]);
    });
    // The list is made anew, and the focus keeps its place in it.
    const buttons = () => [...byId("waiting").querySelectorAll("button")];
    const focused = buttons().findIndex((button) => button === document.activeElement);
    byId("waiting").replaceChildren(...(rows.length > 0 ? rows : [moment?.rest ? "The run is over." : "Nothing."]));
    if (focused >= 0) [buttons()[focused], buttons()[0]].find((button) => button && !button.disabled)?.focus();
    this.showScore();
  }

  showScore() {
    const { total, moment } = this.player();
    const { best, worst } = this.extremes;
    /** @type {HTMLElement[]} */
    const lines = [make("p", [counted(total, "message")])];
    if (best && worst) {
      const name = (/** @type {string} */ which, /** @type {Extreme} */ { proved }) =>
        `${which} ${proved ? "case" : "found"}`;
      const standing = total > worst.messages ? "a new worst!" : total < best.messages ? "a new best!"
        : total === worst.messages ? `the ${name("worst", worst)}!`
          : total === best.messages ? `the ${name("best", best)}` : `${grouped(worst.messages - total)} short`;
      if (moment?.rest) lines[0].append(": ", standing);
      const ends = Object.entries({ best, worst }).map(([which, run]) =>
        make("span", [`${name(which, run)}: ${grouped(run.messages)}`]));
      lines.push(barOf(total, worst.messages), make("p", ends));
    }
    byId("score").replaceChildren(...lines);
  }
}
