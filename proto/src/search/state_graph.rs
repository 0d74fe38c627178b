//! The graph of worlds that a search has built: its cycles, and the cheapest and costliest ways through it.

use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: u32,
    pub(super) cost: u32,
}

/// One move on a way: the world that it is made in, and which of that world's edges it is.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub(super) from: u32,
    pub(super) nth: u32,
}

/// By world: the last move of a way that leads there from world 0.
pub(super) struct Ways(pub(super) Vec<Hop>);

impl Ways {
    /// It holds only the empty way to world 0, whose entry is never read.
    pub(super) fn new() -> Ways {
        Ways(vec![Hop { from: 0, nth: 0 }])
    }

    pub(super) fn to(&self, mut world: u32) -> Vec<Hop> {
        let mut way = Vec::new();
        while world != 0 {
            let hop = self.0[world as usize];
            way.push(hop);
            world = hop.from;
        }
        way.reverse();
        way
    }
}

/// Worlds are numbered as breadth-first search meets them. Those that it has not yet expanded have no edges.
pub(super) struct StateGraph {
    /// The ways with the fewest moves.
    pub(super) shortest: Ways,
    /// World `w` owns `edges[first_edge[w]..first_edge[w + 1]]`.
    first_edge: Vec<usize>,
    edges: Vec<Edge>,
}

/// The strongly connected components.
pub(super) struct Components {
    /// All worlds, component by component. A component comes after every other that it leads to.
    worlds: Vec<u32>,
    /// The components of several worlds. No edge leads from a world to itself, since a delivery cannot
    /// refill its own link. So these hold all the cycles.
    cyclic: Vec<Range<usize>>,
}

impl Components {
    pub(super) fn has_cycle(&self) -> bool {
        !self.cyclic.is_empty()
    }

    pub(super) fn cyclic(&self) -> impl Iterator<Item = &[u32]> {
        self.cyclic.iter().map(|range| &self.worlds[range.clone()])
    }
}

impl StateGraph {
    pub(super) fn new() -> StateGraph {
        StateGraph { shortest: Ways::new(), first_edge: vec![0], edges: Vec::new() }
    }

    /// Adds an edge to the world that is being expanded.
    pub(super) fn push_edge(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    /// The next edges belong to the next world.
    pub(super) fn finish_world(&mut self) {
        self.first_edge.push(self.edges.len());
    }

    pub(super) fn bytes(&self) -> usize {
        // A vector may have grown to twice its length.
        2 * size_of_val(&self.edges[..])
    }

    pub(super) fn edges_of(&self, world: u32) -> &[Edge] {
        match self.first_edge.get(world as usize..world as usize + 2) {
            Some(&[first, end]) => &self.edges[first..end],
            _ => &[],
        }
    }

    /// By Tarjan's algorithm, *Depth-first search and linear graph algorithms*, 1972, without recursion.
    pub(super) fn components(&self) -> Components {
        const UNMET: u32 = 0;
        const PLACED: u32 = u32::MAX;
        let mut components = Components { worlds: Vec::new(), cyclic: Vec::new() };
        // By world: the least number that it is known to reach among the worlds in `unplaced`.
        let mut low = vec![UNMET; self.shortest.0.len()];
        // A world's number is its place here, from 1.
        let mut unplaced = vec![0];
        low[0] = 1;
        // The search's path: each world with its number, and the edges that are left to follow.
        let mut path = vec![(0, 1, self.edges_of(0))];
        while let Some((world, number, edges)) = path.pop() {
            let Some((edge, rest)) = edges.split_first() else {
                if low[world as usize] == number {
                    let first = components.worlds.len();
                    for member in unplaced.drain(number as usize - 1..) {
                        low[member as usize] = PLACED;
                        components.worlds.push(member);
                    }
                    if components.worlds.len() > first + 1 {
                        components.cyclic.push(first..components.worlds.len());
                    }
                }
                continue;
            };
            if low[edge.to as usize] == UNMET {
                // The same edge is looked at again on the way back.
                path.push((world, number, edges));
                unplaced.push(edge.to);
                low[edge.to as usize] = unplaced.len() as u32;
                path.push((edge.to, unplaced.len() as u32, self.edges_of(edge.to)));
            } else {
                low[world as usize] = low[world as usize].min(low[edge.to as usize]);
                path.push((world, number, rest));
            }
        }
        components
    }

    /// The best ways through a graph with no cycle, and by world what they cost.
    pub(super) fn best_ways(
        &self,
        order: &Components,
        is_better: fn(&u64, &u64) -> bool,
    ) -> (Ways, Vec<u64>) {
        const UNREACHED: Hop = Hop { from: u32::MAX, nth: 0 };
        let mut ways = vec![UNREACHED; self.shortest.0.len()];
        let mut costs = vec![0; ways.len()];
        for &from in order.worlds.iter().rev() {
            for (nth, edge) in (0..).zip(self.edges_of(from)) {
                let to = edge.to as usize;
                let cost = costs[from as usize] + u64::from(edge.cost);
                if ways[to].from == UNREACHED.from || is_better(&cost, &costs[to]) {
                    ways[to] = Hop { from, nth };
                    costs[to] = cost;
                }
            }
        }
        (Ways(ways), costs)
    }
}
