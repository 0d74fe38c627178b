//! One searched run, made and judged from start to end.

use spanlab_proto::sim::{Delivery, Observed, Schedule, Scheduler, Scheduling, Setup};
use spanlab_proto::{Claim, Damage, Fault, Graph};

use super::Explorer;
use crate::verify::{Breach, Costs, Ending, Evidence, Measures, Specification, Symptom, Timeline};

/// An unfair order may use up one part in so many of an endless run. See [`Explorer::run`].
const UNFAIR_SHARE: u64 = 8;

/// A graph, with all else but the order of deliveries that decides a run on it.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) graph: Graph,
    pub(crate) root: usize,
    /// Each strikes once the network has come to rest.
    pub(crate) faults: Vec<Fault>,
}

/// A run that can be repeated.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) case: Case,
    pub(crate) order: Order,
    /// It decides what a corruption writes.
    pub(crate) seed: u64,
}

/// An order of deliveries.
#[derive(Clone, Default)]
pub(crate) struct Order {
    pub(crate) script: Vec<Delivery>,
    /// A fair loop that follows the script for ever. It may be empty.
    pub(crate) repeat: Vec<Delivery>,
    /// Whether all messages of a unit of time arrive at one instant. A script cannot say so, and a
    /// self-stabilizing node can tell: it computes only once it has read them all.
    pub(crate) is_simultaneous: bool,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) run: Run,
    pub(crate) breach: Breach,
    /// The messages that it took to make the run, as a measure of the work.
    pub(super) messages: u64,
}

/// A run that did not fail, with the costs of its last phase.
#[derive(Clone)]
pub(crate) struct Pass {
    pub(crate) order: Order,
    pub(crate) seed: u64,
    pub(crate) messages: u64,
    /// In the papers' measure.
    pub(crate) time: u64,
    /// The paper's claims, as far as they hold for any delays.
    pub(crate) claims: Vec<Claim>,
}

pub(crate) type Trial = Result<Pass, Box<Failure>>;

impl Case {
    /// Its numbers of nodes and links.
    pub(crate) fn size(&self) -> [usize; 2] {
        [self.graph.node_count(), self.graph.links().len()]
    }
}

impl Order {
    pub(crate) fn of_script(script: Vec<Delivery>) -> Order {
        Order { script, ..Order::default() }
    }

    pub(crate) fn scheduling(&self) -> Scheduling {
        if self.is_simultaneous {
            return Scheduler::Basic(Schedule::Unit).into();
        }
        let mut scheduling = Scheduling::from(Scheduler::Script);
        scheduling.script = self.script.clone();
        scheduling.repeat = self.repeat.clone();
        scheduling
    }
}

impl Explorer<'_> {
    pub(super) fn setup(&self, case: &Case, seed: u64) -> Setup {
        let parameters = self.algorithm.parameters_for(case.graph.node_count());
        Setup { root: case.root, parameters, seed, ..Setup::default() }
    }

    pub(super) fn specification<'c>(&self, case: &'c Case) -> Specification<'c> {
        let usual = Specification::new(&case.graph, case.root, self.algorithm.entry);
        Specification { demand: self.demand.unwrap_or(usual.demand), ..usual }
    }

    pub(super) fn replay(&self, case: &Case, script: &[Delivery], seed: u64) -> Trial {
        self.run(case, Order::of_script(script.to_vec()).scheduling(), seed)
    }

    /// Every message arrives in the end, so a run is endless only if it goes on once the adversary has
    /// given way. Otherwise an algorithm that polls would be accused of the adversary's unfairness.
    pub(crate) fn run(&self, case: &Case, scheduling: Scheduling, seed: u64) -> Trial {
        // After a script, and under unit delays, the oldest message goes first.
        let chosen = match scheduling.scheduler {
            Scheduler::Script => scheduling.script.len(),
            Scheduler::Basic(Schedule::Unit) => 0,
            _ => usize::MAX,
        };
        let mut failure = match self.run_as_given(case, scheduling, seed) {
            Err(failure) if failure.breach.symptom == Symptom::Endless => failure,
            trial => return trial,
        };
        // The simulator itself keeps the runs of a self-stabilizing algorithm fair.
        if self.algorithm.entry.about.stabilizing {
            return Err(failure);
        }
        let unfair = (failure.breach.deliveries / UNFAIR_SHARE) as usize;
        failure.run.order.script.truncate(unfair);
        if chosen <= unfair {
            return Err(failure);
        }
        self.replay(case, &failure.run.order.script, seed)
    }

    /// Makes the run, whether its order is fair or not.
    pub(super) fn run_as_given(&self, case: &Case, mut scheduling: Scheduling, seed: u64) -> Trial {
        let is_unit = scheduling.scheduler == Scheduler::Basic(Schedule::Unit);
        let is_simultaneous = is_unit && self.algorithm.entry.about.stabilizing;
        let order = |script: &[Delivery]| Order { is_simultaneous, ..Order::of_script(script.to_vec()) };
        scheduling.unordered = self.unordered;
        scheduling.keeps_script = true;
        let mut simulation = self.algorithm.entry.scheduled(&case.graph, self.setup(case, seed), scheduling);
        let mut damage = Damage::none(&case.graph);
        let mut struck = 0;
        loop {
            let phase = self.run_phase(case, &mut *simulation, &damage, struck > 0);
            let history = simulation.history();
            match (phase, case.faults.get(struck)) {
                (Err(breach), _) => {
                    let made = history.script.len().min(breach.deliveries as usize);
                    let case = Case { faults: case.faults[..struck].to_vec(), ..case.clone() };
                    let run = Run { case, order: order(&history.script[..made]), seed };
                    let messages = history.deliveries.max(history.messages);
                    return Err(Box::new(Failure { run, breach, messages }));
                }
                (Ok((messages, claims)), None) => {
                    return Ok(Pass {
                        order: order(history.script),
                        seed,
                        messages,
                        time: history.rounds,
                        claims,
                    });
                }
                (Ok(_), Some(&fault)) => {
                    damage.apply(&case.graph, fault);
                    simulation.apply(fault);
                    struck += 1;
                }
            }
        }
    }

    /// Lets the network come to rest. Returns its messages and the claims, or what went wrong first.
    fn run_phase(
        &self,
        case: &Case,
        simulation: &mut dyn Observed,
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
