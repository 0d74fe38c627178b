//! One searched run, judged from start to end.

use spanlab_proto::sim::{Delivery, Scheduler, Scheduling, Setup, Severity};
use spanlab_proto::{Claim, Damage, Fault, Graph, Relation};

use super::Explorer;
use crate::terminal::words::grouped;
use crate::verify::{Costs, Measures, Specification, relation_name};

/// A graph, with all else but the order of deliveries that decides a run on it.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) graph: Graph,
    pub(crate) root: usize,
    /// For a self-stabilizing algorithm: how many times all nodes are corrupted, each time from rest.
    pub(crate) corruptions: usize,
}

/// A run that can be repeated.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) case: Case,
    pub(crate) script: Vec<Delivery>,
    /// It decides what a corruption writes.
    pub(crate) seed: u64,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) run: Run,
    /// How many messages had arrived when it went wrong.
    pub(crate) deliveries: u64,
    pub(crate) violations: Vec<String>,
    pub(crate) severity: Severity,
    pub(crate) is_endless: bool,
}

/// A run that did not fail, with the costs of its last phase.
#[derive(Clone)]
pub(crate) struct Pass {
    pub(crate) script: Vec<Delivery>,
    pub(crate) seed: u64,
    pub(crate) messages: u64,
    /// In the papers' measure.
    pub(crate) time: u64,
    /// The paper's claims, as far as they hold for any delays.
    pub(crate) claims: Vec<Claim>,
}

pub(crate) type Trial = Result<Pass, Box<Failure>>;

/// The part of the limit on messages that an unfair order may use up. See [`Explorer::run`].
const UNFAIR_SHARE: u64 = 8;

impl Explorer {
    pub(crate) fn setup(&self, case: &Case, seed: u64) -> Setup {
        let parameters = self.algorithm.parameters_for(case.graph.node_count());
        Setup { root: case.root, parameters, seed, ..Setup::default() }
    }

    pub(crate) fn specification<'c>(&self, case: &'c Case) -> Specification<'c> {
        Specification { graph: &case.graph, root: case.root, entry: self.algorithm.entry }
    }

    pub(super) fn replay(&self, case: &Case, script: &[Delivery], seed: u64) -> Trial {
        let mut scheduling = Scheduling::from(Scheduler::Script);
        scheduling.script = script.to_vec();
        self.run(case, scheduling, seed)
    }

    /// Every message arrives in the end, so a run is endless only if it goes on once the adversary has
    /// given way. Otherwise an algorithm that polls would be accused of the adversary's unfairness.
    pub(crate) fn run(&self, case: &Case, scheduling: Scheduling, seed: u64) -> Trial {
        let unfair = (self.algorithm.message_limit(&case.graph) / UNFAIR_SHARE) as usize;
        let was_fair = scheduling.scheduler == Scheduler::Script && scheduling.script.len() <= unfair;
        match self.judge(case, scheduling, seed) {
            Err(mut failure) if failure.is_endless && !self.algorithm.entry.about.stabilizing => {
                failure.run.script.truncate(unfair);
                if was_fair { Err(failure) } else { self.replay(case, &failure.run.script, seed) }
            }
            trial => trial,
        }
    }

    fn judge(&self, case: &Case, mut scheduling: Scheduling, seed: u64) -> Trial {
        (scheduling.unordered, scheduling.keeps_script) = (self.unordered, true);
        let mut simulation = self.algorithm.entry.scheduled(&case.graph, self.setup(case, seed), scheduling);
        let (specification, damage) = (self.specification(case), Damage::none(&case.graph));
        for corruptions in 0.. {
            let ended = simulation.advance(self.algorithm.message_limit(&case.graph));
            let (history, outputs) = (simulation.history(), simulation.outputs());
            let fail = |violations, deliveries: u64, severity, is_endless| {
                let script = history.script.iter().copied().take(deliveries as usize).collect();
                let run = Run { case: Case { corruptions, ..case.clone() }, script, seed };
                Err(Box::new(Failure { run, deliveries, violations, severity, is_endless }))
            };
            if let Some(early) = specification.early_end(&history, &outputs) {
                return fail(early.violations, early.deliveries, Severity::Error, false);
            }
            let is_final = matches!(ended, Ok(Some(_))) || history.terminated_after.is_some();
            let judged = is_final.then(|| specification.judge(&damage, &outputs));
            if let Some((_, verdict)) = judged.as_ref().filter(|(_, verdict)| !verdict.violations.is_empty())
            {
                let since =
                    history.late_changes.last().map(|change| change.delivery).or(history.terminated_after);
                return fail(
                    verdict.violations.clone(),
                    since.unwrap_or(history.deliveries),
                    Severity::Error,
                    false,
                );
            }
            let cost = match ended {
                Ok(Some(cost)) => cost,
                Ok(None) => {
                    return fail(
                        vec![self.algorithm.endless(&case.graph)],
                        history.deliveries,
                        Severity::Error,
                        true,
                    );
                }
                Err(stuck) => {
                    return fail(vec![stuck.to_string()], history.deliveries, stuck.severity(), false);
                }
            };
            let (fathers, verdict) = judged.expect("a run that has ended is judged");
            let recovery_bound = self.setup(case, seed).parameters.bound.filter(|_| corruptions > 0);
            let claims = |measures| {
                let costs = Costs { messages: &cost.messages, measures: Some(measures), recovery_bound };
                specification.claims(&damage, &outputs, (&fathers, &verdict), costs)
            };
            let measures = Measures::of(&*simulation, cost.time_units);
            let held = claims(measures);
            let broken: Vec<_> = held.iter().filter_map(broken).collect();
            if !broken.is_empty() {
                return fail(broken, history.deliveries, Severity::Error, false);
            }
            if corruptions == case.corruptions {
                let (script, messages) = (history.script.to_vec(), cost.messages.total());
                let claims = if history.has_unit_delays { claims(measures.under_any_delays()) } else { held };
                return Ok(Pass { script, seed, messages, time: history.rounds, claims });
            }
            simulation.apply(Fault::CorruptAll);
        }
        unreachable!("the last corruption ends the loop")
    }
}

fn broken(claim: &Claim) -> Option<String> {
    if claim.holds() || claim.relation == Relation::Order {
        return None;
    }
    let relation = relation_name(claim.relation);
    let (measured, expected) = (grouped(claim.measured), grouped(claim.expected));
    Some(format!(
        "the run took {measured} {}, but the paper claims {relation} {} = {expected}",
        claim.what, claim.formula
    ))
}
