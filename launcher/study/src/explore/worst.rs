//! The costliest run on one graph.
//!
//! A few climbs each begin with random priorities for the links, redraw some, and keep any result that
//! is no worse. Mutating the list of choices itself does about as well as chance.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spanlab_proto::search::Aim;
use spanlab_proto::simulator::Schedule;
use spanlab_proto::{Claim, Relation};

use super::budget::Budget;
use super::exhaustive::{Coverage, Exhausted, contradiction};
use super::parallel::{find_first, lock};
use super::{Case, Exploration, Explorer, Failure, Pass, Run, Search};
use spanlab_formats::words::{grouped, next_of};

/// As many whatever the number of cores, so that the result is the same.
const CLIMBS: [Schedule; 4] = [Schedule::LoudFirst, Schedule::Stack, Schedule::Pct, Schedule::Stack];

/// The most priorities that one step of a climb redraws.
const REDRAWN: u64 = 4;

/// Without `--exhaustive`, a proof is still sought in so many states, on up to so many nodes.
const PROOF_STATES: usize = 200_000;
const PROOF_NODES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Measure {
    /// The most messages
    Messages,
    /// The longest time, if no message takes more than one unit
    Time,
}

impl Measure {
    pub fn of(self, pass: &Pass) -> u64 {
        match self {
            Measure::Messages => pass.messages,
            Measure::Time => pass.time,
        }
    }

    /// The other measure breaks a tie.
    pub fn rank(self, pass: &Pass) -> (u64, u64) {
        match self {
            Measure::Messages => (pass.messages, pass.time),
            Measure::Time => (pass.time, pass.messages),
        }
    }

    /// The tightest upper bound that is claimed for this measure.
    fn bound(self, pass: &Pass) -> Option<Claim> {
        let what = if self == Measure::Time { Claim::ROUNDS } else { Claim::MESSAGES };
        let is_upper_bound = |claim: &&Claim| claim.what == what && claim.relation != Relation::AtLeast;
        pass.claims.iter().filter(is_upper_bound).min_by_key(|claim| claim.expected).cloned()
    }

    fn aim(self) -> Aim {
        match self {
            Measure::Messages => Aim::Messages,
            Measure::Time => Aim::Time,
        }
    }
}

pub struct Worst {
    pub measure: Measure,
    pub case: Case,
    pub pass: Pass,
    /// The paper's upper bound on this measure.
    pub bound: Option<Claim>,
    pub proof: Option<Proof>,
}

/// Why no run costs more.
#[derive(Clone, Copy, PartialEq)]
pub enum Proof {
    ReachesBound,
    EveryOrder,
}

impl Worst {
    fn new(measure: Measure, case: Case, pass: Pass) -> Worst {
        Worst { measure, case, bound: measure.bound(&pass), pass, proof: None }
    }

    pub fn run(&self) -> Run {
        self.pass.run(&self.case)
    }

    fn reaches_bound(&self) -> bool {
        self.bound
            .as_ref()
            .is_some_and(|claim| claim.relation != Relation::Order && claim.measured == claim.expected)
    }

    /// The costliest of this run and of those that a search of every order gave.
    fn proven_by(self, extremes: Vec<Pass>) -> Result<Worst, Box<Failure>> {
        let Worst { measure, case, pass: sampled, .. } = self;
        let most = extremes.iter().map(|pass| measure.of(pass)).max().unwrap_or(0);
        if measure.of(&sampled) > most {
            let what = format!(
                "a run costs {}, but the search of every order found that none costs more than {}",
                grouped(measure.of(&sampled)),
                grouped(most)
            );
            return Err(contradiction(&case, &what));
        }
        let passes = extremes.into_iter().chain([sampled]);
        let costliest = passes.max_by_key(|pass| measure.rank(pass)).expect("there is the sampled one");
        Ok(Worst { proof: Some(Proof::EveryOrder), ..Worst::new(measure, case, costliest) })
    }
}

