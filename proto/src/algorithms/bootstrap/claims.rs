//! What the nodes count, and the paper's bounds to hold it against. The constants are ours.

use crate::Relation::{Exactly, Order};
use crate::about::claims;
use crate::algorithms::layered::PAPER;
use crate::{About, Claim, Counter, Detail, Facts, TreeKind, limits};

const EXCESS: &str = "excess_iterations";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Counters {
    /// The EXPLOREs that this node answered with HIT.
    pub(super) collisions: u64,
    /// The times that a cluster which it led was merged into another.
    pub(super) merges: u64,
    /// The times that it was taken from an inactive forest.
    pub(super) penetrations: u64,
    /// The most that one strip took, of those that it coordinated.
    iterations: u32,
    /// The iterations beyond ⌊log2 S⌋ + 1, over all those strips.
    excess_iterations: u64,
}

impl Counters {
    /// A strip with so many start nodes has had its `nth` iteration.
    pub(super) fn count_iteration(&mut self, nth: u32, start_nodes: u32) {
        if let Some(log) = start_nodes.checked_ilog2() {
            self.iterations = self.iterations.max(nth);
            self.excess_iterations += u64::from(nth > log + 1);
        }
    }

    /// Most nodes have nothing to say. The source always has, as it counts iterations.
    pub(super) fn detail(&self) -> Option<Box<Detail>> {
        if *self == Counters::default() {
            return None;
        }
        let counters = [
            ("collisions", Counter::Sum(self.collisions)),
            ("merges", Counter::Sum(self.merges)),
            ("penetrations", Counter::Sum(self.penetrations)),
            ("iterations", Counter::Max(self.iterations.into())),
            (EXCESS, Counter::Sum(self.excess_iterations)),
        ];
        Some(Box::new(Detail::Counters(counters.map(|(name, counter)| (name.into(), counter)).into())))
    }
}

pub(super) const BOOTSTRAP: About = About {
    name: "bootstrap-bfs",
    paper: PAPER,
    tree: TreeKind::Bfs,
    messages: "O((m + n^1.5) log n)",
    time: "O(n^1.5 log n)",
    strip_levels: 1,
    claims: |run| {
        let (waves, log) = ((run.n as f64).powf(1.5), log_2n(run));
        claims([
            run.messages(Order, "3(m + n^1.5)·log2(2n)", (3.0 * (run.m as f64 + waves) * log) as u64),
            run.time(Order, "3n^1.5·log2(2n)", (3.0 * waves * log) as u64),
            iteration_bound(run),
        ])
    },
    ..About::ONE_SHOT
};

/// The paper's exponent has no factor 2 under the root, but its recurrence solves to one that has.
pub(super) const RECURSIVE: About = About {
    name: "recursive-bfs",
    paper: PAPER,
    tree: TreeKind::Bfs,
    messages: "m·2^O(√(log n log log n))",
    time: "n·2^O(√(log n log log n))",
    strip_levels: limits::STRIP_LEVELS,
    claims: |run| {
        let log = log_2n(run);
        let times = |count: u64| (4.0 * count as f64 * (2.0 * log * log.log2()).sqrt().exp2()) as u64;
        claims([
            run.messages(Order, "4m·2^√(2L·log2(L)), L = log2(2n)", times(run.m)),
            run.time(Order, "4n·2^√(2L·log2(L)), L = log2(2n)", times(run.n)),
            iteration_bound(run),
        ])
    },
    ..About::ONE_SHOT
};

/// Stands for log n, and is at least 1.
fn log_2n(run: &Facts) -> f64 {
    (2.0 * run.n as f64).log2()
}

fn iteration_bound(run: &Facts) -> Option<Claim> {
    let &(_, measured) = run.counters.iter().find(|(name, _)| name == EXCESS)?;
    Some(Claim {
        what: "iterations over ⌊log2 S⌋ + 1",
        relation: Exactly,
        formula: "0",
        expected: 0,
        measured,
    })
}
