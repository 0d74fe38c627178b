// The playhead: how many moments are applied, and the world that they leave.

import { clamp } from "page/dom.js";
import { healthOf } from "page/health.js";
import { Timeline, blankWorld } from "page/timeline.js";

/** At speed 1. */
export const BEATS_PER_SECOND = 1.25;

/** How long a message takes to arrive after a key asks for the next step. */
const GLIDE_SECONDS = 0.25;

/** How far along its link a message waits to be chosen, if it is the first there. */
const WAITING_PLACE = 0.9;

export class Player {
  /**
   * @param {import("./network.js").Network} network
   * @param {Pacing} pacing
   */
  constructor(network, pacing) {
    this.timeline = new Timeline(network, pacing);
    this.world = blankWorld(network);
    /** @type {Set<Flight>} */
    this.inFlight = new Set();
    this.applied = 0;
    this.time = 0;
    this.isPlaying = false;
    /** While stepping: the number of moments that should be applied, and the seconds left to get there. */
    this.goal = 0;
    this.glide = 0;
    /** @type {[number, number, Health] | null} The last that was worked out, with what it depends on. */
    this.known = null;
  }

  /** @returns {Moment | undefined} */
  get moment() {
    return this.timeline.moments[this.applied - 1];
  }

  get isAtEnd() {
    return this.applied === this.timeline.moments.length;
  }

  get isStill() {
    return !this.isPlaying && this.glide === 0;
  }

  /** @returns {Map<string, number>} The messages since the start or the last fault, by kind. */
  get sent() {
    const { moment } = this;
    return !moment ? new Map() : moment.rest ? new Map(Object.entries(moment.rest.messages)) : moment.phase.sent;
  }

  get total() {
    return [...this.sent.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Null unless a self-stabilizing network is at work. */
  get health() {
    const { timeline: { network, moments }, moment, applied } = this;
    if (!network.isStabilizing || !moment || moment.rest) return null;
    if (this.known?.[0] !== applied || this.known[1] !== moments.length) {
      this.known = [applied, moments.length, healthOf(network, this.world, moment.phase)];
    }
    return this.known[2];
  }

  /** A step's number, as `12`. The verdict and the fault that follow that step are `12.1` and `12.2`. */
  get place() {
    const { applied, timeline: { moments } } = this;
    let step = applied;
    while (step > 0 && moments[step - 1].event.event !== "step") step--;
    return `${this.moment?.steps || 0}${step < applied ? `.${applied - step}` : ""}`;
  }

  set place(text) {
    const [step, beyond = 0] = text.split(".").map((part) => parseInt(part) || 0);
    const count = step > 0 ? this.timeline.moments.findIndex(({ steps }) => steps === step) + 1 || Infinity : 0;
    this.seek(count + beyond);
  }

  /**
   * Stops at the nearest such step in a direction, going round at the ends. Returns whether there is one.
   * @type {(sought: Sought, direction: number) => boolean}
   */
  seekStep(sought, direction) {
    const counts = this.timeline.moments.flatMap(({ event }, at) =>
      (event.event === "step" && sought(event) ? [at + 1] : []));
    if (direction < 0) counts.reverse();
    if (counts.length === 0) return false;
    this.seek(counts.find((count) => direction * (count - this.applied) > 0) || counts[0]);
    this.isPlaying = false;
    return true;
  }

  /** @param {number} seconds The speed at which the rest would take that long. */
  speedFor(seconds) {
    return (this.timeline.end - this.time) / BEATS_PER_SECOND / seconds;
  }

  /** @param {number} count */
  seek(count) {
    this.applyUpTo(clamp(count, 0, this.timeline.moments.length));
    this.time = this.moment ? this.moment.at : 0;
  }

  /** @param {number} time */
  seekTime(time) {
    const { moments, end } = this.timeline;
    let count = this.applied;
    while (count < moments.length && moments[count].at <= time) count++;
    while (count > 0 && moments[count - 1].at > time) count--;
    this.applyUpTo(count);
    this.time = clamp(time, 0, end);
  }

  /** @param {number} by Moments; backward if negative. */
  step(by) {
    this.isPlaying = false;
    const goal = this.goal + by;
    // A key that is held down must not wait for each glide.
    if (this.glide > 0 || by < 0) this.seek(Math.min(goal, this.goal));
    this.goal = clamp(goal, 0, this.timeline.moments.length);
    this.glide = this.goal > this.applied ? GLIDE_SECONDS : 0;
  }

  /**
   * Lets time pass, and returns whether anything moved.
   * @param {number} seconds
   * @param {number} speed
   */
  advance(seconds, speed) {
    if (this.glide > 0) {
      const left = this.timeline.moments[this.goal - 1].at - this.time;
      if (seconds >= this.glide || left <= 0) {
        this.seek(this.goal);
      } else {
        this.time += (left * seconds) / this.glide;
        this.glide -= seconds;
      }
      return true;
    }
    if (!this.isPlaying || this.isAtEnd) return false;
    this.seekTime(this.time + seconds * BEATS_PER_SECOND * speed);
    return true;
  }

  /** @param {number} count */
  applyUpTo(count) {
    while (this.applied < count) this.apply(this.timeline.moments[this.applied++], true);
    while (this.applied > count) this.apply(this.timeline.moments[--this.applied], false);
    this.goal = count;
    this.glide = 0;
  }

  /**
   * @param {Moment} moment
   * @param {boolean} forward
   */
  apply({ nodes, links, sent, ended, phase }, forward) {
    for (const [node, before, after] of nodes) this.world.nodes[node] = forward ? after : before;
    for (const [link, before, after] of links) this.world.cut[link] = forward ? after : before;
    for (const flight of forward ? sent : ended) this.inFlight.add(flight);
    for (const flight of forward ? ended : sent) this.inFlight.delete(flight);
    for (const { kind } of sent) phase.sent.set(kind, (phase.sent.get(kind) || 0) + (forward ? 1 : -1));
  }

  /** For each message in flight: how many older ones are on its way along its link. */
  get ahead() {
    /** @type {Map<string, number>} */
    const counts = new Map();
    return new Map([...this.inFlight].sort((a, b) => a.number - b.number).map((flight) => {
      const count = counts.get(`${flight.from} ${flight.to}`) || 0;
      counts.set(`${flight.from} ${flight.to}`, count + 1);
      return [flight, count];
    }));
  }

  /** How far along its link each message in flight is, from 0 to 1. */
  progress() {
    const { time } = this;
    const queued = this.timeline.pacing === "stepwise" ? this.ahead : null;
    const share = (/** @type {Flight} */ flight) => {
      const { sentAt, arrivesAt } = flight;
      if (queued) {
        const place = WAITING_PLACE / (1 + (queued.get(flight) || 0));
        return place + (1 - place) * clamp(time - (arrivesAt - 1), 0, 1);
      }
      if (arrivesAt === Infinity) return Math.min(time - sentAt, 0.8);
      return arrivesAt > sentAt ? clamp((time - sentAt) / (arrivesAt - sentAt), 0, 1) : 0.5;
    };
    return new Map([...this.inFlight].map((flight) => [flight, share(flight)]));
  }
}
