// What is worth jumping to: faults, phases and events. They are counted, and marked on the timeline.

import { byId, make } from "page/dom.js";
import { grouped } from "page/words.js";

const GLYPHS = ["▲", "◆", "●", "■", "▼", "★"];

/** The timeline has so many places for marks. Of those that fall on one place, the first is shown. */
const MARK_PLACES = 200;

/**
 * @param {string} words
 * @param {number} share How far along the timeline it stands.
 * @param {() => void} go
 */
export function markAt(words, share, go, className = "") {
  // The keys reach all of these, so Tab need not.
  const mark = Object.assign(make("button", [words], className), { title: words, onclick: go, tabIndex: -1 });
  mark.style.left = `${100 * share}%`;
  return mark;
}

export class Landmarks {
  /**
   * @param {(count: number) => void} seek
   * @param {(sought: Sought) => void} seekNext
   */
  constructor(seek, seekNext) {
    this.seek = seek;
    this.seekNext = seekNext;
    /** @type {Map<string, {glyph: string, count: HTMLElement}>} By kind of event. */
    this.rows = new Map();
    /** @type {[import("./timeline.js").Timeline | null, number]} What the marks were last made from. */
    this.marked = [null, 0];
  }

  /** @param {import("./player.js").Player} player */
  update({ timeline, applied, moment }) {
    const { events, headings, moments } = timeline;
    byId("events").hidden = events.size === 0;
    for (const [name, indices] of events) {
      const { count } = this.rows.get(name) || this.addRow(name);
      count.textContent = `${grouped(indices.filter((index) => index < applied).length)} of ${grouped(indices.length)}`;
    }
    byId("phase").textContent = moment && !moment.rest ? moment.heading : "";
    if (this.marked[0] === timeline && this.marked[1] === moments.length) return;
    this.marked = [timeline, moments.length];

    const share = (/** @type {number} */ index) => moments[index].at / (timeline.end || 1);
    /** @type {<T>(items: T[], indexOf: (item: T) => number) => T[]} */
    const thinned = (items, indexOf) => {
      const places = items.map((item) => Math.floor(MARK_PLACES * share(indexOf(item))));
      return items.filter((_, at) => places[at] !== places[at - 1]);
    };
    const shown = thinned(headings, ({ index }) => index);
    byId("marks").replaceChildren(...shown.map(({ index, name, isFault }, at, all) => {
      const mark = markAt(name, share(index), () => this.seek(index + 1), isFault ? "fault" : "");
      mark.style.maxWidth = `${100 * ((all[at + 1] ? share(all[at + 1].index) : 1) - share(index))}%`;
      return mark;
    }));
    byId("event-marks").replaceChildren(...[...events].flatMap(([name, indices]) =>
      thinned(indices, (index) => index).map((index) => {
        const mark = markAt(this.rows.get(name)?.glyph || "", share(index), () => this.seek(index + 1));
        return Object.assign(mark, { title: name });
      })));
  }

  /** @param {string} name */
  addRow(name) {
    const row = { glyph: GLYPHS[this.rows.size % GLYPHS.length], count: make("b") };
    const button = make("button", [`${row.glyph} ${name}`, row.count], "row");
    Object.assign(button, { value: name, title: `Go to the next ${name}` });
    button.onclick = () => this.seekNext((step) => Boolean(step.events?.includes(name)));
    byId("events").append(make("li", [button]));
    this.rows.set(name, row);
    return row;
  }
}
