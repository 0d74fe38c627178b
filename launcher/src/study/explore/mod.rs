//! Searches the schedules for a run that fails, or for the one that costs most.
//!
//! `trial` judges one run. `sampling` makes many at random, `exhaustive` makes all, and `worst` climbs
//! towards the costliest. Whichever meets a failure, `shrink` cuts it down.

mod exhaustive;
mod graphs;
mod parallel;
mod sampling;
mod shrink;
mod trial;
mod worst;

use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use exhaustive::Budget;
pub(crate) use exhaustive::Coverage;
pub(crate) use graphs::ENUMERATED_NODES;
pub(crate) use parallel::find_first;
pub(crate) use sampling::size;
pub(crate) use shrink::Shrunk;
use spanlab_proto::sim::Severity;
pub(crate) use trial::{Case, Failure, Pass, Run};
pub(crate) use worst::{Measure, Proof, Worst};

use crate::input::topology::Topology;
use crate::job::Algorithm;
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;
use crate::terminal::words::printable_lines;

/// An algorithm under test.
pub(crate) struct Explorer {
    pub(crate) algorithm: Algorithm,
    pub(crate) unordered: bool,
    pub(crate) seed: u64,
    /// Whether the nodes have names that the user gave, which a shrunk failure should keep.
    pub(crate) keeps_ids: bool,
}

/// What to look for, and how hard.
pub(crate) struct Search {
    pub(crate) runs: u64,
    /// The largest of the small graphs.
    pub(crate) nodes: u32,
    /// The time and the bytes in which to try every order.
    pub(crate) exhaustive: Option<(Duration, usize)>,
    pub(crate) worst: Option<Measure>,
}

#[derive(Default)]
pub(crate) struct Exploration {
    /// The seeded runs that were made, up to the first that failed.
    pub(crate) runs: Option<u64>,
    /// The most nodes that those had, if they were on small graphs.
    pub(crate) largest: Option<u32>,
    pub(crate) coverage: Option<Coverage>,
    /// How a user's program is not pure. Nothing else that was found can then be trusted.
    pub(crate) impurity: Option<String>,
    /// The size of the graph on which a failure was first met, and what it was cut down to.
    pub(crate) failure: Option<([usize; 2], Shrunk)>,
    pub(crate) worst: Option<Worst>,
}

impl Exploration {
    pub(crate) fn passed(&self) -> bool {
        self.impurity.is_none() && self.failure.is_none()
    }

    /// Whether every order was tried, on every graph that was asked for.
    pub(crate) fn is_complete(&self) -> bool {
        self.passed() && self.coverage.as_ref().is_some_and(|coverage| coverage.stopped_at.is_none())
    }

    /// The run that was sought.
    pub(crate) fn run(&self) -> Option<Run> {
        let costliest = |Worst { case, pass, .. }: &Worst| Run {
            case: case.clone(),
            script: pass.script.clone(),
            seed: pass.seed,
        };
        self.failure
            .as_ref()
            .map(|(_, shrunk)| shrunk.failure.run.clone())
            .or_else(|| self.worst.as_ref().map(costliest))
    }
}

impl Explorer {
    /// On the given graph or, without one, on small graphs.
    pub(crate) fn explore(&self, topology: Option<&Topology>, search: &Search) -> Result<Exploration> {
        let given = topology.map(|topology| self.case(topology.graph.clone(), topology.root));
        let given = given.as_ref();
        ensure!(
            search.exhaustive.is_none() || !self.algorithm.entry.about.stabilizing,
            "a self-stabilizing algorithm never ends and may begin in any state, so its runs cannot all be tried. \
             Leave out --exhaustive, and give --runs for a longer search"
        );
        ensure!(
            search.exhaustive.is_none() || given.is_some() || !self.algorithm.is_directed(),
            "the small graphs of --exhaustive have no directions. Give a directed topology, or leave it out"
        );
        let mut found = Exploration::default();
        let failure = match (search.worst, search.exhaustive) {
            (Some(measure), exhaustive) => {
                let case = given.ok_or_else(|| anyhow!("--worst needs a topology, such as complete:8"))?;
                let budget = exhaustive.map(|(time, bytes)| Budget::new(time, bytes));
                let (runs, coverage, worst) = self.worst(case, measure, search.runs, budget);
                (found.runs, found.coverage) = (Some(runs), coverage);
                worst.map(|worst| found.worst = Some(worst)).err()
            }
            (None, Some((time, bytes))) => {
                let (coverage, failure) = self.exhaust_all(given, search.nodes, time, bytes);
                found.coverage = Some(coverage);
                failure
            }
            (None, None) => {
                let (number, failure) = self.sample(given, search.runs, search.nodes).unzip();
                let last = number.unwrap_or(search.runs - 1);
                found.runs = Some(last + 1);
                found.largest = given.is_none().then(|| sampling::size(last, search.runs, search.nodes));
                failure
            }
        };
        if let Some(failure) = failure.as_ref().filter(|failure| failure.severity == Severity::NoStart) {
            return Err(anyhow!(printable_lines(&failure.violations.concat())));
        }
        if let Some(failure) = failure.as_ref().filter(|failure| failure.severity == Severity::Internal) {
            return Err(cluster_failed(printable_lines(&failure.violations.concat())));
        }
        // With remembered answers, a program that is not pure fails in ways that mislead.
        found.impurity = self.audit()?;
        if let Some(failure) = failure.filter(|_| found.impurity.is_none()) {
            let size = [failure.run.case.graph.node_count(), failure.run.case.graph.links().len()];
            let shrunk = self.shrink(failure);
            found.impurity = self.audit()?;
            found.failure = Some((size, shrunk));
        }
        if found.impurity.is_some() {
            (found.failure, found.worst) = (None, None);
        }
        Ok(found)
    }

    /// How a user's program is not pure. An error is an audit that could not be made.
    pub(crate) fn audit(&self) -> Result<Option<String>> {
        let Some(program) = self.algorithm.entry.program() else { return Ok(None) };
        let _progress = Progress::doing("checking that the program is pure");
        match program.check_purity() {
            Ok(()) => Ok(None),
            Err(stuck) if stuck.severity() == Severity::Internal => Err(cluster_failed(stuck.to_string())),
            Err(stuck) => Ok(Some(stuck.to_string())),
        }
    }
}
