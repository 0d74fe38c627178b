// What an algorithm marks on its links and around its nodes.

import { hashOf, tracePolygon } from "page/palette.js";
import { colors } from "page/theme.js";

/** @type {MarkStyle[]} */
const STYLES = ["arrow", "band", "cross", "dot", "ring"];

/** @type {(guide: Guide, name: string) => MarkStyle} A program's mark may begin with its style, as `cross: cut`. */
export const styleOf = ({ links }, name) => links.find((mark) => mark.name === name)?.style
  || STYLES.find((style) => style === name.split(":")[0]) || STYLES[hashOf(name) % STYLES.length];

/** @type {(pen: Pen, at: Point, arm: number) => void} */
export const drawCross = (pen, [x, y], arm) => {
  pen.beginPath();
  for (const rise of [arm, -arm]) {
    pen.moveTo(x - arm, y - rise);
    pen.lineTo(x + arm, y + rise);
  }
  Object.assign(pen, { strokeStyle: colors.alarm, lineWidth: Math.max(0.5 * arm, 2) });
  pen.stroke();
};

/** @type {(pen: Pen, at: Point, radius: number, isHollow: boolean) => void} */
export const drawDot = (pen, at, radius, isHollow) => {
  pen.beginPath();
  pen.arc(...at, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: isHollow ? colors.paper : colors.chosen, strokeStyle: colors.chosen, lineWidth: 2 });
  pen.fill();
  pen.stroke();
};

/** @type {(pen: Pen, at: Point, radius: number) => void} The center of activity, around a node of this radius. */
export const drawCenter = (pen, at, radius) => {
  tracePolygon(pen, at, [6, 0, 1.65, 1.65], radius);
  Object.assign(pen, { strokeStyle: colors.ink, lineWidth: Math.max(0.16 * radius, 1.5) });
  pen.stroke();
};

/** @type {(pen: Pen, at: Point, radius: number) => void} A corrupt register, behind a node of this radius. */
export const drawBurst = (pen, at, radius) => {
  tracePolygon(pen, at, [20, 0, 1.65, 1.05], radius);
  pen.fillStyle = colors.alarm;
  pen.fill();
};

/** @type {(map: import("./map.js").MapView, world: World) => Record<MarkStyle, number[][]>} Each from its own end. */
export function marksOf({ network }, { nodes }) {
  /** @type {Record<MarkStyle, number[][]>} */
  const marks = { arrow: [], band: [], cross: [], dot: [], ring: [] };
  nodes.forEach(({ links }, node) =>
    links.forEach(([other, name]) => marks[styleOf(network.guide, name)].push([node, other])));
  return marks;
}

/**
 * All but the bands, which lie under the links.
 * @type {(map: import("./map.js").MapView, marks: Record<MarkStyle, number[][]>, world: World) => void}
 */
export function drawLinkMarks(map, { arrow, cross, dot, ring }, { nodes }) {
  const { pen, radius } = map;
  pen.setLineDash([0.3 * map.stroke, 0.2 * map.stroke]);
  map.drawArrows(arrow, colors.chosen, 0.7);
  pen.setLineDash([]);
  cross.forEach(([a, b]) => drawCross(pen, map.along(a, b, 0.5), 0.45 * radius));
  if (radius < 6) return;
  const arrows = new Set(arrow.map(String));
  for (const ends of [dot, ring]) {
    for (const [a, b] of ends) {
      // It makes way for the head of an arrow.
      const far = nodes[b].father === a || arrows.has(String([b, a])) ? 2.6 : 1.55;
      drawDot(pen, map.along(a, b, Math.min(0.4, (far * radius) / map.length(a, b))), 0.2 * radius, ends === ring);
    }
  }
}
