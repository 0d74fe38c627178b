// A step in words: what the node did, and by which rule.

import { make } from "page/dom.js";
import { captionOf } from "page/words.js";

/**
 * Makes the letters smaller until the text fits, so that the map above it keeps its size.
 * @type {(box: HTMLElement, lines: (Node | string)[]) => void}
 */
export function fillCaption(box, lines) {
  box.replaceChildren(...lines);
  ["", "0.9rem", "0.8rem"].some((size) => {
    box.style.fontSize = size;
    return box.scrollHeight <= box.clientHeight;
  });
}

/** @type {(timeline: import("./timeline.js").Timeline, moment: Moment) => HTMLElement[]} */
export function captionLines({ network, rules }, moment) {
  const what = make("p", [captionOf(network, moment)]);
  if (moment.event.event !== "step" || (moment.rest && moment.nodes.length === 0)) return [what];
  const { rules: names = [], events = [], why } = moment.event;
  // Of several rules, the rarest in the run says most about the step.
  const rarity = (/** @type {Rule} */ { event, uses }) => (event ? 0 : uses);
  const [rule] = names.flatMap((name) => rules.get(name) || []).sort((a, b) => rarity(a) - rarity(b));
  const news = `${events.join(", ")}! `.replace(/^./, (first) => first.toUpperCase());
  const reason = [
    ...(events.length > 0 ? [make("b", [news], "event")] : []),
    ...(rule ? [make("b", [`Rule “${rule.name}”`]), why || rule.text ? `: ${why || rule.text}` : "."] : []),
  ];
  return reason.length > 0 ? [what, make("p", reason)] : [what];
}
