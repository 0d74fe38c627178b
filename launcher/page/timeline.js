// The recorded events as moments that can be applied and taken back.
//
// Moments are timed in beats. The recorded order is always kept, and a `Pacing` says how far apart they are.

import { registerOf } from "page/health.js";

/** The beats before a fault, and from a fault to the first step after it. */
const FAULT_BEATS = 1;

/** The simulator's longer silences are shortened to this. */
const LONGEST_SILENCE = 2;

/** The most kinds of rule and of event. A program may name ever new ones. */
const MOST_NAMES = 64;

/** @type {NodeState} */
export const BLANK = {
  down: false, inTree: false, father: -1, variables: [], regions: [], links: [], layer: undefined, tag: undefined,
  corrupt: false,
};

/** @type {(network: import("./network.js").Network) => World} */
export const blankWorld = ({ nodes, links }) => ({ nodes: nodes.map(() => BLANK), cut: links.map(() => false) });

export class Timeline {
  /**
   * @param {import("./network.js").Network} network
   * @param {Pacing} pacing
   */
  constructor(network, pacing) {
    this.network = network;
    this.pacing = pacing;
    /** @type {Moment[]} */
    this.moments = [];
    /** @type {Phase[]} */
    this.phases = [{ index: 0, fault: null, sent: new Map() }];
    /** @type {Flight[]} In the order of sending. */
    this.flights = [];
    /** @type {Map<number | null, Flight>} By number, those that have not arrived. */
    this.unreceived = new Map();
    /** @type {Set<string>} */
    this.kinds = new Set();
    /** @type {Claim[]} */
    this.claims = [];
    /** @type {Map<string, Rule>} The guide's, and then those that a program names. */
    this.rules = new Map(network.guide.rules.map((rule) => [rule.name, { ...rule, uses: 0 }]));
    /** @type {Map<string, number[]>} The moments of each kind of event. */
    this.events = new Map(network.guide.rules.flatMap(({ event }) => (event ? [[event, []]] : [])));
    /** @type {{index: number, name: string, isFault: boolean}[]} The faults, and the phases that steps began. */
    this.headings = [];
    /** @type {{index: number, base: number, top: number}[]} */
    this.strips = [];
    /** @type {Map<string, number>} Numbered as they first appear. */
    this.regions = new Map();
    /** @type {Set<string>} This and the next two tell the legend what the map will show. */
    this.linkMarks = new Set();
    this.hasCenter = false;
    this.hasTags = false;
    /** The world after the last moment. */
    this.latest = blankWorld(network);
    /** The beat of the last moment, and the recorded time of the last step. */
    this.end = 0;
    this.clock = 0;
  }

  /** @param {TraceEvent} event */
  add(event) {
    const last = this.moments[this.moments.length - 1] || { rest: null, steps: 0, center: -1, heading: "" };
    if (event.event === "fault") this.phases.push({ index: this.moments.length, fault: event, sent: new Map() });
    const phase = this.phases[this.phases.length - 1];
    const { rest, steps, center, heading } = last;
    /** @type {Moment} */
    const moment = {
      event, at: this.end, phase, node: -1, rest, steps, center, heading, nodes: [], links: [], sent: [], ended: [],
    };
    if (event.event === "step") this.addStep(moment, event);
    else if (event.event === "fault") this.addFault(moment, event);
    else if (event.event === "rest") this.addRest(moment, event);
    else this.latest.nodes.forEach((_, node) => this.change(moment, node, BLANK));
    this.moments.push(moment);
    this.end = moment.at;
  }

  /**
   * @param {Moment} moment
   * @param {StepEvent} event
   */
  addStep(moment, event) {
    const { node, time, cause, received, sent, state } = event;
    const { network, moments, pacing } = this;
    const isFirst = moments.length === 0 || moments[moments.length - 1].event.event !== "step";
    if (pacing === "exact") moment.at = time;
    else if (isFirst) moment.at += moment.rest ? 0 : FAULT_BEATS / 2;
    else if (pacing === "recorded") moment.at += Math.min(time - this.clock, LONGEST_SILENCE);
    else if (pacing === "stepwise" && received) moment.at += 1;
    this.clock = time;
    moment.node = network.number(node);
    moment.steps += 1;

    const arrival = received && this.unreceived.get(received.message);
    if (received && arrival) {
      this.unreceived.delete(received.message);
      if (pacing === "causal") moment.at = Math.max(moment.at, arrival.sentAt + 1);
      arrival.arrivesAt = moment.at;
      moment.ended.push(arrival);
    }
    for (const { message, to, kind, fields } of sent) {
      const ends = { from: moment.node, to: network.number(to) };
      const flight = { ...ends, number: message, kind, fields, sentAt: moment.at, arrivesAt: Infinity };
      this.kinds.add(kind);
      this.flights.push(flight);
      this.unreceived.set(message, flight);
      moment.sent.push(flight);
    }
    if (state) this.addState(moment, state, cause === "scramble");
    this.addNotes(moment, event);
  }

