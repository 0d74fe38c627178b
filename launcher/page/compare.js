// The page of `compare --html`: several runs on one graph, side by side on one clock.

import { followAddress, showAddress } from "page/address.js";
import { Camera } from "page/camera.js";
import { captionLines, fillCaption } from "page/caption.js";
import { barOf, byId, clamp, eachFrame, field, make, say } from "page/dom.js";
import { bindCommands, chosenSpeed, setSpeed } from "page/keys.js";
import { markAt } from "page/landmarks.js";
import { commonEntries, ownEntries, showLegend } from "page/legend.js";
import { MapView, NOTHING } from "page/map.js";
import { Network } from "page/network.js";
import { knowKinds, symbolOf } from "page/palette.js";
import { BEATS_PER_SECOND, Player } from "page/player.js";
import { counted, grouped, progressWords, settingWords } from "page/words.js";

/** It starts at a speed that takes no longer than this. */
const RACE_SECONDS = 60;

let [now, isRunning, needsDrawing] = [0, false, true];
const invalidate = () => (needsDrawing = true);

class Pane {
  /** @param {Recorded} recorded */
  constructor({ setting, events }) {
    const network = new Network(setting);
    this.setting = setting;
    this.player = new Player(network, "exact");
    const { timeline } = this.player;
    (events || []).forEach((event) => timeline.add(event));
    this.rest = timeline.moments[timeline.moments.length - 1]?.rest;
    /** When the root knew that it was done. Messages may still arrive after that. */
    this.finish = this.rest?.time_units ?? timeline.end;
    this.player.seek(Infinity);
    this.messages = this.player.total;

    const canvas = make("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", `The graph under ${setting.variant}`);
    const on = { moved: invalidate, clicked: invalidate, hovered: () => {} };
    this.map = new MapView(network, new Camera(canvas, setting.drawing.size, on));
    this.result = make("span");
    this.costs = make("div", [], "costs");
    this.legend = make("ul", [], "legend");
    this.kinds = make("ul", [], "kinds");
    this.caption = make("div", [], "caption");
    const top = [make("h2", [setting.variant, this.result]), make("p", [setting.run.guide.idea], "idea")];
    const parts = [...top, make("div", [canvas], "stage"), this.legend, this.costs, this.kinds, this.caption];
    byId("panes").append(make("section", parts, "pane"));
    new ResizeObserver(invalidate).observe(canvas);
  }

  /** @type {(longest: number, most: number) => void} The bars of all panes have one scale. */
  show(longest, most) {
    const { player, rest, finish, setting } = this;
    player.seekTime(now);
    const [{ timeline, total, sent, moment }, isDone] = [player, now >= finish];
    const ending = rest?.valid ? `✓ done at time ${grouped(finish)}` : rest ? "✗ INVALID" : "✗ failed";
    this.result.textContent = isDone ? ending : progressWords(player).replace(" nodes", "");
    this.result.className = `result ${!isDone ? "" : rest?.valid ? "valid" : "invalid"}`;
    showLegend(this.legend, ownEntries(timeline));
    /** @type {(name: string, value: number, full: number) => HTMLElement[]} */
    const cost = (name, value, full) => [make("span", [name]), barOf(value, full), make("b", [grouped(value)])];
    const time = now >= finish ? finish : isRunning ? Math.floor(now) : now;
    this.costs.replaceChildren(...cost("time", time, longest), ...cost("messages", total, most));
    this.kinds.replaceChildren(...[...timeline.kinds].map((kind) =>
      make("li", [make("span", [symbolOf(kind), kind, make("b", [grouped(sent.get(kind) || 0)])], "row")])));

    // Several steps may share an instant. An event says most, and then a move of the center.
    const instant = [];
    for (let at = player.applied - 1; at >= 0 && timeline.moments[at].at === moment?.at; at--) {
      instant.push(timeline.moments[at]);
    }
    const weight = (/** @type {Moment} */ { event }) =>
      (event.event !== "step" ? 4 : event.events ? 3 : event.center ? 2 : Math.min(event.sent.length, 1));
    const [told] = instant.sort((a, b) => weight(b) - weight(a));
    const others = instant.length > 1 && !told.rest ? [`Also now: ${counted(instant.length - 1, "other step")}.`] : [];
    const failure = isDone && !rest?.valid && (setting.failure || rest?.verdict);
    const lines = failure ? [failure] : told ? captionLines(timeline, told) : [];
    fillCaption(this.caption, [...lines, make("small", others)]);
    this.map.draw(player, { chosen: NOTHING, hovered: -1, acting: instant });
  }
}

