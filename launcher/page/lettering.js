// The text on the map. What is written first gets the best place.

import { fontOf, haloed, rem } from "page/dom.js";
import { nameFlights } from "page/flights.js";
import { CORNERS, SIDES } from "page/placer.js";
import { nameRegions } from "page/regions.js";
import { colors } from "page/theme.js";

/** @typedef {import("./map.js").MapView} Lettered */

/** With links shorter than so many rem, only the nodes of the present step have their tags. */
const TAGGED_ROOM = 3.2;

/** On a crowded map, the names of more regions than this would hide them. */
const NAMED_REGIONS = 8;

/** @type {(map: Lettered, node: number, state: NodeState, isWrong: boolean) => void} */
function writeTag(map, node, { tag, layer }, isWrong) {
  const text = `${tag ?? layer ?? ""}${isWrong ? " ✗" : ""}`;
  const style = { size: 0.9 * map.font, color: isWrong ? colors.alarm : colors.ink, weight: "bold" };
  const short = text.length > 22 ? `${text.slice(0, 10)}…${text.slice(-10)}` : text;
  const fits = (/** @type {number} */ far) =>
    map.placer.write(short, map.place(node), far * map.radius, CORNERS, style);
  if (text) [1.25, 2].some(fits);
}

/** @type {(map: Lettered, node: number) => void} Beside each link, its number at this node. */
function writePorts(map, node) {
  const [[x, y], size] = [map.place(node), 0.75 * map.font];
  map.pen.font = fontOf(size);
  (map.network.ports?.[node] || []).forEach((other, port) => {
    const length = map.length(node, other);
    const [ahead, aside] = [(1.75 * map.radius) / length, (0.35 * map.radius + 0.3 * size) / length];
    const [right, down] = map.place(other).map((at, axis) => at - [x, y][axis]);
    /** @type {Point} */
    const at = [x + ahead * right + aside * down, y + ahead * down - aside * right];
    if (ahead < 0.4 && map.placer.take(at, 0.5 * size, 0.7 * size)) haloed(map.pen, `${port + 1}`, ...at, colors.faint);
  });
}

/** @type {(map: Lettered, node: number, text: string) => void} */
function writeCallout(map, node, text) {
  const style = { size: 1.15 * map.font, color: colors.alarm, weight: "bold" };
  const at = map.place(node);
  [1.8, 3].some((far) => map.placer.write(text, at, far * map.radius + 2, map.outward(at), style));
}

/** @type {(map: Lettered, node: number, isDown: boolean) => void} */
function writeLabel(map, node, isDown) {
  // A cross has taken the place of a dead node's id.
  const { drawing, nodes } = map.network;
  const label = drawing.labels[node] || (isDown && { text: nodes[node].id, side: SIDES[5] });
  if (!label) return;
  const [sides, style] = [[label.side || SIDES[0], ...SIDES], { size: map.font, color: colors.ink }];
  map.placer.write(label.text, map.place(node), 1.4 * map.radius + 2, sides, style);
}

/** @type {(map: Lettered, link: number, text: string, isUrgent: boolean) => void} */
function writeOnLink(map, link, text, isUrgent) {
  const [{ pen }, [a, b]] = [map, map.network.links[link]];
  pen.font = fontOf(0.9 * map.font, isUrgent ? "bold" : "");
  const [middle, width, height] = [map.along(a, b, 0.5), pen.measureText(text).width + 6, 1.1 * map.font];
  if (!map.isInView(middle) || !map.placer.take(middle, width, height, isUrgent)) return;
  pen.fillStyle = colors.paper;
  pen.fillRect(middle[0] - width / 2, middle[1] - height / 2, width, height);
  haloed(pen, text, ...middle, isUrgent ? colors.alarm : colors.ink);
}

/**
 * @param {Lettered} map
 * @param {import("./player.js").Player} player
 * @param {{visible: number[], regions: Region[], crosses: number[][]}} drawn
 * @param {{held: number[], numbered: Flight[], acting: Moment[]}} emphasis
 */
export function writeOnMap(map, { world, moment, health }, { visible, regions, crosses }, { held, numbered, acting }) {
  const [{ placer, isRoomy, radius, network }, unit] = [map, rem()];
  // The buttons that zoom stand in this corner.
  placer.take([map.camera.view[0] - 1.2 * unit, 2.5 * unit], 2.4 * unit, 5 * unit, true);
  if (isRoomy) visible.forEach((node) => placer.take(map.place(node), 1.5 * radius, 1.5 * radius, true));
  held.forEach((link) => writeOnLink(map, link, "held", true));
  for (const { node, event } of acting) {
    if (event.event === "step" && event.events) writeCallout(map, node, event.events.join(", "));
  }
  if (isRoomy) {
    (network.weights || []).forEach((weight, link) => writeOnLink(map, link, String(weight), false));
    crosses.forEach(([a, b]) => placer.take(map.along(a, b, 0.5), radius, radius, true));
    visible.forEach((node) => writePorts(map, node));
    visible.forEach((node) => writeLabel(map, node, world.nodes[node].down));
    const present = acting.flatMap(({ node, ended }) => (node < 0 ? [] : [node, ...ended.map(({ from }) => from)]));
    const tagged = visible.filter((node) => map.room > TAGGED_ROOM * unit || present.includes(node));
    tagged.forEach((node) => writeTag(map, node, world.nodes[node], Boolean(health?.wrong.has(node))));
    nameFlights(map, map.flights, moment, numbered);
  }
  if (isRoomy || regions.length <= NAMED_REGIONS) nameRegions(map, regions);
}
