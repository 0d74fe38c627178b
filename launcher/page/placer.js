// Places text on the map where it covers no node and no other text.

import { clamp, fontOf, haloed } from "page/dom.js";

/** @type {Side[]} */
export const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]];

/** @type {Side[]} The corners first, since links mostly leave a node straight. */
export const CORNERS = [[1, -1], [-1, -1], [1, 1], [-1, 1], ...SIDES.slice(0, 4)];

export class TextPlacer {
  /**
   * @param {Pen} pen
   * @param {number[]} view The canvas's size.
   */
  constructor(pen, view) {
    this.pen = pen;
    this.view = view;
    /** @type {Set<number>} The squares of the canvas that are taken. */
    this.taken = new Set();
  }

  /** @type {(middle: Point, width: number, height: number, force?: boolean) => boolean} */
  take([x, y], width, height, force = false) {
    const cells = [];
    for (let column = (x - width / 2) >> 2; column <= (x + width / 2) >> 2; column++) {
      for (let row = (y - height / 2) >> 2; row <= (y + height / 2) >> 2; row++) {
        if (!force && this.taken.has(row * 8192 + column)) return false;
        cells.push(row * 8192 + column);
      }
    }
    cells.forEach((cell) => this.taken.add(cell));
    return true;
  }

  /**
   * Writes beside a point, on the first side that has room, and returns whether one had.
   * @type {(text: string, at: Point, clearance: number, sides: Side[], style: TextStyle) => boolean}
   */
  write(text, [x, y], clearance, sides, { size, color, weight = "" }) {
    this.pen.font = fontOf(size, weight);
    const { width } = this.pen.measureText(text);
    return sides.some(([right, down]) => {
      const reach = clearance / Math.hypot(right, down);
      /** @type {Point} */
      const middle = [
        clamp(x + right * (reach + width / 2), width / 2 + 2, this.view[0] - width / 2 - 2),
        clamp(y + down * (reach + size / 2), size / 2, this.view[1] - size / 2),
      ];
      if (!this.take(middle, width + 4, 0.85 * size)) return false;
      haloed(this.pen, text, ...middle, color);
      return true;
    });
  }
}
