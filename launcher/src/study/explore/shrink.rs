//! Cuts a failure down: first its graph, and then its order of deliveries.
//!
//! A script is followed leniently, so any edit of it, or of the graph, gives a legal run. An edit is
//! kept if the run still fails, in whatever way.

use spanlab_proto::exhaustive::{Finding, Goal};
use spanlab_proto::sim::{Delivery, Severity};

use super::exhaustive::Budget;
use super::graphs::{self, Cut};
use super::parallel::find_first;
use super::trial::Trial;
use super::{Case, Explorer, Failure};
use crate::terminal::progress::Progress;
use crate::terminal::words::count;

/// The schedules that each smaller graph is tried under, besides the failing one.
const FRESH_SCHEDULES: u64 = 30;

/// Cuts can end at a graph that is not the smallest. If it has at most `SMALL_NODES` nodes, `SMALLER_RUNS`
/// runs follow on random graphs with one node fewer.
const SMALL_NODES: usize = 9;
const SMALLER_RUNS: u64 = 2000;

/// The states in which a shortest order is sought.
const SHORTEST_STATES: usize = 200_000;

/// Cutting stops after this much work, counted in the nodes, links and deliveries of the runs that it tries.
const WORK: u64 = 30_000_000;

pub(crate) struct Shrunk {
    pub(crate) failure: Box<Failure>,
    /// Whether every order was tried, so that none fails sooner on this graph.
    pub(crate) is_shortest: bool,
}

struct Shrinker<'e> {
    explorer: &'e Explorer,
    best: Box<Failure>,
    work: u64,
    tries: u64,
    progress: Progress,
}

impl Explorer {
    pub(crate) fn shrink(&self, failure: Box<Failure>) -> Shrunk {
        // Each repetition of a crash would cost a new process, or a whole timeout.
        if failure.severity != Severity::Error {
            return Shrunk { failure, is_shortest: false };
        }
        let mut shrinker =
            Shrinker { explorer: self, best: failure, work: 0, tries: 0, progress: Progress::new(false) };
        while shrinker.cut_graph() || shrinker.try_smaller_graphs() {}
        shrinker.cut_script();
        let is_shortest = shrinker.find_shortest();
        shrinker.rename_nodes();
        Shrunk { failure: shrinker.best, is_shortest }
    }
}

