//! Seeded runs under a mix of adversaries.

use std::borrow::Cow;
use std::sync::Mutex;

use fastrand::Rng;
use spanlab_proto::sim::{Scheduler, Scheduling};

use super::parallel::find_first;
use super::{Case, Explorer, Failure, graphs};
use crate::terminal::progress::Progress;
use crate::terminal::words::{count, next_of};

/// How often a self-stabilizing algorithm is started from an arbitrary state in one run.
const CORRUPTIONS: usize = 2;

/// One run in so many has unit delays, since some claims are made only for those.
const UNIT_PERIOD: u64 = 16;

/// Runs between two reports of progress.
const PROGRESS_PERIOD: u64 = 64;

impl Explorer {
    pub(crate) fn case(&self, graph: spanlab_proto::Graph, root: usize) -> Case {
        Case {
            graph,
            root,
            corruptions: if self.algorithm.entry.about.stabilizing { CORRUPTIONS } else { 0 },
        }
    }

    /// Each numbered piece of work draws from a generator of its own, so no core waits for another's.
    pub(crate) fn rng(&self, number: u64) -> Rng {
        Rng::with_seed(Rng::with_seed(self.seed).u64(..) ^ Rng::with_seed(!number).u64(..))
    }

    pub(crate) fn random_case(&self, nodes: u32, rng: &mut Rng) -> Case {
        let graph = graphs::random(nodes, self.algorithm.is_weighted(), rng);
        self.case(if self.algorithm.is_directed() { graphs::randomly_directed(graph, rng) } else { graph }, 0)
    }

    /// One run under the scheduler that its number and `rng` choose. Returns its failure.
    pub(super) fn mixed(&self, case: &Case, number: u64, rng: &mut Rng) -> Option<Box<Failure>> {
        let scheduling = match number % UNIT_PERIOD {
            // Without a script it delivers as unit delays do, and a script of it can be kept.
            0 => Scheduling::from(Scheduler::Script),
            _ => [Scheduler::Pct, Scheduler::Stack, Scheduler::LoudFirst][rng.u8(..3) as usize].into(),
        };
        self.run(case, scheduling, rng.u32(..).into()).err()
    }

    /// So many runs on the given graph or, without one, on graphs that grow to `most_nodes`. Returns
    /// the first that fails, by its number.
    pub(crate) fn sample(
        &self,
        given: Option<&Case>,
        runs: u64,
        most_nodes: u32,
    ) -> Option<(u64, Box<Failure>)> {
        let progress = Mutex::new(Progress::new(false));
        find_first(runs, |number, _| {
            let mut rng = self.rng(number);
            let case = given.map_or_else(
                || Cow::Owned(self.random_case(size(number, runs, most_nodes), &mut rng)),
                Cow::Borrowed,
            );
            if let Some(mut progress) =
                (number % PROGRESS_PERIOD == 0 || given.is_some()).then(|| progress.try_lock().ok()).flatten()
            {
                progress.show(&format!(
                    "{}, on {}",
                    next_of("run", number as usize, runs as usize),
                    count(case.graph.node_count(), "node")
                ));
            }
            self.mixed(&case, number, &mut rng)
        })
    }
}

/// The nodes in the graph of this run. One node and two need few runs, and the other sizes share the rest evenly.
pub(crate) fn size(number: u64, runs: u64, most_nodes: u32) -> u32 {
    const TINY: [u32; 4] = [1, 2, 2, 2];
    let (rest, sizes) = (runs.saturating_sub(TINY.len() as u64).max(1), most_nodes.saturating_sub(2));
    let larger =
        || 3 + (u128::from(number - TINY.len() as u64) * u128::from(sizes) / u128::from(rest)) as u32;
    TINY.get(number as usize).copied().unwrap_or_else(larger).min(most_nodes)
}
