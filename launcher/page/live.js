// The tie to a running cluster: its events come in, and faults go out.

import { byId, clamp, make, notify } from "page/dom.js";

/** @param {(events: TraceEvent[], isReset: boolean) => void} hear */
export function follow(hear) {
  const source = new EventSource(`events${location.search}`);
  source.addEventListener("reset", ({ data }) => hear(JSON.parse(data), true));
  source.addEventListener("more", ({ data }) => hear(JSON.parse(data), false));
  source.onopen = () => notify("");
  source.onerror = () => notify("The launcher has stopped. What it sent can still be replayed.");
}

/** @param {string} words A fault, as the console takes it. */
export async function order(words) {
  try {
    const reply = await fetch(`fault${location.search}`, { method: "POST", body: words });
    notify(await reply.text());
  } catch (error) {
    notify("The launcher does not answer.");
  }
}

/**
 * Offers the faults that make sense for a node or a link, as the cluster is now.
 * @param {import("./timeline.js").Timeline} timeline
 * @param {Choice} choice
 * @param {Point} at
 * @param {(words: string) => void} pick
 */
export function offerFaults({ network, latest }, { node, link }, [x, y], pick) {
  const ends = link >= 0 ? network.links[link] : [node];
  const ofNode = () => (latest.nodes[node].down ? ["Restart"] : ["Kill", "Restart", "Corrupt"]);
  const verbs = link >= 0 ? [latest.cut[link] ? "Heal" : "Cut"] : ofNode();
  const ids = ends.map((end) => `"${network.nodes[end].id.replaceAll("\"", "\"\"")}"`).join(" ");
  const buttons = verbs.map((verb) =>
    Object.assign(make("button", [verb]), { value: verb, onclick: () => pick(`${verb} ${ids}`) }));
  const [menu, map] = [byId("menu"), byId("map")];
  menu.replaceChildren(make("b", [ends.map((end) => network.name(end)).join(" – ")]), ...buttons);
  menu.hidden = false;
  const [width, height] = [menu.offsetWidth, menu.offsetHeight];
  menu.style.left = `${clamp(x - width / 2, 0, map.clientWidth - width)}px`;
  menu.style.top = `${y > 1.7 * height ? y - 1.7 * height : y + 0.7 * height}px`;
}
