//! The fewest and the most messages that a run on this graph can take, for a class to play against.

use anyhow::Result;
use serde::Serialize;
use spanlab_proto::model::{Action, NodeOutput};
use spanlab_proto::search::{Aim, Conclusion, Oracle, Space};
use spanlab_proto::simulator::{Schedule, Setup};

use super::{following, limit, simulate, under};
use crate::explore::{Explorer, Measure, Search};
use crate::job::Job;
use crate::monitor::Monitor;

/// Every order is tried if that takes no more states than this, and no more memory.
const PROOF_STATES: usize = 50_000;
const PROOF_BYTES: usize = 128 << 20;

/// Otherwise the search for the worst run makes about so many deliveries, in at most so many runs.
const SEARCH_DELIVERIES: u64 = 400_000;
const SEARCH_RUNS: u64 = 2000;

#[derive(Clone, Serialize)]
pub(crate) struct Extreme {
    messages: u64,
    #[serde(skip)]
    pub(super) script: Vec<Action>,
    /// Whether no run can pass it. If not, it is only the most extreme that was found.
    proved: bool,
}

/// Both are `None` if the run fails even when the oldest message always goes first.
#[derive(Serialize)]
pub struct Extremes {
    pub(super) best: Option<Extreme>,
    pub(super) worst: Option<Extreme>,
}

/// A wrong tree has a cost too, and the page gives the verdict.
struct Budget;

impl Oracle for Budget {
    fn is_right(&mut self, _: &[NodeOutput]) -> bool {
        true
    }

    fn has_budget(&mut self, states: usize, bytes: usize) -> bool {
        states <= PROOF_STATES && bytes <= PROOF_BYTES
    }
}

impl Extremes {
    pub(super) fn of(job: &Job, monitor: &dyn Monitor) -> Result<Extremes> {
        let stage = monitor.stage();
        stage.show("finding the best and the worst case");
        // A program that hangs would keep each further run waiting as long.
        let Some(usual) = scripted(job, &[], false) else { return Ok(Extremes { best: None, worst: None }) };
        let runs = match every_order(job) {
            Some(proved) => proved,
            None => sampled(job, usual.messages, monitor)?,
        };
        let best = runs.iter().min_by_key(|run| run.messages).cloned();
        let worst = runs.into_iter().max_by_key(|run| run.messages);
        Ok(Extremes { best, worst })
    }
}

/// `None` if the run does not end.
fn run(job: &Job, setup: Setup, proved: bool) -> Option<Extreme> {
    let mut network = simulate(job, setup);
    let cost = network.advance(limit(job)).ok()??;
    Some(Extreme { messages: cost.messages.total(), script: network.history().script.to_vec(), proved })
}

fn scripted(job: &Job, script: &[Action], proved: bool) -> Option<Extreme> {
    run(job, following(job, script, false), proved)
}

/// Among these are the cheapest and the costliest run. `None` if not every order could be tried.
fn every_order(job: &Job) -> Option<Vec<Extreme>> {
    if !job.entry.model().ends() {
        return None;
    }
    let setup = job.setup();
    let (conclusion, _) =
        Space::new(job.entry, &job.topology.graph, &setup).search(Aim::Messages, &mut Budget);
    let Conclusion::Ends(ends) = conclusion else { return None };
    // If one of them passes the limit on messages, the others prove nothing.
    ends.as_flattened().iter().map(|script| scripted(job, script, true)).collect()
}

/// One run under each schedule, and the costliest that a short search finds.
fn sampled(job: &Job, usual_messages: u64, monitor: &dyn Monitor) -> Result<Vec<Extreme>> {
    let named = Schedule::NAMED.iter().filter_map(|&schedule| run(job, under(job, schedule), false));
    let mut runs: Vec<_> = named.filter_map(|run| scripted(job, &run.script, false)).collect();
    // The search would corrupt the network, which a game does not.
    if job.entry.model().takes_faults() {
        return Ok(runs);
    }
    let Setup { unordered, seed, .. } = job.setup();
    let explorer =
        Explorer { unordered, seed, keeps_ids: true, ..Explorer::new(job.algorithm.clone(), monitor) };
    let tries = (SEARCH_DELIVERIES / usual_messages.max(1)).clamp(1, SEARCH_RUNS);
    let search = Search { runs: tries, nodes: 0, exhaustive: None, worst: Some(Measure::Messages) };
    if let Some(worst) = explorer.explore(Some(&job.topology), &search)?.worst {
        runs.extend(scripted(job, &worst.pass.actions, worst.proof.is_some()));
    }
    Ok(runs)
}
