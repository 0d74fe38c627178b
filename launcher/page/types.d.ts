// What the launcher gives the page. The events are the lines of a trace; docs/viewing.md describes them.

type Point = [number, number];
type Side = [number, number];
type Pen = CanvasRenderingContext2D;
type MarkStyle = "arrow" | "band" | "cross" | "dot" | "ring";

interface Guide {
  idea: string;
  rules: { name: string; text: string; event: string | null }[];
  messages: [string, string][];
  terms: [string, string][];
  links: { name: string; style: MarkStyle; text: string }[];
}

interface Extreme {
  messages: number;
  proved: boolean;
}

interface Setting {
  /** The algorithm's name with its options. */
  variant: string;
  run: {
    algorithm: string;
    backend: string;
    topology: string;
    root: string | null;
    nodes: { id: string; label: string | null }[];
    links: [string, string][];
    guide: Guide;
    unordered?: boolean;
  };
  drawing: {
    size: Point;
    spacing: number;
    radius: number;
    font: number;
    ids_fit: boolean;
    points: Point[];
    labels: ({ text: string; side: Side | null } | null)[];
    bends: number[];
  };
  weights: number[] | null;
  /** In words, or null on real nodes. */
  schedule: string | null;
  /** What cut the run short. */
  failure: string | null;
  paper: string;
  stabilizing: boolean;
  has_delays: boolean;
  /** The kinds of message of all built-in algorithms. */
  kinds: string[];
  symbols: [string, string][];
  /** Each node's neighbors in its own order, if the algorithm speaks of links by number. */
  ports: number[][] | null;
  play?: { extremes: { best: Extreme | null; worst: Extreme | null }; schedules: string[] };
}

interface Recorded {
  setting: Setting;
  /** Null if the server has them. */
  events: TraceEvent[] | null;
}

interface StepEvent {
  event: "step";
  node: string;
  time: number;
  cause: "start" | "receive" | "compute" | "scramble";
  received?: { message: number | null; from: string; kind: string | null };
  sent: { message: number; to: string; kind: string; fields: string }[];
  rules?: string[];
  why?: string;
  events?: string[];
  center?: true;
  phase?: string;
  strip?: [number, number];
  state?: {
    in_tree: boolean;
    father: string | null;
    variables: [string, string][];
    regions?: string[];
    links?: [string, string][];
    layer?: number;
    tag?: string;
  };
}

interface FaultEvent {
  event: "fault";
  fault: string;
  verb: "kill" | "restart" | "cut" | "heal" | "corrupt";
  nodes: string[];
}

interface Claim {
  what: string;
  relation: "exactly" | "at most" | "at least" | "order";
  formula: string;
  expected: number;
  measured: number;
  holds: boolean;
}

interface RestEvent {
  event: "rest";
  valid: boolean;
  verdict: string;
  tree: [string, string | null][];
  down: string[];
  cut: [string, string][];
  messages: Record<string, number>;
  time_units: number | null;
  seconds: number;
  claims: Claim[];
  cut_nodes?: string[];
  bridges?: [string, string][];
}

type TraceEvent = StepEvent | FaultEvent | RestEvent | { event: "gap" };

// What the page makes of them. Nodes and links are numbers, and time is in beats.

/**
 * `exact`: a beat is a time unit. `recorded`: the same, with long silences shortened.
 * `causal`: each message takes at least a beat, for runs whose clock says little. `stepwise`: a beat for each delivery.
 */
type Pacing = "exact" | "recorded" | "causal" | "stepwise";

interface NodeState {
  down: boolean;
  inTree: boolean;
  /** -1 for none. */
  father: number;
  variables: [string, string][];
  regions: string[];
  /** A neighbor, and the name of a mark. */
  links: [number, string][];
  layer: number | undefined;
  tag: string | undefined;
  /** Whether its register is as a corruption left it. */
  corrupt: boolean;
}

interface World {
  nodes: NodeState[];
  cut: boolean[];
}

interface Flight {
  number: number;
  from: number;
  to: number;
  kind: string;
  fields: string;
  sentAt: number;
  /** Infinity until it is known to have arrived. */
  arrivesAt: number;
}

/** The start or a fault, and all that follows it. */
interface Phase {
  /** Its first moment. */
  index: number;
  fault: FaultEvent | null;
  /** By kind, up to the playhead. */
  sent: Map<string, number>;
  /** The nodes of a self-stabilizing network as it came to rest. */
  settled?: NodeState[];
}

/** One event, with what it takes to apply it and to take it back. */
interface Moment {
  event: TraceEvent;
  at: number;
  phase: Phase;
  /** The node that acts, or -1. */
  node: number;
  /** The verdict that stands after it. */
  rest: RestEvent | null;
  /** The steps up to and with this one. */
  steps: number;
  /** The node that has the center of activity, or -1. */
  center: number;
  /** The part of the run, in the algorithm's words. */
  heading: string;
  /** A number, then the value before and after. */
  nodes: [number, NodeState, NodeState][];
  links: [number, boolean, boolean][];
  sent: Flight[];
  /** The messages that arrive, or are given up for lost. */
  ended: Flight[];
}

interface Choice {
  node: number;
  link: number;
}

interface Rule {
  name: string;
  text: string;
  event: string | null;
  /** In the whole run. */
  uses: number;
}

/** Nodes whose fathers lead to a true root, cycles of fathers, and registers that are corrupt or not yet final. */
interface Health {
  roots: Set<number>;
  reaching: Set<number>;
  cycles: number[][];
  corrupt: Set<number>;
  wrong: Set<number>;
}

interface Region {
  name: string;
  /** Among nested regions; -1 for a strip, which has no hue. */
  depth: number;
  hue: string;
  nodes: Set<number>;
}

interface PlacedFlight {
  flight: Flight;
  at: Point;
  heading: Point;
  hasArrived: boolean;
}

/** What the map points out. */
interface Emphasis {
  chosen: Choice;
  /** A node, or -1. */
  hovered: number;
  /** By default, the last moment. */
  acting?: Moment[];
  /** In a game: links, and the messages that the digits deliver. */
  held?: number[];
  numbered?: Flight[];
}

interface TextStyle {
  size: number;
  color: string;
  weight?: string;
}

type Sought = (step: StepEvent) => boolean;

/** A button's id if there is one, the keys, what they do in words, and the deed. */
type Command = [string, string[], string, (key: string) => unknown];
