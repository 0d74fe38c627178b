// The space-time diagram: a row for each node, time to the right, and a slanting line for each message.

import { clamp, fontOf, haloed, rem, wipe } from "page/dom.js";
import { REFRESH, drawMessage, lookOf } from "page/palette.js";
import { colors } from "page/theme.js";

/** The most beats in view at speed 1, and about the most messages. */
const WINDOW_BEATS = 40;
const WINDOW_MESSAGES = 400;

export class Diagram {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {import("./network.js").Network} network
   */
  constructor(canvas, network) {
    this.canvas = canvas;
    this.network = network;
    /** The beat at the left edge of the plot, that edge, and the pixels of one beat. `draw` sets them. */
    this.first = 0;
    this.left = 0;
    this.beat = 1;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.first + (x - this.left) / this.beat;
  }

  /**
   * @param {import("./player.js").Player} player
   * @param {number} chosen A node, or -1. If not all rows can be named, only those near it are shown.
   * @param {number} speed
   */
  draw({ timeline, time }, chosen, speed) {
    if (this.canvas.hidden) return;
    const { network, canvas } = this;
    const [pen, unit, width, height] = [wipe(canvas), rem(), canvas.clientWidth, canvas.clientHeight];
    const fitting = Math.floor((height - unit / 2) / (0.6 * unit));
    const isNarrowed = chosen >= 0 && network.nodes.length > fitting;
    const nodes = isNarrowed ? network.nearest(chosen, fitting) : network.nodes.map((_, node) => node);
    const pitch = (height - unit / 2) / nodes.length;
    const rows = new Map(nodes.map((node, row) => [node, unit / 4 + (row + 0.5) * pitch]));

    const every = Math.ceil(nodes.length / fitting);
    const named = [...rows].filter((_, row) => row % every === 0);
    pen.font = fontOf(Math.min(pitch * every * 1.05, 0.9 * unit));
    const names = named.map(([node]) => (every > 1 ? network.nodes[node].id : network.name(node)).slice(0, 24));
    const longest = Math.max(...names.map((name) => pen.measureText(name).width));
    this.left = Math.min(longest, 9 * unit) + 1.5 * unit;
    named.forEach(([node, y], row) => {
      Object.assign(pen, { textAlign: "right", fillStyle: colors.ink });
      pen.fillText(names[row], this.left - unit / 2, y, 9 * unit);
      pen.fillStyle = node === chosen ? colors.ink : colors.line;
      pen.fillRect(this.left, y - 0.5, width - this.left - unit, 1);
    });

    const dense = (WINDOW_MESSAGES * timeline.end) / (timeline.flights.length || 1);
    const span = Math.max(4, Math.min(timeline.end, Math.min(dense, WINDOW_BEATS) * Math.sqrt(Math.max(speed, 1))));
    this.beat = (width - this.left - unit) / span;
    this.first = clamp(time - 0.7 * span, 0, Math.max(0, timeline.end - span));
    const x = (/** @type {number} */ at) => this.left + (at - this.first) * this.beat;
    pen.beginPath();
    pen.rect(this.left - 3, 0, width - this.left - unit + 6, height);
    pen.clip();

    const [thickness, dot] = [clamp(pitch / 6, 1.2, 0.13 * unit), Math.min(pitch / 3.5, 0.28 * unit)];
    for (const { from, to, kind, sentAt, arrivesAt } of timeline.flights) {
      if (sentAt > this.first + span) break;
      if (arrivesAt < this.first || arrivesAt === Infinity) continue;
      const [top, bottom] = [rows.get(from), rows.get(to)];
      if (top === undefined || bottom === undefined) continue;
      pen.globalAlpha = chosen < 0 || chosen === from || chosen === to ? 1 : 0.25;
      Object.assign(pen, { strokeStyle: lookOf(kind).color, lineWidth: kind === REFRESH ? 0.5 : thickness });
      pen.beginPath();
      pen.moveTo(x(sentAt), top);
      pen.lineTo(x(arrivesAt), bottom);
      pen.stroke();
      if (dot > 1) drawMessage(pen, kind, [x(arrivesAt), bottom], dot);
    }

    Object.assign(pen, { font: fontOf(0.8 * unit, "bold"), textAlign: "left", globalAlpha: 1 });
    for (const { index, fault } of timeline.phases) {
      const at = fault ? x(timeline.moments[index].at) : -Infinity;
      if (!fault || at < 0 || at > width) continue;
      pen.fillStyle = colors.alarm;
      pen.fillRect(at - 1.5, 0, 3, height);
      haloed(pen, fault.fault, at + 6, 0.6 * unit, colors.alarm);
    }
    // What is yet to come is veiled.
    pen.fillStyle = `${colors.paper}b0`;
    pen.fillRect(x(time), 0, width, height);
    pen.fillStyle = colors.ink;
    pen.fillRect(x(time) - 1, 0, 2, height);
  }
}
