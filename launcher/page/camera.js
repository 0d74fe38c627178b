// Pan and zoom, by mouse, wheel or fingers.

import { clamp, rem } from "page/dom.js";

/** A press that moves fewer pixels than this is a click. */
const CLICK_SLACK = 5;

export class Camera {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Point} size Of the drawing.
   * @param {{moved: () => void, clicked: (at: Point) => void, hovered: (at: Point) => void}} on
   */
  constructor(canvas, size, on) {
    this.canvas = canvas;
    this.size = size;
    this.on = on;
    this.zoom = 1;
    /** The point of the drawing that is in the middle of the canvas. */
    this.centre = size.map((side) => side / 2);
    /** The canvas's size, and its pixels for each of the drawing's. `measure` sets them. */
    this.view = [0, 0];
    this.scale = 1;

    /** @type {Map<number, Point>} */
    const pressed = new Map();
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      travelled = pressed.size > 0 ? Infinity : 0;
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
      const last = pressed.get(pointerId);
      if (!last) return on.hovered([x, y]);
      pressed.delete(pointerId);
      const [other] = pressed.values();
      pressed.set(pointerId, [x, y]);
      travelled += Math.hypot(x - last[0], y - last[1]);
      const span = (/** @type {Point} */ to) => Math.hypot(to[0] - other[0], to[1] - other[1]) + 1;
      if (other) this.zoomBy(span([x, y]) / span(last), other);
      else if (travelled >= CLICK_SLACK) this.panBy([x - last[0], y - last[1]]);
    };
    canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
      if (pressed.delete(pointerId) && travelled < CLICK_SLACK) on.clicked([offsetX, offsetY]);
    };
    canvas.onpointercancel = ({ pointerId }) => pressed.delete(pointerId);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoomBy(Math.exp(-pixels / 400), [event.offsetX, event.offsetY]);
    }, { passive: false });
  }

  measure() {
    const unit = rem();
    this.view = [this.canvas.clientWidth, this.canvas.clientHeight];
    const fits = this.view.map((side, axis) => Math.max(side - (axis ? 3.5 : 5) * unit, 1) / this.size[axis]);
    this.scale = this.zoom * Math.min(...fits, unit / 10);
  }

  /**
   * @param {Point} point Of the drawing.
   * @returns {Point} Of the canvas.
   */
  show([x, y]) {
    const { centre, view, scale } = this;
    return [(x - centre[0]) * scale + view[0] / 2, (y - centre[1]) * scale + view[1] / 2];
  }

  /** @param {number[]} pixels */
  panBy(pixels) {
    this.centre = this.centre.map((at, axis) => clamp(at - pixels[axis] / this.scale, 0, this.size[axis]));
    this.on.moved();
  }

  /** @param {number} factor */
  zoomBy(factor, around = this.view.map((side) => side / 2)) {
    const before = this.scale;
    this.zoom = clamp(this.zoom * factor, 0.5, Math.max(2, (4 * this.zoom) / this.scale));
    this.measure();
    this.panBy(around.map((at, axis) => (at - this.view[axis] / 2) * (1 - this.scale / before)));
  }

  fit() {
    this.zoom = 1;
    this.centre = this.size.map((side) => side / 2);
    this.on.moved();
  }
}