impl Shrinker<'_> {
    /// Keeps a trial if it failed.
    fn keep(&mut self, trial: Trial) -> bool {
        let graph = &self.best.run.case.graph;
        let deliveries = trial.as_ref().map_or_else(|failure| failure.deliveries, |pass| pass.messages);
        self.work += deliveries + (graph.node_count() + graph.links().len()) as u64;
        match trial {
            Err(failure) if failure.severity == Severity::Error => {
                self.best = failure;
                let graph = &self.best.run.case.graph;
                let (nodes, links) = (count(graph.node_count(), "node"), count(graph.links().len(), "link"));
                self.progress.show(&format!("shrinking the failure: {nodes}, {links}"));
                return true;
            }
            Err(_) => self.work = WORK,
            Ok(_) => {}
        }
        false
    }

    /// Whether this case fails under the present script, renumbered, or under some fresh schedule.
    fn try_case(&mut self, case: &Case, script: &[Delivery]) -> bool {
        self.keep(self.explorer.replay(case, script, self.best.run.seed))
            || (1..=FRESH_SCHEDULES).any(|number| {
                self.tries += 1;
                let failure = (self.work < WORK)
                    .then(|| self.explorer.mixed(case, number, &mut self.explorer.rng(!self.tries)));
                self.work += 4 * case.graph.links().len() as u64;
                failure.flatten().is_some_and(|failure| self.keep(Err(failure)))
            })
    }

    fn try_cut(&mut self, cut: Cut) -> bool {
        let old = &self.best.run.case;
        let (graph, numbers) = graphs::cut(&old.graph, old.root, cut);
        let is_smaller =
            (graph.node_count(), graph.links().len()) < (old.graph.node_count(), old.graph.links().len());
        let script = renumbered(&self.best.run.script, &numbers);
        is_smaller && self.try_case(&Case { graph, root: 0, corruptions: old.corruptions }, &script)
    }

    /// Tries every cut once, and returns whether any was kept.
    fn cut_graph(&mut self) -> bool {
        let size = |shrinker: &Self| {
            (shrinker.best.run.case.graph.node_count(), shrinker.best.run.case.graph.links().len())
        };
        let before = size(self);
        let mut sizes =
            std::iter::successors(Some(2), |kept| Some(kept + kept / 2)).take_while(|&kept| kept < before.0);
        sizes.any(|kept| self.work < WORK && self.try_cut(Cut::Nearest(kept)));
        for cut in [Cut::Node, Cut::Contract, Cut::Link] {
            let (mut at, is_of_node) = (0, matches!(cut(0), Cut::Node(_)));
            while at < if is_of_node { size(self).0 } else { size(self).1 } && self.work < WORK {
                at += usize::from(!self.try_cut(cut(at)));
            }
        }
        size(self) < before
    }

    fn try_smaller_graphs(&mut self) -> bool {
        let (explorer, nodes) = (self.explorer, self.best.run.case.graph.node_count());
        if !(2..=SMALL_NODES).contains(&nodes) || self.work >= WORK {
            return false;
        }
        // There are few graphs of up to three nodes.
        let found = find_first(if nodes <= 4 { SMALLER_RUNS / 10 } else { SMALLER_RUNS }, |number, _| {
            let mut rng = explorer.rng((nodes as u64) << 48 | number);
            explorer.mixed(&explorer.random_case(nodes as u32 - 1, &mut rng), number, &mut rng)
        });
        found.is_some_and(|(_, failure)| self.keep(Err(failure)))
    }

    /// Keeps a script if the run goes wrong sooner under it.
    fn try_script(&mut self, script: &[Delivery]) -> bool {
        let (run, before) = (&self.best.run, self.best.deliveries);
        let trial = self.explorer.replay(&run.case, script, run.seed);
        self.work += before;
        trial.is_err_and(|failure| failure.deliveries < before && self.keep(Err(failure)))
    }

    /// Deletes runs of deliveries, from long ones to single ones.
    fn cut_script(&mut self) {
        let mut length = self.best.run.script.len();
        while length > 0 {
            let mut at = 0;
            while at < self.best.run.script.len() && self.work < WORK {
                let script = &self.best.run.script;
                let shorter = [&script[..at], &script[(at + length).min(script.len())..]].concat();
                at += if self.try_script(&shorter) { 0 } else { length };
            }
            // No single delivery is to blame for a run that goes on for ever.
            length = if self.best.is_endless { 0 } else { length / 2 };
        }
    }

    /// Deleting deliveries cannot shorten a run that loops, but a breadth-first search can.
    fn find_shortest(&mut self) -> bool {
        let case = self.best.run.case.clone();
        if self.explorer.algorithm.entry.about.stabilizing || case.graph.node_count() > SMALL_NODES {
            return false;
        }
        self.progress.show("looking for the shortest order of deliveries that fails");
        // A program's states are costly, and one that counts for ever has no end of them.
        let states =
            if self.explorer.algorithm.program.is_some() { SHORTEST_STATES / 4 } else { SHORTEST_STATES };
        let (finding, _) =
            self.explorer.search(&case, Goal::ShortestFailure, &Budget::of_states(states), &|| false);
        let Finding::Failure(script) = finding else { return false };
        self.try_script(&script);
        self.best.deliveries == script.len() as u64
    }

    /// Calls the nodes 0, 1, 2 and so on from the root, unless their names matter or are the user's.
    fn rename_nodes(&mut self) {
        let (run, deliveries) = (&self.best.run, self.best.deliveries);
        if !self.explorer.keeps_ids {
            let (graph, numbers) = graphs::cut(&run.case.graph, run.case.root, Cut::Nearest(usize::MAX));
            let case = Case { graph: graphs::renamed(&graph), root: 0, corruptions: run.case.corruptions };
            let trial = self.explorer.replay(&case, &renumbered(&run.script, &numbers), run.seed);
            let _ = trial.is_err_and(|failure| failure.deliveries <= deliveries && self.keep(Err(failure)));
        }
    }
}

fn renumbered(script: &[Delivery], numbers: &[Option<u32>]) -> Vec<Delivery> {
    let entry = |&delivery: &Delivery| {
        Some(Delivery {
            from: numbers[delivery.from as usize]?,
            to: numbers[delivery.to as usize]?,
            ..delivery
        })
    };
    script.iter().filter_map(entry).collect()
}
