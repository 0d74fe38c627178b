//! A communication graph in flat arrays. Backends and the verifier see it; algorithms never do.

use std::collections::HashMap;
use std::ops::Range;

use crate::{Id, LocalLink, Port};

/// A simple undirected graph in which each node orders its links. Nodes are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    ids: Vec<Id>,
    links: Vec<[u32; 2]>,
    /// One per link, or empty if every link weighs 1.
    weights: Vec<f64>,
    /// One per link, as its first end sees it, or empty if every link goes both ways.
    directions: Vec<Direction>,
    /// Node `v` owns `arcs[first_arc[v]..first_arc[v + 1]]`, in port order.
    first_arc: Vec<u32>,
    arcs: Vec<Arc>,
}

/// Which way a link points, as one of its ends sees it. Messages cross every link both ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// To the neighbor, and back.
    #[default]
    Both,
    /// Only to the neighbor.
    Outward,
    /// Only from it.
    Inward,
}

impl Direction {
    /// As the other end sees it.
    pub fn reversed(self) -> Direction {
        match self {
            Direction::Both => Direction::Both,
            Direction::Outward => Direction::Inward,
            Direction::Inward => Direction::Outward,
        }
    }

    /// The direction of two parallel links once they are merged into one.
    pub fn merged(self, other: Direction) -> Direction {
        if self == other { self } else { Direction::Both }
    }

    /// Whether an arc leads to the neighbor.
    pub fn leads_out(self) -> bool {
        self != Direction::Inward
    }
}

/// One direction of a link.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Arc {
    to: u32,
    far_port: u32,
    link: u32,
}

impl Graph {
    /// Each node orders its neighbors as `links` first mentions them.
    /// The caller has merged parallel links and dropped self-loops.
    pub fn new(ids: Vec<Id>, links: Vec<[u32; 2]>) -> Graph {
        let mut first_arc = vec![0; ids.len() + 1];
        for &end in links.as_flattened() {
            first_arc[end as usize + 1] += 1;
        }
        for node in 0..ids.len() {
            first_arc[node + 1] += first_arc[node];
        }
        let mut degree = vec![0; ids.len()];
        let mut arcs = vec![Arc::default(); 2 * links.len()];
        for (link, &[a, b]) in (0..).zip(&links) {
            assert_ne!(a, b, "a graph has no self-loop");
            let port_a = degree[a as usize];
            let port_b = degree[b as usize];
            arcs[(first_arc[a as usize] + port_a) as usize] = Arc { to: b, far_port: port_b, link };
            arcs[(first_arc[b as usize] + port_b) as usize] = Arc { to: a, far_port: port_a, link };
            degree[a as usize] += 1;
            degree[b as usize] += 1;
        }
        Graph { ids, links, weights: Vec::new(), directions: Vec::new(), first_arc, arcs }
    }

    /// A graph whose nodes each chose their own order, as hand-written configs do.
    /// The caller has checked that both ends list every link, once.
    pub fn from_neighbors(ids: Vec<Id>, neighbors: &[Vec<u32>]) -> Graph {
        let mut links = Vec::new();
        let mut port_of = HashMap::new();
        for (node, list) in (0..).zip(neighbors) {
            for (port, &other) in (0..).zip(list) {
                port_of.insert((node, other), port);
                if node < other {
                    links.push([node, other]);
                }
            }
        }
        let mut graph = Graph::new(ids, links);
        for node in 0..graph.node_count() {
            let range = graph.arc_range(node);
            let arcs = &mut graph.arcs[range];
            arcs.sort_by_key(|arc| port_of[&(node as u32, arc.to)]);
            for arc in arcs {
                arc.far_port = port_of[&(arc.to, node as u32)];
            }
        }
        graph
    }

    /// Gives each link, in the order of [`Graph::links`], a finite weight.
    pub fn with_weights(self, weights: Vec<f64>) -> Graph {
        assert_eq!(weights.len(), self.links.len());
        Graph { weights, ..self }
    }

    /// Gives each link a direction: the one that the first of its ends sees.
    pub fn with_directions(self, direction: impl FnMut([u32; 2]) -> Direction) -> Graph {
        let mut directions: Vec<_> = self.links.iter().copied().map(direction).collect();
        if directions.iter().all(|&direction| direction == Direction::Both) {
            directions = Vec::new();
        }
        Graph { directions, ..self }
    }

    /// Whether some link goes only one way.
    pub fn is_directed(&self) -> bool {
        !self.directions.is_empty()
    }

    /// Which way the link behind a port points.
    pub fn direction(&self, node: usize, port: Port) -> Direction {
        let link = self.link(node, port);
        let direction = self.directions.get(link).copied().unwrap_or_default();
        if self.links[link][0] as usize == node { direction } else { direction.reversed() }
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.ids.len()
    }

    /// Every node's id, by number.
    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    /// One node's id.
    #[inline]
    pub fn id(&self, node: usize) -> &Id {
        &self.ids[node]
    }

    /// The ends of every link.
    pub fn links(&self) -> &[[u32; 2]] {
        &self.links
    }

    /// Whether the links were given weights.
    pub fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The weight of the link with this index in [`Graph::links`].
    pub fn weight(&self, link: usize) -> f64 {
        self.weights.get(link).copied().unwrap_or(1.0)
    }

    /// How many links a node has.
    #[inline]
    pub fn degree(&self, node: usize) -> usize {
        self.arc_range(node).len()
    }

    /// A node's neighbors, in port order.
    #[inline]
    pub fn neighbors(&self, node: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.arcs[self.arc_range(node)].iter().map(|arc| arc.to as usize)
    }

    /// The node behind a port.
    #[inline]
    pub fn neighbor(&self, node: usize, port: Port) -> usize {
        self.far_end(node, port).0
    }

    /// The node behind a port, and its own port for the same link.
    #[inline]
    pub fn far_end(&self, node: usize, port: Port) -> (usize, Port) {
        let arc = self.arcs[self.arc(node, port)];
        (arc.to as usize, arc.far_port)
    }

    /// The index in [`Graph::links`] of the link behind a port.
    #[inline]
    pub fn link(&self, node: usize, port: Port) -> usize {
        self.arcs[self.arc(node, port)].link as usize
    }

    /// The port of `node` that leads to `other`. Takes time in the smaller of their degrees.
    pub fn port_to(&self, node: usize, other: usize) -> Option<Port> {
        if self.degree(node) <= self.degree(other) {
            self.neighbors(node).position(|to| to == other).map(|port| port as Port)
        } else {
            self.port_to(other, node).map(|port| self.far_end(other, port).1)
        }
    }

    /// A node's ports.
    #[inline]
    pub fn ports(&self, node: usize) -> Range<Port> {
        0..self.degree(node) as Port
    }

    /// What a node may know of its links.
    pub fn local_links(&self, node: usize) -> impl Iterator<Item = LocalLink> {
        self.arcs[self.arc_range(node)].iter().map(|arc| LocalLink {
            neighbor: self.ids[arc.to as usize].clone(),
            weight: self.weight(arc.link as usize),
        })
    }

    /// Numbers the directions of links from 0 to 2m - 1.
    #[inline]
    pub(crate) fn arc(&self, node: usize, port: Port) -> usize {
        debug_assert!((port as usize) < self.degree(node));
        (self.first_arc[node] + port) as usize
    }

    #[inline]
    fn arc_range(&self, node: usize) -> Range<usize> {
        self.first_arc[node] as usize..self.first_arc[node + 1] as usize
    }
}
