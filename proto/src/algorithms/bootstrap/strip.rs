//! The *bootstrap algorithm* of section 5: one strip, in iterations of two stages.
//!
//! In the first stage each cluster grows a forest. In the second the active clusters merge, and the
//! inactive ones commit. The leader one level above the clusters orders each stage by a wave:
//!
//! ```text
//! Begin ──┬──> no collision ──> Commit
//!         ├──> collision ─────> Merge ──> Regrow ──┐
//!         └──────────────────<─────────────────────┘
//! ```
//!
//! Each wave waits for the echo of the last, so all the clusters of a strip are in the same stage.
//! That matters: a forest that has finished undisturbed may yet be hit by a slower one.

use super::counters::Counters;
use super::message::{Echo, Order};
use super::state::{Level, Node};
use super::{Handled, Next, Out};
use crate::model::expect;

/// What the leader above knows of a strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Strip {
    /// Its last layer.
    pub(super) top: u32,
    /// S.
    start_nodes: u32,
    /// The iterations whose first stage has ended.
    iterations: u32,
}

impl Strip {
    pub(super) fn up_to(top: u32) -> Strip {
        Strip { top, start_nodes: 0, iterations: 0 }
    }

    /// The iteration whose first stage is under way, from 1.
    pub(super) fn iteration(&self) -> u32 {
        self.iterations.saturating_add(1)
    }

    pub(super) fn first_order(&self, v: u32) -> Order {
        Order::Begin { top: self.top, v }
    }

    /// What follows the order that has echoed. `None` when the strip is finished.
    pub(super) fn next_order(&mut self, last: Order, echo: Echo, counters: &mut Counters) -> Option<Order> {
        match last {
            Order::Begin { .. } => {
                self.start_nodes = echo.frontier;
                Some(self.after_first_stage(echo, counters))
            }
            Order::Regrow { .. } => Some(self.after_first_stage(echo, counters)),
            Order::Merge => Some(Order::Regrow { top: self.top }),
            Order::Commit | Order::Explore => None,
        }
    }

    /// A cluster is active if it has an inter-forest edge. If none is, the forests are right.
    fn after_first_stage(&mut self, echo: Echo, counters: &mut Counters) -> Order {
        self.iterations = self.iteration();
        counters.count_iteration(self.iterations, self.start_nodes);
        if echo.hit.is_some() { Order::Merge } else { Order::Commit }
    }
}

// What a start node does on each order. `level` is that of the strip's clusters.
impl Node {
    /// The first stage of the first iteration: each start node is a cluster, and its own leader.
    pub(super) fn begin(&mut self, level: usize, base: u32, top: u32, v: u32, out: &mut Out) -> Handled {
        out.rule("begin");
        self.depths.v = v;
        expect(self.levels.len() == level && self.depths.inside(level - 1).is_some(), "no strip is due")?;
        self.levels.push(Level::singleton(&self.id, base));
        Ok(Next::Grow { level, limit: top })
    }

    /// The first stage of a later iteration, for the clusters that are still active.
    pub(super) fn regrow(&mut self, level: usize, top: u32, out: &mut Out) -> Handled {
        if !self.leads(level) {
            return Ok(Next::done(level));
        }
        out.rule("regrow");
        Ok(Next::Grow { level, limit: top })
    }

    /// The second stage. GHS also tells a leader whether its cluster is inactive.
    pub(super) fn second_stage(&mut self, level: usize, out: &mut Out) -> Handled {
        if self.leads(level) { self.begin_merge(level, out) } else { Ok(Next::done(level)) }
    }

    /// All the clusters are inactive.
    pub(super) fn end_strip(&mut self, level: usize, out: &mut Out) -> Handled {
        if self.leads(level) { self.commit(level, out) } else { Ok(Next::done(level)) }
    }

    /// A leader answers for its whole cluster, so the other start nodes have nothing to do.
    fn leads(&mut self, level: usize) -> bool {
        self.territory(level).is_ok_and(|territory| territory.parent.is_none())
    }
}
