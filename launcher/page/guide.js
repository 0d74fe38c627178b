// The algorithm in words, with the rules of the present step lit.

import { byId, make, say } from "page/dom.js";

export class GuideView {
  /**
   * @param {Setting} setting
   * @param {(sought: Sought) => void} seek
   */
  constructor({ run, paper, symbols }, seek) {
    this.seek = seek;
    /** @type {Map<string, HTMLElement>} */
    this.rows = new Map();
    this.isWanted = true;
    say("idea", run.guide.idea);
    say("paper", paper);
    const words = new Set(run.guide.rules.flatMap(({ text }) => text.split(/[ .,]/)));
    say("rule-symbols", symbols.filter(([symbol]) => words.has(symbol)).map((term) => term.join(": ")).join(" · "));
  }

  /** @param {import("./player.js").Player} player */
  update({ timeline, moment }) {
    byId("guide").hidden = !this.isWanted || timeline.rules.size === 0;
    const followed = moment?.event.event === "step" ? moment.event.rules || [] : [];
    for (const rule of timeline.rules.values()) {
      const row = this.rows.get(rule.name) || this.add(rule);
      row.setAttribute("aria-current", String(followed.includes(rule.name)));
    }
    // Only the list moves: on a phone it lies below the map, which must stay in sight.
    const list = byId("rules");
    for (const row of followed.flatMap((name) => this.rows.get(name) || [])) {
      const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
      list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), row.offsetTop);
    }
  }

  /** @param {Rule} rule */
  add({ name, text }) {
    const row = make("button", [make("b", [name]), ` ${text}`]);
    row.title = "Go to the next step that follows this rule";
    row.onclick = () => this.seek((step) => Boolean(step.rules?.includes(name)));
    byId("rules").append(make("li", [row]));
    this.rows.set(name, row);
    return row;
  }
}
