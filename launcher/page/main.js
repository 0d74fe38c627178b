// The page of one run: ties the parts together, and to the keys and buttons.

import { followAddress, showAddress } from "page/address.js";
import { Camera } from "page/camera.js";
import { Diagram } from "page/diagram.js";
import { byId, eachFrame, field, notify, say } from "page/dom.js";
import { GuideView } from "page/guide.js";
import { bindCommands, chosenSpeed, setSpeed } from "page/keys.js";
import { Landmarks } from "page/landmarks.js";
import { commonEntries, ownEntries, showLegend } from "page/legend.js";
import { follow, offerFaults, order } from "page/live.js";
import { MapView, NOTHING } from "page/map.js";
import { Network } from "page/network.js";
import { knowKinds } from "page/palette.js";
import { Panels } from "page/panels.js";
import { Game } from "page/play.js";
import { Player } from "page/player.js";
import { settingWords } from "page/words.js";

/** The longest that a replay takes at its first speed, that a live page lags, and that a move is played back. */
const REPLAY_SECONDS = 120;
const LAG_SECONDS = 20;
const MOVE_SECONDS = 6;

/** With more nodes than this, the diagram starts hidden. */
const DIAGRAM_NODES = 12;

/** @type {Recorded} */
const { setting, events: recorded } = JSON.parse(byId("data").textContent || "");
const isLive = !recorded && !setting.play;
const takesFaults = isLive && setting.stabilizing;
const network = new Network(setting);
const canvasOf = (/** @type {string} */ id) => /** @type {HTMLCanvasElement} */ (byId(id));
const newPlayer = () => new Player(network, setting.play ? "stepwise" : setting.has_delays ? "recorded" : "causal");
knowKinds(setting.kinds);

let player = newPlayer();
let [chosen, hovered, leastSpeed] = [NOTHING, -1, 0];

/** Whether the canvases must be drawn again, and the step that the text was last made for. */
let [isStale, writtenFor] = [true, -1];
const redraw = () => ([isStale, writtenFor] = [true, -1]);

/** @type {Sought} What E looks for. */
let sought = (step) => Boolean(step.events);

/** @type {Camera} */
const camera = new Camera(canvasOf("map"), setting.drawing.size, {
  moved: () => (isStale = byId("menu").hidden = true),
  clicked: (at) => {
    const [flight, choice] = [game && map.findFlight(at), map.find(at, !recorded)];
    if (game && flight) game.deliver(() => flight);
    else if (game && choice.link >= 0) game.hold(choice.link);
    else choose(choice, at);
  },
  hovered: (at) => {
    const { node, link } = map.find(at, takesFaults || Boolean(game));
    [hovered, isStale] = [node, true];
    byId("map").style.cursor = node >= 0 || link >= 0 || (game && map.findFlight(at)) ? "pointer" : "";
    byId("map").title = node >= 0 ? network.name(node) : "";
  },
});
const map = new MapView(network, camera);
const diagram = new Diagram(canvasOf("diagram"), network);
const panels = new Panels(setting, seekNext);
const guideView = new GuideView(setting, seekNext);
const landmarks = new Landmarks((count) => player.seek(count), seekNext);
const game = setting.play && new Game(setting.play, () => player, hearMove);

/** @param {Sought} wanted */
function seekNext(wanted, direction = 1) {
  sought = wanted;
  notify(player.seekStep(wanted, direction) ? "" : "This run has no such step.");
}

/**
 * @param {Choice} choice
 * @param {Point} [at] Where to offer its faults.
 */
function choose(choice, at) {
  chosen = choice;
  byId("menu").hidden = true;
  const isAny = choice.node >= 0 || choice.link >= 0;
  if (takesFaults && at && isAny) offerFaults(player.timeline, choice, at, injectFault);
  redraw();
}

/** @param {Choice} choice One that was made without the mouse, and may be out of sight. */
function bringUp(choice) {
  const [a, b] = choice.link >= 0 ? network.links[choice.link] : [choice.node, -1];
  if (a >= 0 && !map.isInView(map.place(a))) camera.centre = setting.drawing.points[a];
  choose(choice, b >= 0 ? map.along(a, b, 0.5) : a >= 0 ? map.place(a) : undefined);
}

