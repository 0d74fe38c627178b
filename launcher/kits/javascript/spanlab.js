// The spanlab kit for Node.js 18 and later. Your algorithm requires it; you need not change it.
//
// The launcher asks one question on each line: "this node, in this state, gets this message". The kit rebuilds the node
// from the state, calls your method, and replies with the new state and what was sent.
"use strict";

const fs = require("fs");

const MAX_DEPTH = 32; // of values within values
const MAX_UNFINISHED = 65536; // characters of a printed line that wait for its end

/** @typedef {Record<string, any>} Fields */

/** @type {Fields} */
let question = {};
/** @type {Fields[]} */
let sent = [];

/** A use of the kit that cannot work. */
class Mistake extends Error {}

/** What a node knows of the network. Every other property is one of its variables. */
class Program {
  constructor() {
    /** @type {string | null} */
    this.father = null;
  }

  /** @returns {string} */
  get id() {
    return question.node.id;
  }

  /** @returns {boolean} */
  get isRoot() {
    return question.node.root;
  }

  /** @returns {readonly string[]} the neighbors' ids, in port order */
  get neighbors() {
    return Object.freeze(question.node.neighbors);
  }

  /** @returns {Map<string, number>} the weight of the link to each neighbor */
  get weights() {
    return new Map(this.neighbors.map((neighbor, port) => [neighbor, question.node.weights[port]]));
  }
}

/** An algorithm that sends messages. A message of kind ACK goes to `onAck(sender, fields)`. */
class Node extends Program {
  constructor() {
    super();
    this.terminated = false;
  }

  /** Runs once, at the root. */
  start() {
    throw new Mistake(`${this.constructor.name} needs a method start(), which runs at the root`);
  }

  /**
   * Sends a message to a neighbor.
   * @param {string | null} to
   * @param {string} kind
   * @param {Fields} [fields]
   */
  send(to, kind, fields = {}) {
    if (question.event === "init") throw new Mistake("the constructor may not send; start sends the first messages");
    if (typeof to !== "string" || !this.neighbors.includes(to)) {
      const [me, stranger, neighbors] = [this.id, to, this.neighbors].map((each) => JSON.stringify(each));
      throw new Mistake(`${me} cannot send to ${stranger}: its neighbors are ${neighbors}`);
    }
    if (typeof kind !== "string" || !isPlain(fields) || "kind" in fields) {
      throw new Mistake('a message has one kind and may have fields, as in this.send(to, "LAYER", { layer: 1 })');
    }
    sent.push({ message: mapFields({ kind, ...fields }, (value, name) => encode(value, `the field ${name}`)), to });
  }
}

/** A self-stabilizing algorithm. Its variables are its register, which its neighbors read. */
class Rule extends Program {
  /** @returns {number} the network has at most this many nodes */
  get bound() {
    return question.node.bound;
  }

  /** @returns {Map<string, number>} for each neighbor that `compute` reads, the port at which it has this node */
  get indexes() {
    return new Map((question.read || []).map((/** @type {Fields} */ each) => [each.from, each.index]));
  }

  /**
   * Sets this node's variables from those of the neighbors that it can hear, which come in port order.
   * @param {Map<string, Fields>} _registers
   */
  compute(_registers) {
    throw new Mistake(`${this.constructor.name} needs a method compute(registers)`);
  }

  /**
   * Sets the variables to any values.
   * @param {(n: number) => number} _random draws a whole number from 0 to n - 1
   */
  arbitrary(_random) {
    throw new Mistake(`--arbitrary needs a method arbitrary(random) in ${this.constructor.name}`);
  }
}

// Values. What JSON lacks is written as an object with one key, such as {"$set": [1, 2]}.

/** @type {(value: any) => boolean} */
const isPlain = (value) => Boolean(value) && Object.getPrototypeOf(value) === Object.prototype;

/** @type {(fields: Fields, change: (value: any, name: string) => any) => Fields} */
const mapFields = (fields, change) =>
  Object.fromEntries(Object.keys(fields).sort().map((name) => [name, change(fields[name], name)]));

/**
 * Orders any two encoded values.
 * @type {(a: any, b: any) => number}
 */
