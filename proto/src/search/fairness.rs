//! Whether a run can go round a cycle for ever, although every message must arrive in the end.
//!
//! A *queue* is what delivers in order: one direction of a link or, on an unordered link, the equal
//! messages in one direction. A run is *fair* if every queue that holds a message delivers again.
//! In a search with no reduction, a world has one edge for each queue that holds a message.
//!
//! # Why the test is exact
//!
//! Take a strongly connected component, and any world W in it. The test is whether each queue that
//! holds a message in W delivers on some edge inside the component.
//!
//! - If so, a closed walk from W can take all those edges. A queue that is empty in W is empty again
//!   when the walk ends, so it has delivered all that it got. Repeating the walk is a fair run.
//! - If one does not, it holds a message throughout the component, since only its own delivery could
//!   empty it. A run that stays in the component never delivers that message, and is not fair.
//!
//! Among finitely many worlds, an endless run stays in one component from some step on. So if no
//! component passes the test, every fair run ends.

use std::collections::VecDeque;

use super::state_graph::{Hop, StateGraph};
use super::{Map, Set};
use crate::Port;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Queue {
    pub(super) receiver: usize,
    pub(super) port: Port,
    /// `None` on a link that keeps its order.
    pub(super) message: Option<u32>,
}

/// A strongly connected component.
pub(super) struct Component<'g> {
    pub(super) graph: &'g StateGraph,
    /// By world: the queue of each of its edges.
    pub(super) queues: Map<u32, Vec<Queue>>,
}

impl Component<'_> {
    /// A closed walk from this world of the component that holds no message back, if there is one.
    pub(super) fn fair_loop(&self, start: u32) -> Option<Vec<Hop>> {
        let mut owed = Set::from_iter(self.queues[&start].iter().copied());
        let mut walk = Vec::new();
        let mut world = start;
        while !owed.is_empty() {
            for hop in self.shortest_walk(world, |hop| owed.contains(&self.queue(hop)))? {
                owed.swap_remove(&self.queue(hop));
                world = self.end(hop);
                walk.push(hop);
            }
        }
        if world != start {
            walk.extend(self.shortest_walk(world, |hop| self.end(hop) == start)?);
        }
        Some(walk)
    }

    fn queue(&self, hop: Hop) -> Queue {
        self.queues[&hop.from][hop.nth as usize]
    }

    fn end(&self, hop: Hop) -> u32 {
        self.graph.edges_of(hop.from)[hop.nth as usize].to
    }

    /// The shortest walk inside the component whose last move is one that is wanted.
    fn shortest_walk(&self, start: u32, is_wanted: impl Fn(Hop) -> bool) -> Option<Vec<Hop>> {
        let mut came_by = Map::from_iter([(start, None)]);
        let mut open = VecDeque::from([start]);
        while let Some(from) = open.pop_front() {
            for (nth, edge) in (0..).zip(self.graph.edges_of(from)) {
                if !self.queues.contains_key(&edge.to) {
                    continue;
                }
                let hop = Hop { from, nth };
                if is_wanted(hop) {
                    let mut walk: Vec<_> =
                        std::iter::successors(Some(hop), |hop| came_by[&hop.from]).collect();
                    walk.reverse();
                    return Some(walk);
                }
                came_by.entry(edge.to).or_insert_with(|| {
                    open.push_back(edge.to);
                    Some(hop)
                });
            }
        }
        None
    }
}
