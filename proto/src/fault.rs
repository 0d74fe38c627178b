//! Faults, and what is left of a graph after them.

use crate::{Graph, Port};

/// Something done to a running cluster. Nodes are given by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The node stops dead.
    Kill(usize),
    /// The node starts afresh with no memory, whether it was running or not.
    Restart(usize),
    /// The link between two neighbors goes down, and stays down if either restarts.
    Cut(usize, usize),
    /// It comes back.
    Heal(usize, usize),
    /// The node's algorithm state is scrambled.
    Corrupt(usize),
    /// Every running node's is.
    CorruptAll,
}

/// The nodes that are down and the links that are cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    down: Vec<bool>,
    cut: Vec<bool>,
    /// How many of those are set. Most runs have none, and can skip the look-ups.
    broken: usize,
}

impl Damage {
    /// Everything is up.
    pub fn none(graph: &Graph) -> Damage {
        Damage { down: vec![false; graph.node_count()], cut: vec![false; graph.links().len()], broken: 0 }
    }

    /// Takes a fault into account. The ends of a cut or heal must be neighbors.
    pub fn apply(&mut self, graph: &Graph, fault: Fault) {
        let link = |a, b| graph.link(a, graph.port_to(a, b).expect("the ends of a link are neighbors"));
        let (flag, is_broken) = match fault {
            Fault::Kill(node) => (&mut self.down[node], true),
            Fault::Restart(node) => (&mut self.down[node], false),
            Fault::Cut(a, b) => (&mut self.cut[link(a, b)], true),
            Fault::Heal(a, b) => (&mut self.cut[link(a, b)], false),
            Fault::Corrupt(_) | Fault::CorruptAll => return,
        };
        self.broken = self.broken + usize::from(is_broken) - usize::from(*flag);
        *flag = is_broken;
    }

    /// Whether the node is down.
    #[inline]
    pub fn is_down(&self, node: usize) -> bool {
        self.down[node]
    }

    /// Whether the link with this index in [`Graph::links`] is cut.
    pub fn is_cut(&self, link: usize) -> bool {
        self.cut[link]
    }

    /// Whether the link behind a port is whole and both of its ends are running.
    #[inline]
    pub fn is_link_up(&self, graph: &Graph, node: usize, port: Port) -> bool {
        self.broken == 0
            || !(self.down[node] || self.down[graph.neighbor(node, port)] || self.cut[graph.link(node, port)])
    }

    /// A node's neighbors over links that are up, in port order.
    pub fn neighbors(&self, graph: &Graph, node: usize) -> impl Iterator<Item = usize> {
        let up = graph.ports(node).filter(move |&port| self.is_link_up(graph, node, port));
        up.map(move |port| graph.neighbor(node, port))
    }
}
