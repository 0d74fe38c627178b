// The echo algorithm: a wave spreads from the root, and its echo comes back along a spanning tree.
//
// Every node runs this class. Keep all that a node remembers in `this`, never in a global. You may use console.log.
// A node knows this.id, this.isRoot, this.neighbors and this.weights.
// The launcher reads this.father, this.children and, at the root, this.terminated.

const { Node, run } = require("./spanlab.js");

class Echo extends Node {
  /** Gives every node's variables their first values. */
  constructor() {
    super();
    /** @type {Set<string>} */
    this.children = new Set();
    this.reached = false;
    this.waiting = new Set(this.neighbors); // The neighbors that have not been heard from.
  }

  /** Runs once, at the root. */
  start() {
    this.spread();
    this.echoIfDone();
  }

  /**
   * Runs when a message of kind EXPLORE arrives.
   * @param {string} sender
   */
  onExplore(sender) {
    this.waiting.delete(sender);
    if (!this.reached) {
      this.father = sender;
      this.spread();
    }
    this.echoIfDone();
  }

  /**
   * Runs when a message of kind ECHO arrives.
   * @param {string} sender
   */
  onEcho(sender) {
    this.waiting.delete(sender);
    this.children.add(sender);
    this.echoIfDone();
  }

  spread() {
    this.reached = true;
    for (const neighbor of this.neighbors) {
      if (neighbor !== this.father) {
        // A message can carry fields: send(neighbor, "EXPLORE", { hops: 1 }) calls onExplore(sender, { hops }).
        this.send(neighbor, "EXPLORE");
      }
    }
  }

  echoIfDone() {
    if (this.waiting.size > 0) {
      return;
    }
    if (this.isRoot) {
      this.terminated = true;
    } else {
      this.send(this.father, "ECHO");
    }
  }
}

run(Echo);
