// The light and the dark theme. The style sheet holds their colours, and the canvases read them from here.

export const colors = {
  paper: "", ink: "", faint: "", grey: "", line: "", panel: "", alarm: "", warning: "", spotlight: "", chosen: "",
  band: "",
};

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.classList.toggle("dark", isDark);
  const style = getComputedStyle(document.documentElement);
  const read = (/** @type {string} */ name) => [name, style.getPropertyValue(`--${name}`).trim()];
  Object.assign(colors, Object.fromEntries(Object.keys(colors).map(read)));
}

export const toggleTheme = () => setTheme(!document.documentElement.classList.contains("dark"));

setTheme(matchMedia("(prefers-color-scheme: dark)").matches);

/** @type {(color: string, share: number) => string} So much of a colour, and the rest of the page's own. */
export const tint = (color, share) => {
  const part = (/** @type {string} */ hex, /** @type {number} */ at) => parseInt(hex.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => share * part(color, at) + (1 - share) * part(colors.paper, at))})`;
};
