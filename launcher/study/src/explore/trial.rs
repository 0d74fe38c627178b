//! One searched run, made and judged from start to end.

use spanlab_proto::model::Action;
use spanlab_proto::simulator::{Schedule, Setup, Simulator};
use spanlab_proto::{Claim, Damage, Fault, Graph};

use super::Explorer;
use crate::judge::{Breach, Costs, Ending, Evidence, Measures, Specification, Symptom, Timeline};

/// An unfair order may use up one part in so many of an endless run. See [`Explorer::run_fairly`].
const UNFAIR_SHARE: u64 = 8;

/// A graph, with the actions that are decided before a run on it.
#[derive(Clone)]
pub struct Case {
    pub graph: Graph,
    pub root: usize,
    /// Under any schedule the faults strike, each once the network has come to rest. Only a script follows
    /// the deliveries.
    pub actions: Vec<Action>,
}

/// A run that can be repeated.
#[derive(Clone)]
pub struct Run {
    /// With all of the run's actions.
    pub case: Case,
    /// A fair loop that follows them for ever. It may be empty.
    pub repeat: Vec<Action>,
    /// It is a script, unless that cannot repeat the run. Under unit delays a node with registers computes
    /// only once it has read all that arrives at one instant.
    pub schedule: Schedule,
    /// It decides what a corruption writes.
    pub seed: u64,
}

#[derive(Clone)]
pub struct Failure {
    pub run: Run,
    pub breach: Breach,
    /// The messages that it took to make the run, as a measure of the work.
    pub(super) messages: u64,
}

/// A run that did not fail, with the costs of its last phase.
#[derive(Clone)]
pub struct Pass {
    pub actions: Vec<Action>,
    schedule: Schedule,
    seed: u64,
    pub messages: u64,
    /// In the papers' measure.
    pub time: u64,
    /// The paper's claims, as far as they hold for any delays.
    pub claims: Vec<Claim>,
}

pub(crate) type Trial = Result<Pass, Box<Failure>>;

pub fn count_deliveries(actions: &[Action]) -> u64 {
    actions.iter().filter_map(|action| action.delivery()).count() as u64
}

/// The actions up to so many deliveries, and the faults that follow the last of those.
fn until(actions: &[Action], deliveries: u64) -> Vec<Action> {
    let mut places = actions.iter().enumerate().filter(|(_, action)| action.delivery().is_some());
    let end = places.nth(deliveries as usize).map_or(actions.len(), |(place, _)| place);
    actions[..end].to_vec()
}

impl Case {
    /// Its numbers of nodes and links.
    pub fn size(&self) -> [usize; 2] {
        [self.graph.node_count(), self.graph.links().len()]
    }

    pub fn faults(&self) -> impl Iterator<Item = Fault> {
        self.actions.iter().filter_map(|action| action.fault())
    }

    pub fn with_actions(&self, actions: Vec<Action>) -> Case {
        Case { graph: self.graph.clone(), root: self.root, actions }
    }
}

impl Run {
    pub fn scripted(case: Case, seed: u64) -> Run {
        Run { case, repeat: Vec::new(), schedule: Schedule::Script, seed }
    }
}

impl Pass {
    /// This run, which was made on the graph of that case.
    pub fn run(&self, case: &Case) -> Run {
        Run { schedule: self.schedule, ..Run::scripted(case.with_actions(self.actions.clone()), self.seed) }
    }
}