impl Explorer<'_> {
    /// Climbs, and then tries every order if that is asked for or cheap.
    pub(super) fn find_worst(
        &self,
        case: &Case,
        measure: Measure,
        search: &Search,
        found: &mut Exploration,
    ) -> Result<(), Box<Failure>> {
        // The cost of a self-stabilizing algorithm is that of one recovery.
        let mut case = case.clone();
        case.actions.truncate(1);
        let (runs, peak) = self.climb_all(&case, measure, search.runs);
        found.runs = Some(runs);
        let mut worst = Worst::new(measure, case, peak?);
        // Most papers prove their bounds only for links that keep their order.
        if worst.reaches_bound() && !self.unordered {
            worst.proof = Some(Proof::ReachesBound);
        }
        let is_cheap = self.algorithm.entry.model().ends() && worst.case.graph.node_count() <= PROOF_NODES;
        let budget = match search.exhaustive {
            Some(allowance) => Budget::new(self.monitor, allowance),
            None if is_cheap && worst.proof.is_none() => Budget::of_states(self.monitor, PROOF_STATES),
            None => {
                found.worst = Some(worst);
                return Ok(());
            }
        };
        let (exhausted, states) = self.exhaust(&worst.case, measure.aim(), &budget, &|| false);
        let mut coverage = Coverage::default();
        coverage.add(&worst.case, &exhausted, states, &budget);
        match exhausted {
            Exhausted::Bounded(extremes) => worst = worst.proven_by(extremes)?,
            Exhausted::Failed(failure) => {
                found.is_failure_searched = true;
                return Err(failure);
            }
            Exhausted::Unbounded | Exhausted::Unfinished { .. } => {}
        }
        // A proof that nobody asked for is not missed.
        if search.exhaustive.is_some() || coverage.unfinished.is_none() {
            found.coverage = Some(coverage);
        }
        found.worst = Some(worst);
        Ok(())
    }

    /// The number of runs that the result rests on, and the costliest of them or the first that failed.
    pub fn climb_all(&self, case: &Case, measure: Measure, runs: u64) -> (u64, Result<Pass, Box<Failure>>) {
        let stage = self.monitor.stage();
        let done = AtomicUsize::new(0);
        let peaks = Mutex::new(Vec::new());
        let climbs = runs.min(CLIMBS.len() as u64);
        let share = |climb: u64| (runs - climb).div_ceil(climbs);
        let failure = find_first(climbs, |climb, is_moot| {
            let goes_on = || {
                stage.show(&next_of("run", done.fetch_add(1, Relaxed), runs as usize));
                !is_moot()
            };
            match self.climb(case, measure, climb, share(climb), &goes_on) {
                Ok(peak) => {
                    lock(&peaks).extend(peak.map(|peak| (climb, peak)));
                    None
                }
                Err(failure) => Some(failure),
            }
        });
        if let Some((climb, (step, failure))) = failure {
            let earlier: u64 = (0..climb).map(share).sum();
            return (earlier + step + 1, Err(failure));
        }
        let peaks = std::mem::take(&mut *lock(&peaks));
        let highest = peaks.into_iter().max_by_key(|(climb, peak)| (measure.rank(peak), *climb));
        (runs, Ok(highest.expect("there was a run").1))
    }

    /// The costliest run of one climb, or the step at which a run failed.
    fn climb(
        &self,
        case: &Case,
        measure: Measure,
        climb: u64,
        steps: u64,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Pass>, (u64, Box<Failure>)> {
        let mut rng = self.rng(climb);
        let arcs = 2 * case.graph.links().len() as u64;
        // Where the climb stands.
        let mut setup = self.setup(case, CLIMBS[climb as usize], 0);
        setup.priorities = (0..arcs).map(|_| rng.u32(..)).collect();
        let mut height = (0, 0);
        let mut peak: Option<Pass> = None;
        for step in (0..steps).take_while(|_| goes_on()) {
            let mut next = setup.clone();
            for _ in 0..rng.u64(1..=REDRAWN).min(arcs) {
                next.priorities[rng.u64(..arcs) as usize] = rng.u32(..);
            }
            // The seed decides a corruption, and where priorities drop.
            if rng.u8(..4) == 0 {
                next.seed = rng.u32(..).into();
            }
            let plain = self.plain_schedule(climb, step, measure);
            let trial = match plain {
                Some(schedule) => self.run(case, schedule, next.seed ^ step),
                None => self.run_fairly(case, next.clone()),
            };
            let pass = trial.map_err(|failure| (step, failure))?;
            let rank = measure.rank(&pass);
            if plain.is_none() && rank >= height {
                setup = next;
                height = rank;
            }
            if peak.as_ref().is_none_or(|peak| rank >= measure.rank(peak)) {
                peak = Some(pass);
            }
        }
        Ok(peak)
    }

    /// The last climb gives some of its runs to plain schedules. Adversaries hold messages back, which
    /// leaves the others no time, so the longest runs are often among these.
    fn plain_schedule(&self, climb: u64, step: u64, measure: Measure) -> Option<Schedule> {
        if climb + 1 < CLIMBS.len() as u64 {
            return None;
        }
        if step == 0 {
            return Some(Schedule::Script);
        }
        // A script cannot repeat a self-stabilizing node's steps under delays.
        if self.algorithm.entry.model().has_registers() {
            return None;
        }
        if step == 1 {
            return Some(Schedule::NewestFirst);
        }
        let delays = if step.is_multiple_of(2) { Schedule::Random } else { Schedule::HeavyTail };
        (measure == Measure::Time).then_some(delays)
    }
}
