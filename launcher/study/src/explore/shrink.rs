//! Cuts a failure down: first its faults and its graph, and then its order of deliveries.
//!
//! A script is followed leniently, so any edit of it, or of the graph, gives a legal run. An edit is
//! kept only if the run still fails with the symptom that was first found. Otherwise a race would be
//! explained by whichever other bug needs the fewest nodes.

use std::ops::Range;

use spanlab_proto::model::Action;
use spanlab_proto::search::Aim;
use spanlab_proto::simulator::Schedule;
use spanlab_proto::{Damage, Graph, Severity};

use super::budget::Budget;
use super::exhaustive::Exhausted;
use super::graphs::{self, Cut};
use super::parallel::find_first;
use super::trial::Trial;
use super::{Case, Explorer, Failure};
use crate::fault;
use crate::judge::Symptom;
use crate::monitor::Stage;
use spanlab_formats::words::count;

/// The schedules that each smaller case is tried under, besides the failing one.
const FRESH_SCHEDULES: u64 = 30;

/// Cuts can end at a graph that is not the smallest. If it has at most `SMALL_NODES` nodes, `SMALLER_RUNS`
/// runs follow on random graphs with one node fewer.
const SMALL_NODES: usize = 9;
const SMALLER_RUNS: u64 = 2000;

/// The states in which a shortest order is sought, and those in which a livelock is on each smaller graph.
const SHORTEST_STATES: usize = 200_000;
const LIVELOCK_STATES: usize = 5000;

/// Cutting stops after this much work, counted in the nodes, links and messages of the runs that it tries.
const WORK: u64 = 30_000_000;

/// What may be changed. The run that is shown must be one that the test which failed could have made.
#[derive(Clone, Copy, PartialEq)]
pub enum Leeway {
    /// The test is for given graphs and given delays.
    Nothing,
    /// It is for given graphs, under any delays.
    Order,
    /// It is for any graph, under any delays.
    OrderAndGraph,
}

pub struct Shrunk {
    pub failure: Box<Failure>,
    /// The nodes and links of the graph on which it was first met.
    pub first_size: [usize; 2],
    /// Whether every order was tried, so that none fails sooner on this graph.
    pub is_shortest: bool,
}

struct Shrinker<'e> {
    explorer: &'e Explorer<'e>,
    /// Of the failure as it was found.
    symptom: Symptom,
    best: Box<Failure>,
    work: u64,
    tries: u64,
    stage: Box<dyn Stage>,
}

impl Explorer<'_> {
    pub fn shrink(&self, failure: Box<Failure>, leeway: Leeway) -> Shrunk {
        let first_size = failure.run.case.size();
        // Each repetition of a crash would cost a new process, or a whole timeout.
        if leeway == Leeway::Nothing || failure.breach.severity != Severity::Error {
            return Shrunk { failure, first_size, is_shortest: false };
        }
        let symptom = failure.breach.symptom.clone();
        let stage = self.monitor.stage();
        let mut shrinker = Shrinker { explorer: self, symptom, best: failure, work: 0, tries: 0, stage };
        shrinker.cut_faults();
        if leeway == Leeway::OrderAndGraph {
            while shrinker.cut_graph() || shrinker.try_smaller_graphs() {}
            shrinker.cut_faults();
        }
        shrinker.cut_script();
        let is_shortest = shrinker.find_shortest();
        if !self.keeps_ids {
            shrinker.rename_nodes();
        }
        Shrunk { failure: shrinker.best, first_size, is_shortest }
    }
}