/** @type {(part: "node" | "link", key: string) => void} With a node chosen, the links are its own. */
function chooseNext(part, key) {
  const links = chosen.node >= 0 ? network.around[chosen.node].values() : network.links.keys();
  const all = [...(part === "node" ? network.nodes.keys() : links)];
  if (key !== key.toLowerCase()) all.reverse();
  bringUp({ node: chosen.node, link: -1, [part]: all[all.indexOf(chosen[part]) + 1] ?? all[0] ?? -1 });
  byId("menu").querySelector("button")?.focus();
}

/** @param {string} words */
function injectFault(words) {
  choose(NOTHING);
  // The fault strikes the cluster as it is now, so that is where to watch from.
  player.seek(Infinity);
  player.isPlaying = true;
  order(words);
}

function togglePlay() {
  if (!player.isPlaying && player.isAtEnd && !isLive) player.seek(0);
  player.isPlaying = !player.isPlaying;
}

function stepOn() {
  if (game && player.goal === player.timeline.moments.length && !player.moment?.rest) game.make("next");
  else player.step(1);
}

/** @param {number} direction To the next fault or phase, or the one before. */
function skipPhase(direction) {
  const starts = player.timeline.headings.map(({ index }) => index + 1);
  const ahead = starts.filter((start) => direction * (start - player.applied) > 0);
  player.seek(direction > 0 ? ahead[0] || Infinity : ahead.pop() || 0);
}

/** @param {boolean} isShown */
function showDiagram(isShown) {
  byId("diagram").hidden = !isShown;
  byId("toggle-diagram").setAttribute("aria-pressed", String(isShown));
}

/** @type {Command[]} */
const COMMANDS = [
  ["play", [" "], "Play or pause", togglePlay],
  ["forward", ["ArrowRight", "PageDown"], "One step on", stepOn],
  ["back", ["ArrowLeft", "PageUp"], "One step back", () => player.step(-1)],
  ["", ["Home"], "To the start", () => player.seek(0)],
  ["", ["End"], "To the end", () => player.seek(Infinity)],
  ["", ["e"], "To the next event, or the next of what you last clicked", () => seekNext(sought)],
  ["", ["E"], "To the event before", () => seekNext(sought, -1)],
  ["", ["]"], "To the next phase or fault", () => skipPhase(1)],
  ["", ["["], "To the phase or fault before", () => skipPhase(-1)],
  ["", ["n", "N"], "Choose the next node, or the one before", (key) => chooseNext("node", key)],
  ["", ["l", "L"], "Choose the next link, or the one before", (key) => chooseNext("link", key)],
  ["", ["Escape"], "Choose nothing", () => choose(NOTHING)],
  ["zoom-in", ["+", "="], "Zoom in", () => camera.zoomBy(1.5)],
  ["zoom-out", ["-"], "Zoom out", () => camera.zoomBy(1 / 1.5)],
  ["zoom-fit", ["0"], "Show all", () => camera.fit()],
  ["toggle-diagram", ["d"], "Show or hide the diagram", () => showDiagram(byId("diagram").hidden)],
  ["", ["g"], "Show or hide the rules", () => (guideView.isWanted = !guideView.isWanted)],
  ["notice", [], "", () => notify("")],
  ["corrupt-all", [], "", () => injectFault("corrupt all")],
];

function setUp() {
  const advice = game ? "play: click a message to deliver it, or a link to hold it"
    : takesFaults ? "live: click a node or a link" : isLive ? "live" : "replay";
  document.title = `${setting.variant} on ${setting.run.topology}`;
  say("title", document.title);
  say("subtitle", `${settingWords(network, game ? null : setting.schedule)} · ${advice}`);
  byId("chosen").append(new Option("", "-1"));
  network.nodes.forEach((_, node) => byId("chosen").append(new Option(network.name(node), String(node))));
  byId("corrupt-all").hidden = !takesFaults;
  const isPhone = matchMedia("(max-width: 900px)").matches;
  showDiagram(network.nodes.length <= DIAGRAM_NODES && !game && !setting.stabilizing && !isPhone);

  bindCommands([...(game ? game.commands(() => chosen.link) : []), ...COMMANDS], redraw);
  field("scrub").oninput = () => {
    const time = Number(field("scrub").value);
    // The slider rounds, and would stop just short of the verdict.
    player.seekTime(time > player.timeline.end - 1e-6 ? Infinity : time);
  };
  field("chosen").oninput = () => bringUp({ node: Number(field("chosen").value), link: -1 });
  byId("diagram").onclick = ({ offsetX }) => player.seekTime(diagram.timeAt(offsetX));
  new ResizeObserver(redraw).observe(byId("map"));
}

