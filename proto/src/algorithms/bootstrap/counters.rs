//! What the nodes count, for the report and its claims.

use super::depths::Depths;
use crate::model::Counter;

pub(super) const COLLISIONS: &str = "collisions";
pub(super) const ITERATIONS: &str = "iterations";
pub(super) const EXCESS: &str = "excess_iterations";
pub(super) const START_NODES: &str = "start_nodes";
pub(super) const GHS_NODES: &str = "ghs_nodes";

/// dk, from level 1.
pub(super) fn depth_name(level: usize) -> String {
    format!("depth_{level}")
}

/// The WAVEs and ECHOes of a level.
pub(super) fn synchronization_name(level: usize) -> String {
    format!("sync_{level}")
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Counters {
    /// The EXPLOREs that this node answered with HIT.
    pub(super) collisions: u64,
    /// The times that a cluster which it led was merged into another.
    pub(super) merges: u64,
    /// The times that it was taken from an inactive forest.
    pub(super) penetrations: u64,
    /// The times that it took part in GHS.
    pub(super) ghs_nodes: u64,
    /// The most that one strip took, of those that it coordinated.
    iterations: u32,
    /// The most that one of those strips had.
    start_nodes: u32,
    /// The iterations beyond ⌊log2 S⌋ + 1, over all those strips.
    excess_iterations: u64,
    /// The WAVEs and ECHOes that it sent, by level.
    synchronization: Vec<u64>,
}

impl Counters {
    /// A strip with so many start nodes has had its `nth` iteration.
    pub(super) fn count_iteration(&mut self, nth: u32, start_nodes: u32) {
        if let Some(log) = start_nodes.checked_ilog2() {
            self.iterations = self.iterations.max(nth);
            self.start_nodes = self.start_nodes.max(start_nodes);
            self.excess_iterations += u64::from(nth > log + 1);
        }
    }

    #[inline]
    pub(super) fn count_synchronization(&mut self, level: usize) {
        if self.synchronization.len() <= level {
            self.synchronization.resize(level + 1, 0);
        }
        self.synchronization[level] += 1;
    }

    /// Only the source is given the `depths` to report.
    pub(super) fn report(&self, depths: Option<&Depths>) -> Vec<(String, Counter)> {
        if *self == Counters::default() {
            return Vec::new();
        }
        let events = [
            (COLLISIONS, Counter::Sum(self.collisions)),
            ("merges", Counter::Sum(self.merges)),
            ("penetrations", Counter::Sum(self.penetrations)),
            (ITERATIONS, Counter::Max(self.iterations.into())),
            (EXCESS, Counter::Sum(self.excess_iterations)),
            (START_NODES, Counter::Max(self.start_nodes.into())),
            (GHS_NODES, Counter::Sum(self.ghs_nodes)),
        ];
        // Nearly every node has sent waves, and little else. A million of them must not spell out zeros.
        let has_events = depths.is_some()
            || events.iter().any(|(_, counter)| !matches!(counter, Counter::Sum(0) | Counter::Max(0)));
        let mut all: Vec<_> = events
            .into_iter()
            .filter(|_| has_events)
            .map(|(name, counter)| (name.to_owned(), counter))
            .collect();
        for (level, depth) in (1..).zip(depths.into_iter().flat_map(Depths::all)) {
            all.push((depth_name(level), Counter::Max(depth.into())));
        }
        for (level, &sent) in self.synchronization.iter().enumerate() {
            all.push((synchronization_name(level), Counter::Sum(sent)));
        }
        all
    }
}