function compare(a, b) {
  if (typeof a !== typeof b) return compare(typeof a, typeof b);
  if (typeof a === "object") return compare(JSON.stringify(a), JSON.stringify(b));
  return a < b ? -1 : Number(a > b);
}

/** @type {(value: any, where: string, depth?: number) => any} */
function encode(value, where, depth = 0) {
  if (typeof value === "string" && /\p{Surrogate}/u.test(value)) {
    throw new Mistake(`${where} cannot be stored: it holds a string with half of a character`);
  }
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : { $float: String(value) };
  if (typeof value === "bigint") return { $int: String(value) };
  if (value === undefined) throw new Mistake(`${where} cannot be stored: it holds undefined. Use null for no value`);
  if (depth === MAX_DEPTH) {
    throw new Mistake(`${where} cannot be stored: it holds itself, or is more than ${MAX_DEPTH} levels deep`);
  }
  const inner = (/** @type {any} */ each) => encode(each, where, depth + 1);
  const pairs = (/** @type {any[][]} */ all) => all.map((pair) => pair.map(inner)).sort((a, b) => compare(a[0], b[0]));
  if (isPlain(value)) {
    const looksTagged = Object.keys(value).some((key) => key.startsWith("$"));
    return looksTagged ? { $object: pairs(Object.entries(value)) } : mapFields(value, inner);
  }
  const type = value.constructor; // Exactly: a subclass would come back as something else.
  if (type === Array) return Array.from(value, inner);
  if (type === Set) return { $set: Array.from(value, inner).sort(compare) };
  if (type === Map) return { $map: pairs([...value]) };
  throw new Mistake(
    `${where} cannot be stored: it holds a value of type ${type ? type.name : "unknown"}. ` +
      "Use null, booleans, numbers, strings, arrays, sets, maps and plain objects",
  );
}

/** @type {Map<string, (content: any) => any>} */
const TAGS = new Map(Object.entries({
  $float: Number,
  $int: BigInt,
  $map: (/** @type {[any, any][]} */ pairs) => new Map(pairs),
  $object: Object.fromEntries,
  $set: (/** @type {any[]} */ items) => new Set(items),
}));

/** @type {(value: any) => any} */
function decode(value) {
  if (Array.isArray(value)) return value.map(decode);
  if (!isPlain(value)) return value;
  const [tag] = Object.keys(value);
  const make = TAGS.get(tag);
  return make ? make(decode(value[tag])) : mapFields(value, decode);
}

/**
 * The launcher reads `children` as a list and `layer` as a number or null. `$name` keeps what that would lose.
 * @type {(node: Fields) => Fields}
 */
function save(node) {
  const state = mapFields(node, (value, name) => encode(value, `this.${name}`));
  if (node.children instanceof Set) state.children = state.children.$set;
  if (Array.isArray(node.children)) [state.$children, state.children] = [state.children, [...state.children].sort()];
  if (node.layer === Infinity) [state.$layer, state.layer] = [state.layer, null];
  return mapFields(state, (value) => value);
}

/** @type {(state: Fields) => Fields} */
function load({ $children, $layer, ...state }) {
  if (Array.isArray(state.children)) state.children = $children || { $set: state.children };
  if ($layer) state.layer = $layer;
  return mapFields(state, decode);
}

// Steps.

/** @type {(node: Fields, sender: string, message: Fields) => unknown} */
function deliver(node, sender, { kind, ...fields }) {
  /** @type {string[]} */
  const words = kind.split(/[^\p{L}\p{N}]+/u);
  const name = "on" + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join("");
  const handler = node[name] || node["on" + kind];
  if (typeof handler !== "function") {
    throw new Mistake(`a message of kind ${kind} came, but ${node.constructor.name} has no method ${name}`);
  }
  return handler.call(node, sender, mapFields(fields, decode));
}

/**
 * JavaScript's own random numbers take no seed, so these are hashes of it.
 * @type {(seed: number) => any}
 */
function seeded(seed) {
  const { createHash } = require("crypto"); // Here, since loading it slows every start.
  let draws = 0;
  const fraction = () => createHash("sha256").update(`${seed} ${draws++}`).digest().readUIntBE(0, 6) / 2 ** 48;
  return (/** @type {number} */ n) => Math.floor(fraction() * n);
}

