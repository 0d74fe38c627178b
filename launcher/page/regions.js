// Groups of nodes, drawn as outlined patches under the graph: the strips, and an algorithm's own regions.

import { HUES } from "page/palette.js";
import { colors, tint } from "page/theme.js";

/** @type {(player: import("./player.js").Player) => Region[]} The outermost first. */
export function regionsOf({ world, timeline, applied }) {
  /** @type {Map<string, Region>} */
  const regions = new Map();
  /** @type {(node: number, name: string, depth: number, hue: string) => void} */
  const join = (node, name, depth, hue) => {
    const region = regions.get(`${depth} ${name}`) || { name, depth, hue, nodes: new Set() };
    regions.set(`${depth} ${name}`, region);
    region.nodes.add(node);
  };
  const strips = timeline.strips.filter(({ index }) => index < applied);
  world.nodes.forEach(({ layer = 0, regions: names }, node) => {
    const strip = strips.find(({ base, top }) => layer > base && layer <= top);
    if (strip) join(node, `layers ${strip.base + 1}–${strip.top}`, -1, "");
    names.forEach((name, depth) => join(node, name, depth, HUES[(timeline.regions.get(name) || 0) % HUES.length]));
  });
  return [...regions.values()].sort((a, b) => a.depth - b.depth);
}

/** @type {(map: import("./map.js").MapView, depth: number) => number} In pixels, around each node. */
const reachOf = ({ room, radius }, depth) =>
  Math.max(Math.min(0.44 * room, 2.1 * radius) * 0.84 ** Math.max(depth, 0), radius + 1);

/** Short cycles are not sought through nodes with more links than this. */
const MESH_DEGREE = 6;

/**
 * The cycles of three or four nodes within a region, of which this node is the least.
 * @type {(network: import("./network.js").Network, nodes: Set<number>, least: number) => number[][]}
 */
function meshesAt({ around }, nodes, least) {
  const onward = (/** @type {number} */ node) =>
    (around[node].size > MESH_DEGREE ? [] : [...around[node].keys()].filter((next) => next > least && nodes.has(next)));
  return onward(least).flatMap((a) => onward(least).filter((b) => b > a).flatMap((b) => (around[a].has(b)
    ? [[least, a, b]] : onward(a).filter((far) => around[b].has(far)).map((far) => [least, a, far, b]))));
}

/** @type {(map: import("./map.js").MapView, regions: Region[]) => void} */
export function drawRegions(map, regions) {
  const { pen, network } = map;
  pen.lineCap = "round";
  for (const { nodes, depth, hue } of regions) {
    const inside = [...nodes].flatMap((a) =>
      [...network.around[a].keys()].filter((b) => a < b && nodes.has(b)).map((b) => [a, b]));
    const reach = reachOf(map, depth);
    /** @type {[number, string][]} The outline, and then what it encloses. */
    const coats = [[reach, hue || colors.line], [reach - 2, hue ? tint(hue, 0.24) : colors.panel]];
    for (const [width, color] of coats) {
      map.strokeLinks(inside, color, (2 * width) / map.stroke);
      nodes.forEach((node) => map.disc(node, Math.max(width, 0), color));
    }
    // The holes of short cycles would only distract.
    for (const corners of [...nodes].flatMap((node) => meshesAt(network, nodes, node))) {
      pen.beginPath();
      corners.forEach((node) => pen.lineTo(...map.place(node)));
      pen.fill();
    }
  }
  pen.lineCap = "butt";
}

/** @type {(map: import("./map.js").MapView, regions: Region[]) => void} */
export function nameRegions(map, regions) {
  /** @type {Set<number>} A name must not stand beside a node that an inner region covers. */
  const covered = new Set();
  for (const { name, nodes, depth, hue } of [...regions].reverse()) {
    const style = { size: 0.85 * map.font, color: hue ? colors.ink : colors.faint, weight: "bold" };
    const bare = [...nodes].filter((node) => !covered.has(node));
    nodes.forEach((node) => covered.add(node));
    const places = bare.map((node) => map.place(node)).filter((at) => map.isInView(at));
    // The edge of the drawing has the most room.
    const offCentre = (/** @type {Point} */ [x, y]) =>
      Math.hypot(x - map.camera.view[0] / 2, y - map.camera.view[1] / 2);
    places.sort((a, b) => offCentre(b) - offCentre(a)).slice(0, 6).some((at) =>
      map.placer.write(name, at, reachOf(map, depth) + 1, map.outward(at), style));
  }
}
