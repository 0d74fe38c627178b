// The symbol of each kind of message. The colours are Okabe and Ito's, which colour-blind viewers can tell
// apart, and kinds differ in shape or in filling too.

import { make, wipe } from "page/dom.js";
import { colors } from "page/theme.js";

/** Self-stabilizing nodes send it for ever, so it is drawn small and grey. */
export const REFRESH = "REFRESH";

export const HUES = ["#d55e00", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#0072b2", "#d9c800"];

/** Corners, the first one's angle in turns, their reach, and the reach of every other one. */
const SHAPES = [
  [24, 0, 1, 1], [4, 1 / 8, 1.25, 1.25], [3, -1 / 4, 1.35, 1.35], [4, 0, 1.3, 1.3],
  [3, 1 / 4, 1.35, 1.35], [10, -1 / 4, 1.45, 0.7], [3, 0, 1.35, 1.35], [8, 1 / 8, 1.5, 0.65],
];

/** What is cut out of the middle, as a half width and a half height: nothing, a hole, or a bar either way. */
const FILLINGS = [[0, 0], [0.3, 0.3], [0.6, 0.16], [0.16, 0.6], [0.5, 0.5]];

/** @type {Map<string, number>} */
const places = new Map();

/** @param {string[]} kinds Those of all built-in algorithms. Each has the look of its place in this list. */
export const knowKinds = (kinds) => kinds.forEach((kind, place) => places.set(kind, place));

/** @param {string} text */
export const hashOf = (text) => [...text].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) % 99991, 7);

/** @param {string} kind Any other kind gets its look from its name alone. */
export function lookOf(kind) {
  if (kind === REFRESH) return { color: colors.grey, shape: SHAPES[0], filling: FILLINGS[0], size: 0.5 };
  const place = places.get(kind) ?? hashOf(kind);
  const filling = FILLINGS[Math.floor(place / SHAPES.length) % FILLINGS.length];
  return { color: HUES[place % HUES.length], shape: SHAPES[place % SHAPES.length], filling, size: 1 };
}

/** @type {(pen: Pen, at: Point, shape: number[], radius: number) => void} */
export const tracePolygon = (pen, [x, y], [corners, first, ...reaches], radius) => {
  pen.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const [angle, reach] = [2 * Math.PI * (first + corner / corners), reaches[corner % 2] * radius];
    pen.lineTo(x + Math.cos(angle) * reach, y + Math.sin(angle) * reach);
  }
  pen.closePath();
};

/** @type {(pen: Pen, kind: string, at: Point, radius: number) => void} */
export const drawMessage = (pen, kind, [x, y], radius) => {
  const { color, shape, filling, size } = lookOf(kind);
  tracePolygon(pen, [x, y], shape, size * radius);
  Object.assign(pen, { fillStyle: color, strokeStyle: colors.ink, lineWidth: radius / 8 });
  pen.fill();
  pen.stroke();
  const [width, height] = filling.map((half) => half * radius);
  pen.fillStyle = colors.paper;
  pen.fillRect(x - width, y - height, 2 * width, 2 * height);
};

/** @param {string} kind */
export function symbolOf(kind) {
  const canvas = make("canvas", [], "symbol");
  drawMessage(wipe(canvas, 64, 64), kind, [32, 32], 20);
  return canvas;
}