impl Explorer<'_> {
    pub(super) fn setup(&self, case: &Case, schedule: Schedule, seed: u64) -> Setup {
        let mut setup = Setup::new(case.root, self.algorithm.parameters_for(case.graph.node_count()), seed);
        setup.schedule = schedule;
        setup.unordered = self.unordered;
        setup.keeps_script = true;
        if schedule == Schedule::Script {
            setup.script = case.actions.clone();
        }
        setup
    }

    pub(super) fn specification<'c>(&self, case: &'c Case) -> Specification<'c> {
        let usual = Specification::new(&case.graph, case.root, self.algorithm.entry);
        Specification { demand: self.demand.unwrap_or(usual.demand), ..usual }
    }

    pub fn run(&self, case: &Case, schedule: Schedule, seed: u64) -> Trial {
        self.run_fairly(case, self.setup(case, schedule, seed))
    }

    /// Every message arrives in the end, so a run is endless only if it goes on once the adversary has
    /// given way. Otherwise an algorithm that polls would be accused of the adversary's unfairness.
    pub(super) fn run_fairly(&self, case: &Case, setup: Setup) -> Trial {
        // After a script, and under unit delays, the oldest message goes first.
        let chosen = match setup.schedule {
            Schedule::Script | Schedule::Unit => count_deliveries(&setup.script),
            _ => u64::MAX,
        };
        let mut failure = match self.run_as_given(case, setup) {
            Err(failure) if failure.breach.symptom == Symptom::Endless => failure,
            trial => return trial,
        };
        // Over registers the simulator itself releases what is held back.
        if self.algorithm.entry.model().has_registers() {
            return Err(failure);
        }
        let unfair = failure.breach.deliveries / UNFAIR_SHARE;
        let run = &mut failure.run;
        run.case.actions = until(&run.case.actions, unfair);
        if chosen <= unfair {
            return Err(failure);
        }
        self.run(&run.case, Schedule::Script, run.seed)
    }

    /// Makes the run, whether its order is fair or not.
    pub(super) fn run_as_given(&self, case: &Case, setup: Setup) -> Trial {
        let seed = setup.seed;
        let is_simultaneous =
            setup.schedule == Schedule::Unit && self.algorithm.entry.model().has_registers();
        let schedule = if is_simultaneous { Schedule::Unit } else { Schedule::Script };
        let mut simulation = self.algorithm.entry.simulate(&case.graph, setup);
        let mut damage = Damage::none(&case.graph);
        let mut faults = case.faults();
        let mut is_recovery = false;
        loop {
            let phase = self.run_phase(case, &mut simulation, &damage, is_recovery);
            let history = simulation.history();
            match (phase, faults.next()) {
                (Err(breach), _) => {
                    let case = case.with_actions(until(history.script, breach.deliveries));
                    let run = Run { schedule, ..Run::scripted(case, seed) };
                    let messages = history.deliveries.max(history.messages);
                    return Err(Box::new(Failure { run, breach, messages }));
                }
                (Ok((messages, claims)), None) => {
                    let actions = history.script.to_vec();
                    return Ok(Pass { actions, schedule, seed, messages, time: history.rounds, claims });
                }
                (Ok(_), Some(fault)) => {
                    damage.apply(&case.graph, fault);
                    simulation.apply(fault);
                    is_recovery = true;
                }
            }
        }
    }

    /// Lets the network come to rest. Returns its messages and the claims, or what went wrong first.
    fn run_phase(
        &self,
        case: &Case,
        simulation: &mut Simulator,
        damage: &Damage,
        is_recovery: bool,
    ) -> Result<(u64, Vec<Claim>), Breach> {
        let specification = self.specification(case);
        let limit = self.algorithm.message_limit(&case.graph);
        let advanced = simulation.advance(limit);
        let bound = self.algorithm.parameters_for(case.graph.node_count()).bound;
        let ending = match &advanced {
            Ok(Some(cost)) => Ending::Rest(Costs {
                messages: &cost.messages,
                measures: Some(Measures::of(simulation, cost.time_units)),
                recovery_bound: bound.filter(|_| is_recovery),
            }),
            Ok(None) => Ending::Endless(limit),
            Err(stuck) => Ending::Stuck(stuck),
        };
        let history = simulation.history();
        let outputs = simulation.outputs();
        let evidence = Evidence { damage, outputs: &outputs, timeline: &Timeline::of(&history), ending };
        let mut judgement = specification.judge(&evidence);
        if !judgement.breaches.is_empty() {
            return Err(judgement.breaches.swap_remove(0));
        }
        let Ending::Rest(costs) = evidence.ending else { unreachable!("any other ending is a breach") };
        if history.has_unit_delays {
            judgement.claims = specification.claims(&evidence, &judgement, costs.under_any_delays());
        }
        Ok((costs.messages.total(), judgement.claims))
    }
}
