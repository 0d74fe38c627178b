// Small helpers for elements and canvases. Strings only ever become text nodes, never markup.

import { colors } from "page/theme.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
export function make(tag, children = [], className = "") {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/**
 * Leaves equal text alone, so that a screen reader does not repeat it.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** @param {string} text Empty to take the notice down. */
export function notify(text) {
  say("notice", text);
  byId("notice").hidden = !text;
}

/** @type {(value: number, full: number) => HTMLElement} */
export function barOf(value, full) {
  const filled = make("div");
  filled.style.width = `${(100 * value) / Math.max(full, 1)}%`;
  return make("div", [filled], "bar");
}

/** @param {(seconds: number) => void} draw Called now and before each frame, with the time since the last. */
export function eachFrame(draw, last = performance.now(), now = last) {
  requestAnimationFrame((next) => eachFrame(draw, now, next));
  draw(Math.max(0, Math.min((now - last) / 1000, 0.25)));
}

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/** @param {number} size */
export const fontOf = (size, weight = "") => `${weight} ${size}px Helvetica, Arial, sans-serif`;

/**
 * Wipes a canvas, and returns a pen that draws on it in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function wipe(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  pen.lineJoin = "round";
  return pen;
}

/**
 * Text that stays clear of the lines beneath it.
 * @type {(pen: Pen, text: string, x: number, y: number, color: string) => void}
 */
export const haloed = (pen, text, x, y, color) => {
  Object.assign(pen, { lineWidth: 4, strokeStyle: colors.paper, fillStyle: color });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
};