/** @type {Recorded[]} */
const runs = JSON.parse(byId("data").textContent || "");
knowKinds(runs[0].setting.kinds);
const panes = runs.map((run) => new Pane(run));
const timelines = panes.map(({ player }) => player.timeline);

/** Every time at which something happens in some run. */
const instants = [...new Set(timelines.flatMap(({ moments }) => moments.map(({ at }) => at)))].sort((a, b) => a - b);
const lastInstant = instants[instants.length - 1] || 0;

/** @param {number} time */
function goTo(time) {
  [now, isRunning, needsDrawing] = [clamp(time, 0, lastInstant), false, true];
}

function toggleRunning() {
  if (!isRunning && now >= lastInstant) now = 0;
  isRunning = !isRunning;
}

const finishes = panes.map(({ finish }) => finish).sort((a, b) => a - b);
const after = (/** @type {number[]} */ times) => goTo(times.find((time) => time > now) ?? Infinity);
const before = (/** @type {number[]} */ times) => goTo(times.filter((time) => time < now).pop() ?? 0);

bindCommands([
  ["play", [" "], "Play or pause", toggleRunning],
  ["forward", ["ArrowRight", "PageDown"], "To the next instant", () => after(instants)],
  ["back", ["ArrowLeft", "PageUp"], "To the instant before", () => before(instants)],
  ["", ["]"], "To the next finish", () => after(finishes)],
  ["", ["["], "To the finish before", () => before(finishes)],
  ["", ["Home"], "To the start", () => goTo(0)],
  ["", ["End"], "To the end", () => goTo(Infinity)],
  ["", ["0"], "Show all", () => panes.forEach(({ map }) => map.camera.fit())],
], invalidate);
setSpeed(Math.max(1, lastInstant / BEATS_PER_SECOND / RACE_SECONDS));
field("scrub").oninput = () => goTo(Math.round(1000 * Number(field("scrub").value)) / 1000);
followAddress((place) => goTo(Number(place.get("time")) || 0));

document.title = `${counted(panes.length, "algorithm")} on ${runs[0].setting.run.topology}, on one clock`;
say("title", document.title);
say("subtitle", settingWords(timelines[0].network, runs[0].setting.schedule));
byId("marks").append(...panes.map(({ setting, finish }) =>
  markAt(`${setting.variant} ends`, finish / (lastInstant || 1), () => goTo(finish), "finish")));

eachFrame((seconds) => {
  if (!isRunning && !needsDrawing) return;
  if (isRunning) now = Math.min(now + seconds * BEATS_PER_SECOND * chosenSpeed(), lastInstant);
  [isRunning, needsDrawing] = [isRunning && now < lastInstant, false];
  say("clock", `time ${grouped(isRunning ? Math.floor(now) : now)}`);
  say("play", isRunning ? "Pause" : "Play");
  Object.assign(field("scrub"), { max: lastInstant, value: now });
  showLegend(byId("legend"), timelines.flatMap(commonEntries));
  panes.forEach((pane) => pane.show(Math.max(...finishes), Math.max(...panes.map(({ messages }) => messages))));
  showAddress(`time=${Math.round(1000 * now) / 1000}`);
});

// For tests, which must know what is shown.
Object.assign(window, { spanlab: { panes } });