/** @type {(node: Node | Rule) => unknown} */
function handle(node) {
  const { event, read } = question;
  if (event === "init") return;
  if (node instanceof Rule) {
    if (event === "arbitrary") return node.arbitrary(seeded(question.seed));
    return node.compute(new Map(read.map((/** @type {Fields} */ each) => [each.from, load(each.state)])));
  }
  if (event === "start") return node.start();
  if (event === "message") return deliver(node, question.from, question.message);
  throw new Mistake(`${node.constructor.name} is a Node: run it without --stabilizing`);
}

/** @type {(Algorithm: new () => Node | Rule) => Fields} */
function step(Algorithm) {
  if (Algorithm.prototype instanceof Rule && !("bound" in question.node)) {
    throw new Mistake(`${Algorithm.name} is a Rule: run it with --stabilizing`);
  }
  const { state } = question;
  const node = state ? Object.assign(Object.create(Algorithm.prototype), load(state)) : new Algorithm();
  const result = handle(node);
  if (result instanceof Promise) {
    result.catch(() => {}); // Or its failure would end the process.
    throw new Mistake("a method may not be async: a step is over when its method returns");
  }
  return { reply: question.step, ...(sent.length > 0 && { send: sent }), state: save(node) };
}

/**
 * The error and its stack, without the frames of the kit and of Node.js.
 * @type {(error: unknown) => string}
 */
function explain(error) {
  if (!(error instanceof Error)) return String(error);
  const lines = [error instanceof Mistake ? error.message : String(error)];
  for (const frame of String(error.stack).split("\n")) {
    const [, name, file, line] = /^ {4}at (?:(.*?) \()?(.*):(\d+):\d+\)?$/.exec(frame) || [];
    if (file && file !== __filename && !file.startsWith("node:")) {
      lines.push(`    at ${name || "<anonymous>"} (${file.replace(/.*[/\\]/, "")}:${line})`);
    }
  }
  return Buffer.from(lines.join("\n")).toString(); // Mends half a character, which is not UTF-8.
}

// Input and output.

/**
 * Writes at once, so that nothing waits in a buffer while a step loops.
 * @type {(line: string) => void}
 */
function write(line) {
  const bytes = Buffer.from(line + "\n");
  for (let done = 0; done < bytes.length; ) {
    try {
      done += fs.writeSync(1, bytes, done);
    } catch (error) {
      if (/** @type {Fields} */ (error).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1); // The pipe is full: sleep for 1 ms.
    }
  }
}

let unfinished = "";

/**
 * Stands in for standard output. It passes on whole lines only, and none that could be taken for a reply.
 * @type {(text: string | Uint8Array) => boolean}
 */
function log(text) {
  const lines = (unfinished + Buffer.from(text).toString()).split("\n");
  unfinished = lines.pop() || "";
  for (const line of lines) write(/^\s*\{/.test(line) && line.includes('"reply"') ? "printed: " + line : line);
  if (unfinished.length > MAX_UNFINISHED) log("\n");
  return true;
}

process.stdout.write = log; // On loading, so that it also holds what is printed before `run`.

/**
 * Answers the launcher's questions with your class, until there are no more.
 * @param {new () => Node | Rule} Algorithm
 */
function run(Algorithm) {
  if (!(Algorithm && Algorithm.prototype instanceof Program)) {
    console.error("run takes a class that extends Node or Rule: write run(Echo), and not run(new Echo()).");
    process.exit(1);
  }
  if (process.stdin.isTTY) {
    console.error("The launcher runs this program: launcher run ring:5 --tree any --program 'node algorithm.js'");
    process.exit(1);
  }
  let pending = "";
  process.stdin.setEncoding("utf8").on("data", (text) => {
    const lines = (pending + text).split("\n");
    pending = lines.pop() || "";
    for (const line of lines) {
      [question, sent] = [JSON.parse(line), []];
      let reply;
      try {
        reply = step(Algorithm);
      } catch (error) {
        reply = { error: explain(error), reply: question.step };
      }
      if (unfinished) log("\n");
      write(JSON.stringify(reply));
    }
  });
}

module.exports = { Node, Rule, run };
