//! The one judge: it takes a phase of a run, simulated or real, to its verdict.

mod breach;
mod facts;

pub use breach::{Breach, Symptom};
pub use facts::{Costs, Measures, relation_name};
use spanlab_proto::model::NodeOutput;
use spanlab_proto::simulator::{Change, History};
use spanlab_proto::{Claim, Damage, Entry, Graph, Stuck};

use crate::job::Job;
use crate::problem::{self, Demand, Subject, Verdict};
use spanlab_formats::words::count;

/// What a run of one algorithm on one graph must achieve.
#[derive(Clone, Copy)]
pub struct Specification<'a> {
    pub graph: &'a Graph,
    pub root: usize,
    pub entry: &'a Entry,
    pub demand: Demand,
}

/// What is known of one phase of a run: its start, or its recovery from one fault.
pub struct Evidence<'a> {
    pub damage: &'a Damage,
    /// By node, at the end of the phase.
    pub outputs: &'a [NodeOutput],
    pub timeline: &'a Timeline,
    pub ending: Ending<'a>,
}

/// The order of a run's steps, as far as the verdict depends on it. Real nodes give the default.
#[derive(Default)]
pub struct Timeline {
    deliveries: u64,
    /// After how many deliveries the root terminated.
    terminated_after: Option<u64>,
    /// The outputs that changed after that, in order.
    late_changes: Vec<Change>,
}

pub enum Ending<'a> {
    /// Nothing is in flight, and nothing will change.
    Rest(Costs<'a>),
    Stuck(&'a Stuck),
    /// It was given up after so many messages.
    Endless(u64),
}

pub struct Judgement {
    /// By node.
    pub fathers: Vec<Option<usize>>,
    /// Of the outputs at the end of the phase.
    pub verdict: Verdict,
    /// The paper's claims. There are none without a tree to measure.
    pub claims: Vec<Claim>,
    /// All that went wrong, the earliest first.
    pub breaches: Vec<Breach>,
}

impl Timeline {
    pub fn of(history: &History) -> Timeline {
        Timeline {
            deliveries: history.deliveries,
            terminated_after: history.terminated_after,
            late_changes: history.late_changes.to_vec(),
        }
    }

    /// Since when the final outputs have stood, and been due to be right.
    fn settled_after(&self) -> u64 {
        let last_change = self.late_changes.last().map(|change| change.delivery);
        last_change.or(self.terminated_after).unwrap_or(self.deliveries)
    }
}

impl<'a> Specification<'a> {
    /// A user's program may build any tree of its kind.
    pub fn new(graph: &'a Graph, root: usize, entry: &'a Entry) -> Self {
        let demand = if entry.program().is_some() { Demand::AnyOfKind } else { Demand::Exact };
        Specification { graph, root, entry, demand }
    }

    pub fn of(job: &'a Job) -> Self {
        Specification::new(&job.topology.graph, job.topology.root, job.entry)
    }

    pub fn judge(&self, evidence: &Evidence) -> Judgement {
        let Evidence { damage, outputs, timeline, ending } = evidence;
        let (fathers, verdict) = self.check_outputs(damage, outputs);
        let mut breaches = Vec::from_iter(self.early_end(timeline, outputs));
        // A run that was cut short before it announced its end has promised nothing yet.
        if matches!(ending, Ending::Rest(_)) || timeline.terminated_after.is_some() {
            breaches.extend(Breach::of_verdict(&verdict, timeline.settled_after()));
        }
        let mut judgement = Judgement { fathers, verdict, claims: Vec::new(), breaches };
        let last = match *ending {
            Ending::Rest(costs) => {
                judgement.claims = self.claims(evidence, &judgement, costs);
                Breach::of_claims(&judgement.claims, timeline.deliveries)
            }
            Ending::Stuck(stuck) => Some(Breach::of_stuck(stuck, self.graph, timeline.deliveries)),
            Ending::Endless(limit) => Some(self.endless(limit, timeline.deliveries)),
        };
        judgement.breaches.extend(last);
        judgement
    }

    fn subject<'s>(
        &'s self,
        damage: &'s Damage,
        outputs: &'s [NodeOutput],
        fathers: &'s [Option<usize>],
    ) -> Subject<'s> {
        Subject {
            graph: self.graph,
            damage,
            root: self.entry.model().knows_root.then_some(self.root),
            problem: self.entry.about().problem,
            demand: self.demand,
            fathers,
            outputs: Some(outputs),
        }
    }

    /// Each node's father, and whether these outputs are the right result.
    pub fn check_outputs(&self, damage: &Damage, outputs: &[NodeOutput]) -> (Vec<Option<usize>>, Verdict) {
        let mut fathers = Vec::with_capacity(outputs.len());
        for (node, output) in outputs.iter().enumerate() {
            fathers.push(output.father.map(|port| self.graph.neighbor(node, port)));
        }
        let subject = self.subject(damage, outputs, &fathers);
        let verdict = problem::verify(&subject);
        (fathers, verdict)
    }

    /// The paper's claims against a phase that has been judged, at these costs.
    pub fn claims(&self, evidence: &Evidence, judgement: &Judgement, costs: Costs) -> Vec<Claim> {
        let Some(forest) = judgement.verdict.forest.as_ref().filter(|forest| !forest.roots.is_empty()) else {
            return Vec::new();
        };
        let subject = self.subject(evidence.damage, evidence.outputs, &judgement.fathers);
        let mut facts = facts::measure(&subject, forest, costs);
        problem::of(subject.problem).measure(&subject, forest, &mut facts);
        self.entry.check_claims(facts)
    }

    /// The result must be right at the step where the root terminates, and stay so. This looks at every
    /// state from that step until just before the last change of an output.
    fn early_end(&self, timeline: &Timeline, latest: &[NodeOutput]) -> Option<Breach> {
        let terminated_after = timeline.terminated_after?;
        if timeline.late_changes.is_empty() {
            return None;
        }
        let mut outputs = latest.to_vec();
        let mut undone = Vec::new();
        for change in timeline.late_changes.iter().rev() {
            undone.push(std::mem::replace(&mut outputs[change.node], change.before.clone()));
        }
        // Only an algorithm that takes no faults terminates.
        let damage = Damage::none(self.graph);
        let mut deliveries = terminated_after;
        for (change, after) in timeline.late_changes.iter().zip(undone.into_iter().rev()) {
            let (_, verdict) = self.check_outputs(&damage, &outputs);
            if let Some(mut breach) = Breach::of_verdict(&verdict, deliveries) {
                let when = match deliveries - terminated_after {
                    0 => "when the root terminated".into(),
                    later => format!("{} after the root terminated", count(later, "message")),
                };
                for violation in &mut breach.violations {
                    *violation = format!("{when}: {violation}");
                }
                return Some(breach);
            }
            outputs[change.node] = after;
            deliveries = change.delivery;
        }
        None
    }

    /// What a run has done that passes its limit on messages.
    pub fn overrun(&self, limit: u64) -> String {
        let limit = count(limit, "message");
        if self.entry.model().has_registers() {
            format!("the registers are still changing after {limit}")
        } else {
            format!("the run has not ended after {limit}")
        }
    }

    pub fn endless(&self, limit: u64, deliveries: u64) -> Breach {
        let violation = format!("{}. Do some nodes answer each other for ever?", self.overrun(limit));
        let advice = " If it needs more, raise --max-messages";
        Breach { advice, ..Breach::new(Symptom::Endless, deliveries, vec![violation]) }
    }
}
