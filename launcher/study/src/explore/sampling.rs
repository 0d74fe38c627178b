//! Seeded runs under a mix of adversaries.

use std::borrow::Cow;

use fastrand::Rng;
use spanlab_proto::model::Action;
use spanlab_proto::simulator::Schedule;
use spanlab_proto::{Fault, Graph};

use super::parallel::find_first;
use super::trial::Trial;
use super::{Case, Explorer, Failure, graphs};
use spanlab_formats::words::{count, next_of};

/// How often a self-stabilizing algorithm is started from an arbitrary state in one run.
const CORRUPTIONS: usize = 2;

/// One run in so many has unit delays, since some claims are made only for those.
const UNIT_PERIOD: u64 = 16;

const ADVERSARIES: [Schedule; 3] = [Schedule::Pct, Schedule::Stack, Schedule::LoudFirst];

/// Runs on small graphs between two reports of progress.
const PROGRESS_PERIOD: u64 = 64;

impl Explorer<'_> {
    /// With the corruptions that a self-stabilizing algorithm must recover from.
    pub fn case(&self, graph: Graph, root: usize) -> Case {
        let corruptions = if self.algorithm.entry.model().takes_faults() { CORRUPTIONS } else { 0 };
        Case { graph, root, actions: vec![Action::Fault(Fault::CorruptAll); corruptions] }
    }

    /// Each numbered piece of work draws from a generator of its own, so no core waits for another's.
    pub fn rng(&self, number: u64) -> Rng {
        Rng::with_seed(Rng::with_seed(self.seed).u64(..) ^ Rng::with_seed(!number).u64(..))
    }

    pub fn random_case(&self, nodes: u32, rng: &mut Rng) -> Case {
        let mut graph = graphs::random(nodes, self.algorithm.is_weighted(), rng);
        if self.algorithm.is_directed() {
            graph = graphs::randomly_directed(graph, rng);
        }
        self.case(graph, 0)
    }

    /// One run under the schedule that its number and `rng` choose.
    pub(super) fn mixed(&self, case: &Case, number: u64, rng: &mut Rng) -> Trial {
        let schedule = if number.is_multiple_of(UNIT_PERIOD) {
            // With no script it delivers in the order of unit delays.
            Schedule::Script
        } else {
            ADVERSARIES[usize::from(rng.u8(..ADVERSARIES.len() as u8))]
        };
        self.run(case, schedule, rng.u32(..).into())
    }

    /// So many runs on the given graph or, without one, on graphs that grow to `most_nodes`. Returns
    /// the first that fails, by its number.
    pub fn sample(&self, given: Option<&Case>, runs: u64, most_nodes: u32) -> Option<(u64, Box<Failure>)> {
        let stage = self.monitor.stage();
        find_first(runs, |number, _| {
            let mut rng = self.rng(number);
            let case = match given {
                Some(case) => Cow::Borrowed(case),
                None => Cow::Owned(self.random_case(nodes_in_run(number, runs, most_nodes), &mut rng)),
            };
            if given.is_some() || number.is_multiple_of(PROGRESS_PERIOD) {
                let place = next_of("run", number as usize, runs as usize);
                stage.show(&format!("{place}, on {}", count(case.graph.node_count(), "node")));
            }
            self.mixed(&case, number, &mut rng).err()
        })
    }
}

/// One node and two need few runs, and the other sizes share the rest evenly.
pub fn nodes_in_run(number: u64, runs: u64, most_nodes: u32) -> u32 {
    const TINY: [u32; 4] = [1, 2, 2, 2];
    let Some(later) = number.checked_sub(TINY.len() as u64) else {
        return TINY[number as usize].min(most_nodes);
    };
    let later_runs = runs.saturating_sub(TINY.len() as u64).max(1);
    let sizes = most_nodes.saturating_sub(2);
    let grown = u128::from(later) * u128::from(sizes) / u128::from(later_runs);
    (3 + grown as u32).min(most_nodes)
}
