// How a self-stabilizing network really stands, whatever its nodes believe.

/** @param {NodeState} state What stands for the node's own register. */
export const registerOf = ({ tag, regions, variables }) =>
  JSON.stringify(tag === undefined ? variables.filter(([name]) => !/^(read_|\(printed\))/.test(name)) : [tag, regions]);

/** @type {(network: import("./network.js").Network, world: World, phase: Phase) => Health} */
export function healthOf(network, { nodes, cut }, { settled }) {
  // Where the nodes elect their root, the true ones are those that they will end with.
  const isRoot = (/** @type {number} */ node) => {
    const { inTree, father } = (settled || nodes)[node];
    return !nodes[node].down && (network.root >= 0 ? node === network.root : inTree && father < 0);
  };
  const upward = (/** @type {number} */ node) => {
    const { father } = nodes[node];
    return father < 0 || isRoot(node) || nodes[father].down || cut[network.link(node, father)] ? -1 : father;
  };
  const roots = new Set([...nodes.keys()].filter(isRoot));
  /** @type {Health} */
  const health = { roots, reaching: new Set(roots), cycles: [], corrupt: new Set(), wrong: new Set() };
  const seen = new Set(roots);
  nodes.forEach((state, first) => {
    const walk = [];
    let node = first;
    for (; node >= 0 && !seen.has(node); node = upward(node)) {
      seen.add(node);
      walk.push(node);
    }
    if (health.reaching.has(node)) walk.forEach((below) => health.reaching.add(below));
    else if (walk.includes(node)) health.cycles.push(walk.slice(walk.indexOf(node)));

    const isKnown = settled && !state.down && state.variables.length > 0 && settled[first].variables.length > 0;
    if (isKnown && registerOf(state) !== registerOf(settled[first])) health.wrong.add(first);
    if (state.corrupt && (!isKnown || health.wrong.has(first))) health.corrupt.add(first);
  });
  return health;
}