  /** @type {(moment: Moment, state: NonNullable<StepEvent["state"]>, isScrambled: boolean) => void} */
  addState(moment, { in_tree: inTree, father, variables, regions = [], links = [], layer, tag }, isScrambled) {
    const { network } = this;
    const before = this.latest.nodes[moment.node];
    /** @type {NodeState} */
    const after = {
      ...before, inTree, father: network.number(father), variables, regions, layer, tag,
      links: links.map(([id, name]) => [network.number(id), name]),
    };
    after.corrupt = isScrambled || (before.corrupt && registerOf(before) === registerOf(after));
    this.change(moment, moment.node, after);
    regions.forEach((name) => this.regions.has(name) || this.regions.set(name, this.regions.size));
    links.forEach(([, name]) => this.linkMarks.add(name));
    if ((tag ?? layer) !== undefined) this.hasTags = true;
  }

  /** @type {(moment: Moment, event: StepEvent) => void} */
  addNotes(moment, { rules = [], why, events = [], center, phase, strip }) {
    const index = this.moments.length;
    for (const name of rules.filter((name) => this.rules.has(name) || this.rules.size < MOST_NAMES)) {
      const rule = this.rules.get(name) || { name, text: "", event: null, uses: 0 };
      if (!rule.text && why && name === rules[rules.length - 1]) rule.text = why;
      this.rules.set(name, Object.assign(rule, { uses: rule.uses + 1 }));
    }
    for (const name of events) {
      if (!this.events.has(name) && this.events.size < MOST_NAMES) this.events.set(name, []);
      this.events.get(name)?.push(index);
    }
    if (center) [moment.center, this.hasCenter] = [moment.node, true];
    if (strip) this.strips.push({ index, base: strip[0], top: strip[1] });
    if (!strip && !phase) return;
    const latest = this.strips[this.strips.length - 1];
    const layers = latest ? `layers ${latest.base + 1}–${latest.top}` : "";
    moment.heading = [latest && `Strip of ${layers}`, phase].filter(Boolean).join(": ");
    this.headings.push({ index, name: phase || layers, isFault: false });
  }

  /**
   * @param {Moment} moment
   * @param {FaultEvent} event
   */
  addFault(moment, { fault, verb, nodes }) {
    this.headings.push({ index: this.moments.length, name: fault, isFault: true });
    moment.at += FAULT_BEATS;
    moment.rest = null;
    if (verb === "cut" || verb === "heal") this.setCut(moment, this.network.linkBetween(nodes), verb === "cut");
    else if (nodes.length > 0) moment.node = this.network.number(nodes[0]);
    if (verb === "kill" || verb === "restart") this.change(moment, moment.node, { ...BLANK, down: verb === "kill" });
  }

  /**
   * The gathered result fills in for steps that were not kept.
   * @param {Moment} moment
   * @param {RestEvent} event
   */
  addRest(moment, event) {
    const { network } = this;
    const [tree, dead] = [new Map(event.tree), new Set(event.down)];
    moment.at = this.pacing === "exact" ? Math.max(moment.at, event.time_units || 0) : moment.at + FAULT_BEATS / 2;
    [moment.rest, moment.center] = [event, -1];
    moment.ended = [...this.unreceived.values()];
    this.unreceived.clear();
    this.claims.push(...event.claims);
    Object.keys(event.messages).forEach((kind) => this.kinds.add(kind));
    network.nodes.forEach(({ id }, node) => {
      const inTree = tree.has(id);
      const father = inTree ? network.number(/** @type {string | null} */ (tree.get(id))) : -1;
      const [known, down] = [this.latest.nodes[node], dead.has(id)];
      if (known.inTree !== inTree || known.father !== father || known.down !== down) {
        this.change(moment, node, { inTree, father, down });
      }
    });
    event.cut.forEach((ends) => this.setCut(moment, network.linkBetween(ends), true));
    if (network.isStabilizing) moment.phase.settled = [...this.latest.nodes];
  }

  /**
   * @param {Moment} moment
   * @param {number} node
   * @param {Partial<NodeState>} news
   */
  change(moment, node, news) {
    const before = this.latest.nodes[node];
    this.latest.nodes[node] = { ...before, ...news };
    moment.nodes.push([node, before, this.latest.nodes[node]]);
  }

  /**
   * @param {Moment} moment
   * @param {number} link
   * @param {boolean} isCut
   */
  setCut(moment, link, isCut) {
    moment.links.push([link, this.latest.cut[link], isCut]);
    this.latest.cut[link] = isCut;
  }
}