/** @param {TraceEvent[]} events */
function startReplay(events) {
  events.forEach((event) => player.timeline.add(event));
  setSpeed(Math.max(1, player.speedFor(REPLAY_SECONDS)));
  if (events.some(({ event }) => event === "gap")) {
    notify("This run is too long to replay, so only its result is shown.");
    showDiagram(false);
    player.seek(Infinity);
  } else if (!player.timeline.moments.slice(-1).some(({ rest }) => rest)) {
    notify(setting.failure ? `After its last step this run failed: ${setting.failure}` :
      "This run was cut short, so its last phase has no verdict.");
  }
  followAddress((place) => {
    const [step, event] = [place.get("step"), place.get("event")];
    if (step !== null || event !== null) player.place = step || "0";
    if (event !== null) seekNext(({ events: names }) => Boolean(names?.includes(event)));
    redraw();
  });
}

/** @type {(events: TraceEvent[], isReset: boolean) => void} */
function hearLive(events, isReset) {
  if (isReset) player = Object.assign(newPlayer(), { isPlaying: true });
  const { timeline } = player;
  const known = timeline.phases.length;
  events.forEach((event) => timeline.add(event));
  // A page that opens late, or falls behind, skips to the latest fault.
  const { phases } = timeline;
  if (player.isPlaying && phases.length > known) player.seek(phases[phases.length - 1].index + 1);
  leastSpeed = player.speedFor(LAG_SECONDS);
  redraw();
}

/** @type {(events: TraceEvent[], move: string) => void} */
function hearMove(events, move) {
  const from = /best|worst/.test(move) ? 0 : /look|undo|restart/.test(move) ? Infinity : player.applied;
  player = newPlayer();
  events.forEach((event) => player.timeline.add(event));
  player.seek(from);
  if (/deliver|next/.test(move)) player.step(Infinity);
  else player.isPlaying = move !== "hold" && !player.isAtEnd;
  leastSpeed = player.speedFor(MOVE_SECONDS);
  redraw();
}

let lastSpeed = 1;

/** @param {number} seconds Since the last frame. */
function frame(seconds) {
  // A speed that the user chooses ends the hurry.
  if (chosenSpeed() !== lastSpeed) [lastSpeed, leastSpeed] = [chosenSpeed(), 0];
  if (!player.advance(seconds, Math.max(lastSpeed, leastSpeed)) && !isStale) return;
  isStale = false;
  if (player.isAtEnd && !isLive) player.isPlaying = false;
  Object.assign(field("scrub"), { max: player.timeline.end, value: player.time });
  say("play", player.isPlaying ? "Pause" : "Play");
  if (writtenFor !== player.applied) {
    writtenFor = player.applied;
    panels.update(player, chosen.node, recorded ? "Space plays; → and ← take one step; ? lists the keys." : "Waiting…");
    guideView.update(player);
    landmarks.update(player);
    game?.update();
    showLegend(byId("legend"), [...commonEntries(player.timeline), ...ownEntries(player.timeline)]);
    if (recorded) showAddress(`step=${player.place}`);
  }
  map.draw(player, { chosen, hovered, held: game?.held, numbered: game?.choices.slice(0, 9) });
  diagram.draw(player, chosen.node, lastSpeed);
}

setUp();
if (recorded) startReplay(recorded);
if (isLive) follow(hearLive);
eachFrame(frame);

// For tests, which must know where to click and what is shown.
Object.assign(window, { spanlab: { network, map, player: () => player } });
