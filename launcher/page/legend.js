// Explains what the map shows of these runs, each thing beside a small picture of it.

import { make, wipe } from "page/dom.js";
import { drawBurst, drawCenter, drawCross, drawDot, styleOf } from "page/marks.js";
import { HUES } from "page/palette.js";
import { colors, tint } from "page/theme.js";

/** @typedef {(pen: Pen) => void} Picture It has 44 by 24 pixels. */

/** The most marks on links that are explained. A program may name ever new ones. */
const LISTED_MARKS = 8;

/** @type {Point} */
const MIDDLE = [22, 12];

/** @type {(color: string, lineWidth: number, dashes?: number[], hasHead?: boolean) => Picture} */
const linePicture = (color, lineWidth, dashes = [], hasHead = false) => (pen) => {
  Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth }).setLineDash(dashes);
  pen.stroke(new Path2D(`M2 12H${hasHead ? 32 : 42}`));
  pen.setLineDash([]);
  if (hasHead) pen.fill(new Path2D("M43 12l-12 -6v12z"));
};

/** @type {(radius: number, fill: string, stroke?: string, dashes?: number[]) => Picture} */
const discPicture = (radius, fill, stroke = fill, dashes = []) => (pen) => {
  Object.assign(pen, { strokeStyle: stroke, fillStyle: fill, lineWidth: 2 }).setLineDash(dashes);
  pen.beginPath();
  pen.arc(...MIDDLE, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
};

/** @type {(style: MarkStyle) => Picture[]} */
const markPictures = (style) => {
  if (style === "arrow") return [linePicture(colors.chosen, 3, [5, 3], true)];
  const link = linePicture(colors.grey, 2);
  if (style === "band") return [linePicture(colors.band, 14), link];
  return [link, (pen) => (style === "cross" ? drawCross(pen, MIDDLE, 7) : drawDot(pen, [10, 12], 4, style === "ring"))];
};

/** @typedef {[unknown, string, Picture[]]} Entry Whether it applies, its words, and its picture. */

/** @type {(timeline: import("./timeline.js").Timeline) => Entry[]} What means the same under every algorithm. */
export function commonEntries({ network: { isStabilizing }, hasCenter, phases }) {
  const [node, arrow] = [discPicture(6, colors.ink), linePicture(colors.ink, 4, [], true)];
  const hasFaults = isStabilizing && phases.length > 1;
  return [
    [true, isStabilizing ? "reaches the root" : "in the tree", [node]],
    [isStabilizing, "only believes so", [discPicture(8, colors.line, colors.ink, [4, 3])]],
    [true, "root", [discPicture(10, colors.paper, colors.ink), node]],
    [true, "to the father", [arrow]],
    [true, "acts now", [discPicture(11, colors.spotlight), node]],
    [hasCenter, "center of activity: where the search is", [node, (pen) => drawCenter(pen, MIDDLE, 7)]],
    [hasFaults, "corrupt", [(pen) => drawBurst(pen, MIDDLE, 7), discPicture(6, colors.paper)]],
    [hasFaults, "father cycle", [linePicture(colors.warning, 14), arrow]],
    [isStabilizing, "✗ not yet its final register", []],
  ];
}

/** @type {(timeline: import("./timeline.js").Timeline) => Entry[]} What this algorithm declares. */
export function ownEntries({ network: { guide, ports }, linkMarks, hasTags, regions }) {
  const tags = guide.terms.find(([name]) => name === "(tag)");
  const nouns = new Set([...regions.keys()].map((name) => (name.includes(" ") ? name.split(" ")[0] : "region")));
  /** @type {(name: string) => Entry} */
  const markEntry = (name) => {
    const text = guide.links.find((mark) => mark.name === name)?.text;
    return [true, text ? `${name}: ${text}` : name.replace(/^\w+: /, ""), markPictures(styleOf(guide, name))];
  };
  return [
    [nouns.size, nouns.size === 1 ? [...nouns][0] : "region", [discPicture(11, tint(HUES[0], 0.24), HUES[0])]],
    ...[...linkMarks].slice(0, LISTED_MARKS).map(markEntry),
    [hasTags && tags, `Beside a node: ${tags?.[1]}.`, []],
    [ports, "Small numbers: each node's own order of its links.", []],
  ];
}

/** @type {(list: HTMLElement, all: Entry[]) => void} */
export function showLegend(list, all) {
  const entries = new Map(all.filter(([applies]) => applies).map(([, words, pictures]) => [words, pictures]));
  const key = [colors.ink, ...entries.keys()].join();
  if (list.dataset.shown === key) return;
  list.dataset.shown = key;
  list.replaceChildren(...[...entries].map(([words, pictures]) => {
    const canvas = make("canvas");
    const pen = wipe(canvas, 88, 48);
    pen.scale(2, 2);
    pictures.forEach((picture) => picture(pen));
    return make("li", pictures.length > 0 ? [canvas, words] : [words]);
  }));
}
