// Ties commands to their keys and buttons, and lists them.

import { byId, clamp, field, make } from "page/dom.js";
import { toggleTheme } from "page/theme.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256];

/** @type {Record<string, string>} */
const KEY_NAMES = {
  " ": "Space", ArrowRight: "→", ArrowLeft: "←", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc", PageDown: "Page Down",
  PageUp: "Page Up",
};

/** @param {string[]} keys */
function keyNames(keys) {
  const name = (/** @type {string} */ key) =>
    KEY_NAMES[key] || (/^[A-Z]$/.test(key) ? `Shift ${key}` : key.replace(/^./, (first) => first.toUpperCase()));
  return keys.length > 3 ? `${keys[0]} to ${keys[keys.length - 1]}` : keys.map(name).join(", ");
}

/** The list of speeds is the one place that holds the speed. */
export const chosenSpeed = () => Number(field("speed").value);

/** @param {number} least */
export function setSpeed(least) {
  field("speed").value = String(SPEEDS.find((speed) => speed >= least) || Math.max(...SPEEDS));
}

/** @param {number} by */
const shiftSpeed = (by) => setSpeed(SPEEDS[clamp(SPEEDS.indexOf(chosenSpeed()) + by, 0, SPEEDS.length - 1)]);

const keysDialog = () => /** @type {HTMLDialogElement} */ (byId("keys"));

/** @type {Command[]} */
const ON_EVERY_PAGE = [
  ["", ["ArrowUp"], "Faster", () => shiftSpeed(1)],
  ["", ["ArrowDown"], "Slower", () => shiftSpeed(-1)],
  ["theme", ["t"], "Dark or light", toggleTheme],
  ["help", ["?"], "Show these keys", () => keysDialog().showModal()],
  ["close-keys", [], "", () => keysDialog().close()],
];

/** @param {KeyboardEvent} event Whether the element that has the focus needs this key itself. */
function isTaken({ target, key }) {
  if (target instanceof HTMLSelectElement) return !/Left|Right|Escape/.test(key);
  return keysDialog().open || (target instanceof HTMLButtonElement && key === " ");
}

/**
 * @param {Command[]} own
 * @param {() => void} redraw Called after any key, click or change.
 */
export function bindCommands(own, redraw) {
  const commands = [...own, ...ON_EVERY_PAGE];
  for (const [id, keys, words, action] of commands) {
    const title = keys.length > 0 ? `${words} (${keyNames(keys)})` : words;
    if (id) Object.assign(byId(id), { onclick: () => action("") }, title && { title });
    if (keys.length > 0) byId("key-list").append(make("dt", [keyNames(keys)]), make("dd", [words]));
  }
  document.onkeydown = (event) => {
    const bound = (/** @type {string} */ key) => commands.find(([, keys]) => keys.includes(key));
    const command = bound(event.key) || bound(event.key.toLowerCase());
    if (!command || isTaken(event) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    command[3](event.key);
    redraw();
  };
  // A button or a list that was used by mouse gives the keys back.
  document.onclick = ({ detail }) => {
    if (detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
    redraw();
  };
  document.querySelectorAll("select").forEach((list) => {
    list.onpointerdown = () => list.addEventListener("change", () => list.blur(), { once: true });
  });
  document.onchange = document.oninput = redraw;
  byId("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, String(speed))));
  setSpeed(1);
}
