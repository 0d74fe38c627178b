//! Searches the schedules for a run that fails, or for the one that costs most.
//!
//! `trial` makes one run. `sampling` makes many at random, `exhaustive` makes all, and `worst` climbs
//! towards the costliest. Whichever meets a failure, `shrink` cuts it down.

mod budget;
mod exhaustive;
mod graphs;
mod parallel;
mod sampling;
mod shrink;
#[cfg(test)]
mod tests;
mod trial;
mod worst;

use anyhow::{Context, Result, anyhow, ensure};
pub use budget::{Allowance, Resource};
pub use exhaustive::{Coverage, Unfinished};
pub use graphs::ENUMERATED_NODES;
pub use parallel::find_first;
pub use sampling::nodes_in_run;
pub use shrink::{Leeway, Shrunk};
use spanlab_proto::Severity;
pub use trial::{Case, Failure, Pass, Run, count_deliveries};
pub use worst::{Measure, Proof, Worst};

use super::monitor::Monitor;
use crate::error::own_failure;
use crate::job::Algorithm;
use crate::problem::Demand;
use spanlab_formats::topology::Topology;
use spanlab_formats::words::printable_lines;

/// An algorithm under test.
#[derive(Clone)]
pub struct Explorer<'m> {
    pub algorithm: Algorithm,
    pub unordered: bool,
    pub seed: u64,
    /// Whether the nodes have names that the user gave, which a shrunk failure should keep.
    pub keeps_ids: bool,
    /// Which trees are right, if not those that the algorithm is usually held to.
    pub demand: Option<Demand>,
    pub monitor: &'m dyn Monitor,
}

/// What to look for, and how hard.
pub struct Search {
    pub runs: u64,
    /// The largest of the small graphs.
    pub nodes: u32,
    /// The time and the memory in which to try every order.
    pub exhaustive: Option<Allowance>,
    pub worst: Option<Measure>,
}

#[derive(Default)]
pub struct Exploration {
    /// The seeded runs that were made, up to the first that failed.
    pub runs: Option<u64>,
    /// The most nodes that those had, if they were on small graphs.
    pub largest: Option<u32>,
    pub coverage: Option<Coverage>,
    pub blame: Option<Blame>,
    /// Whether the failure came from a search of every order, which may follow the seeded runs.
    pub is_failure_searched: bool,
    pub worst: Option<Worst>,
}

/// What is wrong with an algorithm.
pub enum Blame {
    /// How a user's program is not pure. Nothing else that was found can then be trusted.
    Impure(String),
    /// Why it could not be started.
    NoStart(String),
    Fails(Shrunk),
}

impl Exploration {
    pub fn passed(&self) -> bool {
        self.blame.is_none()
    }

    /// Whether every order was tried, on every graph that was asked for.
    pub fn is_complete(&self) -> bool {
        self.passed() && self.coverage.as_ref().is_some_and(|coverage| coverage.unfinished.is_none())
    }

    pub fn failure(&self) -> Option<&Failure> {
        match &self.blame {
            Some(Blame::Fails(shrunk)) => Some(&shrunk.failure),
            _ => None,
        }
    }

    /// The run that was sought.
    pub fn run(&self) -> Option<Run> {
        match self.failure() {
            Some(failure) => Some(failure.run.clone()),
            None => self.worst.as_ref().map(Worst::run),
        }
    }
}

impl<'m> Explorer<'m> {
    /// On FIFO links, with seed 0.
    pub fn new(algorithm: Algorithm, monitor: &'m dyn Monitor) -> Self {
        Explorer { algorithm, unordered: false, seed: 0, keeps_ids: false, demand: None, monitor }
    }

    /// On the given graph or, without one, on small graphs.
    pub fn explore(&self, topology: Option<&Topology>, search: &Search) -> Result<Exploration> {
        let given = topology.map(|topology| self.case(topology.graph.clone(), topology.root));
        let given = given.as_ref();
        ensure!(
            search.exhaustive.is_none() || self.algorithm.entry.model().ends(),
            "a self-stabilizing algorithm never ends and may begin in any state, so its runs cannot all be tried. \
             Leave out --exhaustive, and give --runs for a longer search"
        );
        ensure!(
            search.exhaustive.is_none() || given.is_some() || !self.algorithm.is_directed(),
            "the small graphs of --exhaustive have no directions. Give a directed topology, or leave it out"
        );
        let mut found = Exploration::default();
        let failure = if let Some(measure) = search.worst {
            let case = given.context("--worst needs a topology, such as complete:8")?;
            self.find_worst(case, measure, search, &mut found).err()
        } else if let Some(allowance) = search.exhaustive {
            let (coverage, failure) = self.exhaust_all(given, search.nodes, allowance);
            found.coverage = Some(coverage);
            failure
        } else {
            let (number, failure) = self.sample(given, search.runs, search.nodes).unzip();
            let last = number.unwrap_or(search.runs - 1);
            found.runs = Some(last + 1);
            if given.is_none() {
                found.largest = Some(nodes_in_run(last, search.runs, search.nodes));
            }
            failure
        };
        found.blame = self.blame(failure, Leeway::OrderAndGraph)?;
        match &found.blame {
            Some(Blame::NoStart(why)) => return Err(anyhow!(printable_lines(why))),
            Some(_) => found.worst = None,
            None => {}
        }
        Ok(found)
    }

    /// What the runs so far, and the failure among them, show of the algorithm. An error is a failure
    /// of ours, which shows nothing.
    pub fn blame(&self, failure: Option<Box<Failure>>, leeway: Leeway) -> Result<Option<Blame>> {
        if let Some(failure) = failure.as_ref().filter(|failure| failure.breach.severity == Severity::NoStart)
        {
            return Ok(Some(Blame::NoStart(failure.breach.violations.concat())));
        }
        // With remembered answers, a program that is not pure fails in ways that mislead.
        if let Some(why) = self.audit()? {
            return Ok(Some(Blame::Impure(why)));
        }
        let Some(failure) = failure else { return Ok(None) };
        let shrunk = self.shrink(failure, leeway);
        // Shrinking has put new questions to the program.
        if let Some(why) = self.audit()? {
            return Ok(Some(Blame::Impure(why)));
        }
        let breach = &shrunk.failure.breach;
        if breach.severity == Severity::Internal {
            return Err(own_failure(printable_lines(&breach.violations.concat())));
        }
        Ok(Some(Blame::Fails(shrunk)))
    }

    /// How a user's program is not pure. An error is an audit that could not be made.
    fn audit(&self) -> Result<Option<String>> {
        let Some(program) = self.algorithm.entry.program() else { return Ok(None) };
        let stage = self.monitor.stage();
        stage.show("checking that the program is pure");
        match program.check_purity() {
            Ok(()) => Ok(None),
            Err(stuck) if stuck.severity() == Severity::Internal => {
                Err(own_failure(printable_lines(&stuck.to_string())))
            }
            Err(stuck) => Ok(Some(stuck.to_string())),
        }
    }
}
