//! The fewest and the most messages that a run on this graph can take, for a class to play against.

use anyhow::Result;
use serde::Serialize;
use spanlab_proto::Output;
use spanlab_proto::search::{Aim, Conclusion, Oracle, Space};
use spanlab_proto::sim::{Delivery, Scheduler, Scheduling, Setup};

use super::{following, is_unordered, limit, simulation};
use crate::job::Job;
use crate::study::explore::{Explorer, Measure, Search};
use crate::study::monitor::Monitor;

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
    pub(super) script: Vec<Delivery>,
    /// Whether no run can pass it. If not, it is only the most extreme that was found.
    proved: bool,
}

/// Both are `None` if the run fails even when the oldest message always goes first.
#[derive(Serialize)]
pub(crate) struct Extremes {
    pub(super) best: Option<Extreme>,
    pub(super) worst: Option<Extreme>,
}

/// A wrong tree has a cost too, and the page gives the verdict.
struct Budget;

impl Oracle for Budget {
    fn is_right(&mut self, _: &[Output]) -> bool {
        true
    }

    fn has_budget(&mut self, states: usize, bytes: usize) -> bool {
        states <= PROOF_STATES && bytes <= PROOF_BYTES
    }
}

impl Extremes {
    pub(super) fn of(job: &Job, seed: u64, monitor: &dyn Monitor) -> Result<Extremes> {
        let stage = monitor.stage();
        stage.show("finding the best and the worst case");
        let run = |scheduling: Scheduling| {
            let mut network = simulation(job, scheduling, seed);
            let messages = network.advance(limit(job)).ok()??.messages.total();
            Some(Extreme { messages, script: network.history().script.to_vec(), proved: false })
        };
        let scripted =
            |script: &[Delivery], proved| Some(Extreme { proved, ..run(following(script, false))? });
        // A program that hangs would keep each further run waiting as long.
        let Some(usual) = scripted(&[], false) else { return Ok(Extremes { best: None, worst: None }) };
        // If one of these passes the limit on messages, the others prove nothing.
        let proved: Option<Vec<_>> = every_order(job).iter().map(|script| scripted(script, true)).collect();
        let mut runs = proved.unwrap_or_default();
        if runs.is_empty() {
            let named = Scheduler::named().filter_map(|scheduler| run(scheduler.into()));
            runs.extend(named.filter_map(|run| scripted(&run.script, false)));
            // The search corrupts a self-stabilizing network, which a game does not.
            if !job.entry.about.stabilizing {
                let (algorithm, unordered) = (job.algorithm.clone(), is_unordered(job));
                let tries = (SEARCH_DELIVERIES / usual.messages.max(1)).clamp(1, SEARCH_RUNS);
                let search =
                    Search { runs: tries, nodes: 0, exhaustive: None, worst: Some(Measure::Messages) };
                let explorer =
                    Explorer { unordered, seed, keeps_ids: true, ..Explorer::new(algorithm, monitor) };
                let worst = explorer.explore(Some(&job.topology), &search)?.worst;
                runs.extend(
                    worst.and_then(|worst| scripted(&worst.pass.order.script, worst.proof.is_some())),
                );
            }
        }
        let best = runs.iter().min_by_key(|run| run.messages).cloned();
        Ok(Extremes { best, worst: runs.into_iter().max_by_key(|run| run.messages) })
    }
}

/// Among these are the cheapest and the costliest run. None if not every order could be tried.
fn every_order(job: &Job) -> Vec<Vec<Delivery>> {
    if job.entry.about.stabilizing {
        return Vec::new();
    }
    let setup = Setup { root: job.topology.root, parameters: job.parameters.clone(), ..Setup::default() };
    let space = Space::new(job.entry, &job.topology.graph, &setup, is_unordered(job));
    match space.search(Aim::Messages, &mut Budget) {
        (Conclusion::Ends(ends), _) => ends.into_flattened(),
        _ => Vec::new(),
    }
}
