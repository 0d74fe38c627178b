//! The costliest run on one graph.
//!
//! A few climbs each begin with random priorities for the links, redraw some, and keep any result that
//! is no worse. Mutating the list of choices itself does about as well as chance.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spanlab_proto::exhaustive::Goal;
use spanlab_proto::sim::{Schedule, Scheduler, Scheduling};
use spanlab_proto::{Claim, Relation};

use super::exhaustive::{Budget, Coverage, Stop};
use super::parallel::find_first;
use super::trial::Pass;
use super::{Case, Explorer, Failure};
use crate::terminal::progress::Progress;
use crate::terminal::words::next_of;

/// As many whatever the number of cores, so that the result is the same.
const CLIMBS: [Scheduler; 4] = [Scheduler::LoudFirst, Scheduler::Stack, Scheduler::Pct, Scheduler::Stack];

/// The most priorities that one step of a climb redraws.
const REDRAWN: u64 = 4;

/// Without `--exhaustive`, a proof is still sought in so many states, on up to so many nodes.
const PROOF_STATES: usize = 200_000;
const PROOF_NODES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Measure {
    /// The most messages
    Messages,
    /// The longest time, if no message takes more than one unit
    Time,
}

impl Measure {
    /// What counts, and then what breaks a tie.
    pub(crate) fn of(self, pass: &Pass) -> (u64, u64) {
        match self {
            Measure::Messages => (pass.messages, pass.time),
            Measure::Time => (pass.time, pass.messages),
        }
    }

    /// The tightest upper bound that is claimed for this measure.
    fn bound(self, pass: &Pass) -> Option<Claim> {
        let what = if self == Measure::Time { "rounds" } else { "messages" };
        let bounds =
            pass.claims.iter().filter(|claim| claim.what == what && claim.relation != Relation::AtLeast);
        bounds.min_by_key(|claim| claim.expected).cloned()
    }
}

pub(crate) struct Worst {
    pub(crate) measure: Measure,
    pub(crate) case: Case,
    pub(crate) pass: Pass,
    /// The paper's upper bound on this measure.
    pub(crate) bound: Option<Claim>,
    pub(crate) proof: Option<Proof>,
}

/// Why no run costs more.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proof {
    ReachesBound,
    EveryOrder,
}

impl Explorer {
    /// With a budget it also tries every order. The first of the results is the number of runs made.
    pub(super) fn worst(
        &self,
        case: &Case,
        measure: Measure,
        runs: u64,
        budget: Option<Budget>,
    ) -> (u64, Option<Coverage>, Result<Worst, Box<Failure>>) {
        let case = Case { corruptions: case.corruptions.min(1), ..case.clone() };
        let (runs, pass) = self.climb_all(&case, measure, runs);
        let mut worst = match pass {
            Ok(pass) => Worst { measure, bound: measure.bound(&pass), case, pass, proof: None },
            Err(failure) => return (runs, None, Err(failure)),
        };
        let is_reached =
            |claim: &Claim| claim.relation != Relation::Order && claim.measured == claim.expected;
        worst.proof = worst.bound.as_ref().is_some_and(is_reached).then_some(Proof::ReachesBound);
        let is_cheap = worst.proof.is_none()
            && worst.case.corruptions == 0
            && worst.case.graph.node_count() <= PROOF_NODES;
        let is_asked = budget.is_some();
        let Some(budget) = budget.or_else(|| is_cheap.then(|| Budget::of_states(PROOF_STATES))) else {
            return (runs, None, Ok(worst));
        };
        let goal = if measure == Measure::Time { Goal::Time } else { Goal::Messages };
        let (result, states) = self.exhaust(&worst.case, goal, &budget, &|| false);
        let mut coverage = Coverage { states, graphs: result.is_ok().into(), ..Coverage::default() };
        match result.map(|searched| searched.extremes) {
            Ok(Some(passes)) => {
                worst.pass = passes
                    .into_iter()
                    .chain([worst.pass])
                    .max_by_key(|pass| measure.of(pass))
                    .expect("there is one");
                (worst.bound, worst.proof) = (measure.bound(&worst.pass), Some(Proof::EveryOrder));
            }
            Ok(None) => coverage.with_cycles = 1,
            Err(Stop::Failure(failure)) => return (runs, None, Err(failure)),
            Err(Stop::Budget) if is_asked => coverage.stop_at(&worst.case, &budget),
            Err(Stop::Budget) => return (runs, None, Ok(worst)),
        }
        (runs, Some(coverage), Ok(worst))
    }

