// The graph, with nodes and links by number.

export class Network {
  /** @param {Setting} setting */
  constructor({ run, drawing, weights, stabilizing, ports }) {
    this.nodes = run.nodes;
    this.drawing = drawing;
    this.weights = weights;
    this.backend = run.backend;
    this.isSimulated = run.backend === "sim";
    this.isUnordered = Boolean(run.unordered);
    this.isStabilizing = stabilizing;
    this.ports = ports;
    this.guide = run.guide;
    this.numbers = new Map(run.nodes.map(({ id }, node) => [id, node]));
    /** -1 if the nodes elect one. */
    this.root = this.number(run.root);
    /** @type {Map<string | null, number>} How many nodes have each label. */
    this.labelCounts = new Map();
    run.nodes.forEach(({ label }) => this.labelCounts.set(label, (this.labelCounts.get(label) || 0) + 1));
    this.links = run.links.map((ends) => ends.map((id) => this.number(id)));
    /** @type {Map<number, number>[]} By node: the link to each neighbor. */
    this.around = run.nodes.map(() => new Map());
    this.links.forEach(([a, b], link) => {
      this.around[a].set(b, link);
      this.around[b].set(a, link);
    });
  }

  /** @param {string | null} id */
  number(id) {
    return id === null ? -1 : /** @type {number} */ (this.numbers.get(id));
  }

  /**
   * @param {number} a
   * @param {number} b
   */
  link(a, b) {
    return /** @type {number} */ (this.around[a].get(b));
  }

  /** @param {string[]} ids */
  linkBetween([a, b]) {
    return this.link(this.number(a), this.number(b));
  }

  /** @param {number} node Variables speak of ids, so the id always comes first. */
  name(node) {
    const { id, label } = this.nodes[node];
    return label === null || label === id ? id : `${id} (${label})`;
  }

  /** @param {number} node Its label alone, if no other node has the same. */
  plainName(node) {
    const { label } = this.nodes[node];
    return label !== null && this.labelCounts.get(label) === 1 ? label : this.name(node);
  }

  /**
   * A node and those closest to it.
   * @param {number} node
   * @param {number} most
   */
  nearest(node, most) {
    const found = new Set([node]);
    for (const near of found) {
      for (const other of this.around[near].keys()) if (found.size < most) found.add(other);
    }
    return [...found];
  }

  /**
   * The point that lies a share of the way from one node to its neighbor, in the drawing.
   * @param {number} from
   * @param {number} to
   * @param {number} share
   * @returns {Point}
   */
  along(from, to, share) {
    const link = this.link(from, to);
    const [[ax, ay], [bx, by]] = [this.drawing.points[from], this.drawing.points[to]];
    const bend = this.drawing.bends[link] * (this.links[link][0] === from ? 1 : -1);
    const aside = bend && (4 * share * (1 - share) * bend) / Math.hypot(bx - ax, by - ay);
    return [ax + (bx - ax) * share - (by - ay) * aside, ay + (by - ay) * share + (bx - ax) * aside];
  }
}
