// Events and results in plain words.

/** Items named in one list. */
const LISTED = 12;

/** @param {number} number */
export const grouped = (number) => number.toLocaleString("en");

/** @type {(number: number, noun: string) => string} */
export const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string[]} items */
function listed(items, separator = ", ") {
  const more = items.length > LISTED ? [`and ${grouped(items.length - LISTED)} more`] : [];
  return [...items.slice(0, LISTED), ...more].join(separator);
}

/** @param {number} seconds */
const duration = (seconds) => (seconds < 1 ? `${(seconds * 1e3).toFixed(1)} ms` : `${seconds.toFixed(2)} s`);

/** @type {(kind: string, fields: string) => string} */
export const messageWords = (kind, fields) => (fields ? `${kind} [${fields}]` : kind);

/** @typedef {import("./network.js").Network} Named */

/** @type {(network: Named, moment: Moment, event: StepEvent) => string} */
function stepWords(network, { node, nodes, sent, ended }, { cause, received }) {
  const deeds = [];
  if (received) {
    const message = ended[0] ? messageWords(ended[0].kind, ended[0].fields) : received.kind || "a message";
    deeds.push(`receives ${message} from ${received.from}`);
  } else {
    deeds.push(cause === "start" ? "starts" : cause === "scramble" ? "is corrupted" : "computes");
  }
  for (const [, before, { father, tag }] of nodes) {
    if (network.isStabilizing && tag !== undefined && tag !== before.tag) deeds.push(`now holds ${tag}`);
    if (father === before.father) continue;
    deeds.push(father < 0 ? "has no father now" : `takes ${network.nodes[father].id} as father`);
  }
  /** @type {Map<string, string[]>} */
  const receivers = new Map();
  for (const { kind, fields, to } of sent) {
    const ids = receivers.get(messageWords(kind, fields)) || [];
    ids.push(network.nodes[to].id);
    receivers.set(messageWords(kind, fields), ids);
  }
  receivers.forEach((ids, message) => deeds.push(`sends ${message} to ${listed(ids)}`));
  return `Node ${network.name(node)} ${deeds.join("; ")}.`;
}

/** @type {(network: Named, moment: Moment) => string} */
export function captionOf(network, moment) {
  const { event, rest, phase } = moment;
  if (event.event === "fault") return `Fault: ${event.fault}.`;
  if (event.event === "gap") return "There are too many steps to show, so this goes straight to the result.";
  if (event.event === "step" && !(rest && moment.nodes.length === 0)) return stepWords(network, moment, event);
  const { messages, time_units: units, seconds } = /** @type {RestEvent} */ (rest);
  const total = counted(Object.values(messages).reduce((sum, count) => sum + count, 0), "message");
  const took = units === null ? duration(seconds) : counted(units, "time unit");
  return `${phase.fault ? `After ${phase.fault.fault}: at` : "At"} rest in ${took}, with ${total}.`;
}

/** @type {(network: Named, schedule: string | null) => string} */
export function settingWords({ nodes, links, backend, isSimulated }, schedule) {
  const where = isSimulated ? ["simulator", schedule].filter(Boolean).join(", ") : `real nodes (${backend})`;
  return `${counted(nodes.length, "node")}, ${counted(links.length, "link")} · ${where}`;
}

/** @param {import("./player.js").Player} player How far a network is that has not come to rest. */
export function progressWords({ world: { nodes }, health, moment }) {
  const outOf = (/** @type {number} */ count) =>
    `${grouped(count)} of ${grouped(nodes.filter(({ down }) => !down).length)} nodes`;
  if (!health) return `${outOf(nodes.filter(({ inTree }) => inTree).length)} in the tree`;
  const faults = [[health.cycles.length, "father cycle"], [health.corrupt.size, "corrupt register"]];
  const troubles = faults.filter(([count]) => count).map(([count, noun]) => counted(Number(count), String(noun)));
  const words = [`${outOf(health.reaching.size)} reach the root`, ...troubles].join(", ");
  return moment?.phase.fault ? `Recovering from ${moment.phase.fault.fault}: ${words}` : words;
}

/** @type {(network: Named, time: number) => string} */
export const clockWords = (network, time) => (network.isSimulated ? `time ${grouped(time)}` : duration(time));

/** @type {(network: Named, rest: RestEvent) => string[]} */
export function weakPointWords(network, { cut_nodes: nodes, bridges }) {
  if (!nodes || !bridges) return [];
  const name = (/** @type {string} */ id) => network.plainName(network.number(id));
  /** @type {(thing: string, names: string[]) => string} */
  const sentence = (thing, names) => (names.length === 0
    ? `No single ${thing} would split the network.`
    : `Losing ${names.length === 1 ? `this ${thing}` : `any one of these ${thing}s`} would split the network: `
      + `${listed(names, "; ")}.`);
  return [sentence("node", nodes.map(name)), sentence("link", bridges.map((ends) => ends.map(name).join(" – ")))];
}
