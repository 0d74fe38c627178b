// The text around the map: the verdict, the caption, counts, claims and variables.

import { captionLines, fillCaption } from "page/caption.js";
import { barOf, byId, field, make, say } from "page/dom.js";
import { symbolOf } from "page/palette.js";
import { colors } from "page/theme.js";
import { BLANK } from "page/timeline.js";
import { clockWords, grouped, progressWords, weakPointWords } from "page/words.js";

const SIGNS = { "exactly": "=", "at most": "≤", "at least": "≥", "order": "~" };

/** With more kinds than this, they are listed in columns. */
const FEW_KINDS = 7;

/**
 * @param {Claim} claim
 * @param {number | undefined} measured
 * @param {boolean} isFinal
 */
function claimRow({ what, relation, formula, expected, holds }, measured, isFinal) {
  const verdict = !isFinal ? "" : holds ? " ✓" : relation === "order" ? " (above)" : " ✗";
  const figures = `${measured === undefined ? "…" : grouped(measured)} / ${grouped(expected)}${verdict}`;
  const words = make("p", [make("span", [`${what} ${SIGNS[relation]} ${formula}`]), make("b", [figures])]);
  return make("div", [words, barOf(measured || 0, expected)], verdict === " ✗" ? "claim fails" : "claim");
}

export class Panels {
  /**
   * @param {Setting} setting
   * @param {(sought: Sought) => void} seekNext
   */
  constructor({ run, symbols }, seekNext) {
    this.seekNext = seekNext;
    this.meanings = new Map([...run.guide.messages, ...run.guide.terms]);
    this.symbols = new Map([...symbols, ...run.guide.terms]);
    /** @type {Map<string, HTMLElement>} Where each kind's count is shown. */
    this.counts = new Map();
    this.ink = "";
  }

  /** @type {(player: import("./player.js").Player, chosen: number, hint: string) => void} */
  update(player, chosen, hint) {
    const { timeline, moment } = player;
    const { network } = timeline;
    const rest = moment ? moment.rest : null;
    say("verdict", rest ? rest.verdict : progressWords(player));
    byId("verdict").className = !rest ? "" : rest.valid ? "valid" : "invalid";
    fillCaption(byId("caption"), moment ? captionLines(timeline, moment) : [hint]);

    const weak = rest ? weakPointWords(network, rest) : [];
    byId("weak").hidden = weak.length === 0;
    byId("weak").replaceChildren(...weak.map((sentence) => make("p", [sentence])));

    const steps = timeline.moments.length > 0 ? timeline.moments[timeline.moments.length - 1].steps : 0;
    const clock = moment && moment.event.event === "step" ? `${clockWords(network, moment.event.time)} · ` : "";
    say("position", `${clock}step ${grouped(moment ? moment.steps : 0)} of ${grouped(steps)}`);
    byId("position").style.width = `${2 * grouped(steps).length + 16}ch`;

    this.showCosts(player);
    this.showVariables(player, chosen);
  }

  /** @param {import("./player.js").Player} player */
  showCosts({ timeline, moment, sent, total }) {
    if (this.ink !== colors.ink) {
      [this.ink, this.counts] = [colors.ink, new Map()];
      byId("kinds").replaceChildren();
    }
    timeline.kinds.forEach((kind) => this.counts.has(kind) || this.addKind(kind));
    this.counts.forEach((count, kind) => (count.textContent = grouped(sent.get(kind) || 0)));
    say("total", grouped(total));

    const isFinal = Boolean(moment && (moment.rest || moment.phase.fault));
    const soFar = new Map([...sent].map(([kind, count]) => [`${kind} messages`, count])).set("messages", total);
    if (moment && moment.event.event === "step") soFar.set("time units", moment.event.time);
    byId("claims-section").hidden = timeline.claims.length === 0;
    const rows = timeline.claims.map((claim) =>
      claimRow(claim, isFinal ? claim.measured : soFar.get(claim.what), isFinal));
    byId("claims").replaceChildren(...rows);
    // Letters side by side in a formula are a product.
    const formulas = timeline.claims.map(({ what, formula }) => `${what.replace(/[a-zA-Z-]{2,}/g, "")} ${formula}`);
    const used = new Set(formulas.join(" ").replace(/log2?|O\(/g, "").match(/n1|\p{L}/gu));
    const known = [...this.symbols].filter(([symbol]) => used.has(symbol));
    say("symbols", known.map(([symbol, meaning]) => `${symbol}: ${meaning}`).join(" · "));
  }

  /** @param {string} kind */
  addKind(kind) {
    const [count, meaning] = [make("b"), this.meanings.get(kind) || ""];
    const row = make("button", [symbolOf(kind), make("span", [kind]), make("small", [meaning]), count], "row");
    row.title = `${kind}${meaning && `: ${meaning}`}. Go to the next that arrives`;
    row.onclick = () => this.seekNext((step) => step.received?.kind === kind);
    byId("kinds").append(make("li", [row]));
    this.counts.set(kind, count);
    byId("kinds").classList.toggle("many", this.counts.size > FEW_KINDS);
  }

  /** @type {(player: import("./player.js").Player, chosen: number) => void} */
  showVariables({ moment, world, timeline }, chosen) {
    const node = chosen >= 0 ? chosen : moment && !moment.rest ? moment.node : -1;
    field("chosen").value = String(chosen);
    const follower = /** @type {HTMLElement} */ (byId("chosen").firstElementChild);
    follower.textContent = chosen < 0 && node >= 0 ? `acting: ${timeline.network.name(node)}` : "whichever acts";
    const { variables, down } = node >= 0 ? world.nodes[node] : BLANK;
    const change = moment && moment.nodes.find(([changed]) => changed === node);
    const before = new Map(change ? change[1].variables : variables);
    const explained = new Set();
    const rows = variables.flatMap(([name, value]) => {
      // `read_path[3]` and `cluster (level 2)` are explained once, under their first word.
      const meaning = this.meanings.get(name.replace(/\[.*| \(.*/, ""));
      const note = meaning && !explained.has(meaning) ? [" ", make("small", [meaning])] : [];
      explained.add(meaning);
      const className = before.get(name) === value ? "" : "changed";
      return [make("dt", [name, ...note], className), make("dd", [value], className)];
    });
    const excuse = node < 0 ? "Click a node to follow it." : down ? "It is down." : "No step of it is recorded yet.";
    byId("variables").replaceChildren(...(rows.length > 0 ? rows : [make("dt", [excuse], "alone")]));
  }
}