    /// The number of runs that the result rests on, and the costliest of them or the first that failed.
    pub(crate) fn climb_all(
        &self,
        case: &Case,
        measure: Measure,
        runs: u64,
    ) -> (u64, Result<Pass, Box<Failure>>) {
        let (progress, done) = (Mutex::new(Progress::new(false)), AtomicUsize::new(0));
        let (climbs, peaks) = (runs.min(CLIMBS.len() as u64), Mutex::new(Vec::new()));
        let share = |climb: u64| (runs - climb).div_ceil(climbs);
        let failure = find_first(climbs, |climb, is_moot| {
            let tell = || {
                let doing = next_of("run", done.fetch_add(1, Relaxed), runs as usize);
                progress.lock().iter_mut().for_each(|progress| progress.show(&doing));
                !is_moot()
            };
            let peak = self.climb(case, measure, climb, share(climb), &tell);
            peak.map(|peak| peaks.lock().iter_mut().for_each(|peaks| peaks.push((climb, peak.clone())))).err()
        });
        if let Some((climb, (step, failure))) = failure {
            return ((0..climb).map(share).sum::<u64>() + step + 1, Err(failure));
        }
        let peaks = peaks
            .into_inner()
            .unwrap_or_default()
            .into_iter()
            .filter_map(|(climb, peak)| Some((climb, peak?)));
        (runs, Ok(peaks.max_by_key(|(climb, peak)| (measure.of(peak), *climb)).expect("there was a run").1))
    }

    fn climb(
        &self,
        case: &Case,
        measure: Measure,
        climb: u64,
        steps: u64,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Pass>, (u64, Box<Failure>)> {
        let (mut rng, arcs) = (self.rng(climb), 2 * case.graph.links().len() as u64);
        let mut best = Scheduling::from(CLIMBS[climb as usize]);
        best.priorities = (0..arcs).map(|_| rng.u32(..)).collect();
        let (mut seed, mut height, mut peak) = (0, (0, 0), None::<Pass>);
        for step in (0..steps).take_while(|_| goes_on()) {
            let mut next = best.clone();
            for _ in 0..rng.u64(1..=REDRAWN).min(arcs) {
                next.priorities[rng.u64(..arcs) as usize] = rng.u32(..);
            }
            // The seed decides a corruption, and where priorities drop.
            let next_seed = if rng.u8(..4) == 0 { rng.u32(..).into() } else { seed };
            let plain = self.plain_schedule(climb, step, measure);
            let is_climbing = plain.is_none();
            let scheduling = plain.map_or_else(|| next.clone(), Scheduling::from);
            let pass = self
                .run(case, scheduling, next_seed ^ if is_climbing { 0 } else { step })
                .map_err(|failure| (step, failure))?;
            if is_climbing && measure.of(&pass) >= height {
                (best, seed, height) = (next, next_seed, measure.of(&pass));
            }
            peak = peak.into_iter().chain([pass]).max_by_key(|pass| measure.of(pass));
        }
        Ok(peak)
    }

    /// The last climb gives some of its runs to plain schedules. Adversaries hold messages back, which
    /// leaves the others no time, so the longest runs are often among these.
    fn plain_schedule(&self, climb: u64, step: u64, measure: Measure) -> Option<Scheduler> {
        match step {
            _ if climb + 1 < CLIMBS.len() as u64 => None,
            0 => Some(Scheduler::Script),
            _ if self.algorithm.entry.about.stabilizing => None,
            1 => Some(Scheduler::Basic(Schedule::NewestFirst)),
            _ => (measure == Measure::Time).then_some(Scheduler::Basic(if step.is_multiple_of(2) {
                Schedule::Random
            } else {
                Schedule::HeavyTail
            })),
        }
    }
}