impl Shrinker<'_> {
    fn has_time(&self) -> bool {
        self.work < WORK
    }

    fn is_livelock(&self) -> bool {
        !self.best.run.repeat.is_empty()
    }

    /// Counts the work of a trial, and returns its failure if that is like the one that was found.
    fn alike(&mut self, trial: Trial) -> Option<Box<Failure>> {
        let [nodes, links] = self.best.run.case.size();
        self.work += (nodes + links) as u64;
        let failure = match trial {
            Ok(pass) => {
                self.work += pass.messages;
                return None;
            }
            Err(failure) => failure,
        };
        self.work += failure.messages;
        if failure.breach.severity != Severity::Error {
            // Every further try might crash or hang too.
            self.work = WORK;
            return None;
        }
        Some(failure).filter(|failure| failure.breach.symptom.is_like(&self.symptom))
    }

    /// The failure of a case's own actions, if it is like the one that was found.
    fn replay(&mut self, case: &Case) -> Option<Box<Failure>> {
        self.alike(self.explorer.run(case, Schedule::Script, self.best.run.seed))
    }

    /// Returns whether there was a failure to keep.
    fn keep(&mut self, failure: Option<Box<Failure>>) -> bool {
        let Some(failure) = failure else { return false };
        let [nodes, links] = failure.run.case.size();
        self.stage.show(&format!(
            "shrinking the failure: {}, {}",
            count(nodes, "node"),
            count(links, "link")
        ));
        self.best = failure;
        true
    }

    /// Keeps a case if it fails under its own actions, or under some fresh schedule.
    fn try_case(&mut self, case: &Case) -> bool {
        if self.is_livelock() {
            let livelock = self.search(case, Aim::Messages, LIVELOCK_STATES);
            return self.keep(livelock.filter(|failure| !failure.run.repeat.is_empty()));
        }
        let mut failure = self.replay(case);
        let unscripted = case.with_actions(case.faults().map(Action::Fault).collect());
        let mut number = 0;
        while failure.is_none() && number < FRESH_SCHEDULES && self.has_time() {
            number += 1;
            self.tries += 1;
            let mut rng = self.explorer.rng(!self.tries);
            failure = self.alike(self.explorer.mixed(&unscripted, number, &mut rng));
        }
        self.keep(failure)
    }

    /// The failure that a search of every order meets first, of whatever kind.
    fn search(&mut self, case: &Case, aim: Aim, most_states: usize) -> Option<Box<Failure>> {
        /// A state is about as much work as so many messages.
        const STATE_WORK: u64 = 50;
        let budget = Budget::of_states(self.explorer.monitor, most_states);
        let (exhausted, states) = self.explorer.search(case, aim, &budget, &|| false);
        self.work += STATE_WORK * states;
        let Exhausted::Failed(failure) = exhausted else { return None };
        // A contradiction must come to light, wherever it is met.
        if failure.breach.symptom == Symptom::Contradiction {
            self.work = WORK;
            self.best = failure;
            return None;
        }
        if failure.breach.severity != Severity::Error {
            self.work = WORK;
            return None;
        }
        Some(failure)
    }

    /// Leaves out each fault that the failure can do without, the last first.
    fn cut_faults(&mut self) {
        let mut at = self.best.run.case.faults().count();
        while at > 0 && self.has_time() {
            at -= 1;
            let case = &self.best.run.case;
            let mut faults = case.actions.iter().enumerate().filter(|(_, action)| action.fault().is_some());
            // A failure that was kept may have come sooner, and left out later faults.
            let Some((place, _)) = faults.nth(at) else { continue };
            self.try_case(&without(case, place..place + 1));
        }
    }

    fn try_cut(&mut self, cut: Cut) -> bool {
        let case = after_cut(&self.best.run.case, cut);
        case.size() < self.best.run.case.size() && self.try_case(&case)
    }

    /// Tries every cut once, and returns whether any was kept.
    fn cut_graph(&mut self) -> bool {
        let before = self.best.run.case.size();
        let mut kept = 2;
        while kept < before[0] && self.has_time() && !self.try_cut(Cut::Nearest(kept)) {
            kept += kept / 2;
        }
        self.try_each(Cut::Node, Graph::node_count);
        self.try_each(Cut::Contract, |graph| graph.links().len());
        self.try_each(Cut::Link, |graph| graph.links().len());
        self.best.run.case.size() < before
    }

    /// Tries one kind of cut in each of its places. After a cut, the same number stands for another place.
    fn try_each(&mut self, cut: fn(usize) -> Cut, places: fn(&Graph) -> usize) {
        let mut at = 0;
        while at < places(&self.best.run.case.graph) && self.has_time() {
            if !self.try_cut(cut(at)) {
                at += 1;
            }
        }
    }

    fn try_smaller_graphs(&mut self) -> bool {
        let nodes = self.best.run.case.graph.node_count();
        if !(2..=SMALL_NODES).contains(&nodes) || !self.has_time() || self.is_livelock() {
            return false;
        }
        let explorer = self.explorer;
        let symptom = &self.symptom;
        let faults: Vec<_> = self.best.run.case.faults().map(Action::Fault).collect();
        // There are few graphs of up to three nodes.
        let runs = if nodes <= 4 { SMALLER_RUNS / 10 } else { SMALLER_RUNS };
        let found = find_first(runs, |number, _| {
            let mut rng = explorer.rng((nodes as u64) << 48 | number);
            let mut case = explorer.random_case(nodes as u32 - 1, &mut rng);
            case.actions = sensible(&case.graph, faults.iter().copied());
            let failure = explorer.mixed(&case, number, &mut rng).err()?;
            let ends_the_search =
                failure.breach.severity != Severity::Error || failure.breach.symptom.is_like(symptom);
            ends_the_search.then_some(failure)
        });
        let failure = found.and_then(|(_, failure)| self.alike(Err(failure)));
        self.keep(failure)
    }

    /// Deletes runs of actions, from long ones to single ones, wherever the run then goes wrong sooner.
    fn cut_script(&mut self) {
        // No single action is to blame for a run that goes on for ever.
        if self.symptom == Symptom::Endless {
            return;
        }
        let mut length = self.best.run.case.actions.len();
        while length > 0 {
            let mut at = 0;
            while at < self.best.run.case.actions.len() && self.has_time() {
                let before = self.best.breach.deliveries;
                let failure = self.replay(&without(&self.best.run.case, at..at + length));
                if !self.keep(failure.filter(|failure| failure.breach.deliveries < before)) {
                    at += length;
                }
            }
            length /= 2;
        }
    }

    /// A breadth-first search finds the shortest way to a failure, and the loop of an endless run.
    /// Returns whether no order fails sooner.
    fn find_shortest(&mut self) -> bool {
        let case = self.best.run.case.clone();
        let algorithm = &self.explorer.algorithm;
        if !algorithm.entry.model().ends() || case.graph.node_count() > SMALL_NODES || !self.has_time() {
            return false;
        }
        self.stage.show("looking for the shortest order of deliveries that fails");
        // A program's states are costly, and one that counts for ever has no end of them.
        let states = if algorithm.entry.program().is_some() { SHORTEST_STATES / 4 } else { SHORTEST_STATES };
        let Some(failure) = self.search(&case, Aim::ShortestFailure, states) else { return false };
        let shortest = failure.breach.deliveries;
        if shortest < self.best.breach.deliveries && failure.breach.symptom.is_like(&self.symptom) {
            self.best = failure;
        }
        // A loop has no moment of failing. A broken claim is not what the search looks for.
        !matches!(self.symptom, Symptom::Endless | Symptom::BrokenClaims(_))
            && self.best.breach.deliveries == shortest
    }

    /// Calls the nodes 0, 1, 2 and so on from the root, unless the failure depends on their names.
    fn rename_nodes(&mut self) {
        if !self.has_time() {
            return;
        }
        let mut case = after_cut(&self.best.run.case, Cut::Nearest(usize::MAX));
        case.graph = graphs::renamed(&case.graph);
        if self.is_livelock() {
            self.try_case(&case);
            return;
        }
        let before = self.best.breach.deliveries;
        let failure = self.replay(&case);
        self.keep(failure.filter(|failure| failure.breach.deliveries <= before));
    }
}

/// The case on a smaller graph, with the actions that are still possible there.
fn after_cut(case: &Case, cut: Cut) -> Case {
    let (graph, numbers) = graphs::cut(&case.graph, case.root, cut);
    let new = |node: usize| numbers[node].map(|number| number as usize);
    let actions = sensible(&graph, case.actions.iter().filter_map(|action| action.renumbered(new)));
    Case { graph, root: 0, actions }
}

/// The case without the actions in these places.
fn without(case: &Case, places: Range<usize>) -> Case {
    let kept = case.actions.iter().enumerate().filter(|(place, _)| !places.contains(place));
    case.with_actions(sensible(&case.graph, kept.map(|(_, &action)| action)))
}

/// Leaves out the faults that make no sense on this graph, such as a heal that has lost its cut. The
/// simulator skips any other action that it cannot take.
fn sensible(graph: &Graph, actions: impl Iterator<Item = Action>) -> Vec<Action> {
    let mut damage = Damage::none(graph);
    let mut kept = Vec::new();
    for action in actions {
        if let Action::Fault(fault) = action {
            if fault::check(fault, graph, &damage).is_err() {
                continue;
            }
            damage.apply(graph, fault);
        }
        kept.push(action);
    }
    kept
}
