//! The one judge: it takes a phase of a run, simulated or real, to its verdict.

use spanlab_proto::sim::{Change, History, Stuck};
use spanlab_proto::{Claim, Damage, Entry, Goal, Graph, Output};

use super::{Breach, Costs, Demand, Subject, Symptom, Verdict, claims, components};
use crate::job::Job;
use crate::terminal::words::count;

/// What a run of one algorithm on one graph must achieve.
#[derive(Clone, Copy)]
pub(crate) struct Specification<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) root: usize,
    pub(crate) entry: &'a Entry,
    pub(crate) demand: Demand,
}

/// What is known of one phase of a run: its start, or its recovery from one fault.
pub(crate) struct Evidence<'a> {
    pub(crate) damage: &'a Damage,
    /// By node, at the end of the phase.
    pub(crate) outputs: &'a [Output],
    pub(crate) timeline: &'a Timeline,
    pub(crate) ending: Ending<'a>,
}

/// The order of a run's steps, as far as the verdict depends on it. Real nodes give the default.
#[derive(Default)]
pub(crate) struct Timeline {
    deliveries: u64,
    /// After how many deliveries the root terminated.
    terminated_after: Option<u64>,
    /// The outputs that changed after that, in order.
    late_changes: Vec<Change>,
}

pub(crate) enum Ending<'a> {
    /// Nothing is in flight, and nothing will change.
    Rest(Costs<'a>),
    Stuck(&'a Stuck),
    /// It was given up after so many messages.
    Endless(u64),
}

pub(crate) struct Judgement {
    /// By node.
    pub(crate) fathers: Vec<Option<usize>>,
    /// Of the outputs at the end of the phase.
    pub(crate) verdict: Verdict,
    /// The paper's claims. There are none without a tree to measure.
    pub(crate) claims: Vec<Claim>,
    /// All that went wrong, the earliest first.
    pub(crate) breaches: Vec<Breach>,
}

impl Timeline {
    pub(crate) fn of(history: &History) -> Timeline {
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
    pub(crate) fn new(graph: &'a Graph, root: usize, entry: &'a Entry) -> Self {
        let demand = if entry.program().is_some() { Demand::AnyOfKind } else { Demand::Exact };
        Specification { graph, root, entry, demand }
    }

    pub(crate) fn of(job: &'a Job) -> Self {
        Specification::new(&job.topology.graph, job.topology.root, job.entry)
    }

    pub(crate) fn judge(&self, evidence: &Evidence) -> Judgement {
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
        outputs: &'s [Output],
        fathers: &'s [Option<usize>],
    ) -> Subject<'s> {
        let about = &self.entry.about;
        let root = (!about.elects_root).then_some(self.root);
        Subject { graph: self.graph, damage, root, kind: about.tree, fathers, outputs: Some(outputs) }
    }

    /// Each node's father, and whether these outputs are the right result.
    pub(crate) fn check_outputs(&self, damage: &Damage, outputs: &[Output]) -> (Vec<Option<usize>>, Verdict) {
        let mut fathers = Vec::with_capacity(outputs.len());
        for (node, output) in outputs.iter().enumerate() {
            fathers.push(output.father.map(|port| self.graph.neighbor(node, port)));
        }
        let subject = self.subject(damage, outputs, &fathers);
        let verdict = super::judge(&subject, self.demand, self.entry.traits().goal);
        (fathers, verdict)
    }

    /// The paper's claims against a phase that has been judged, at these costs.
    pub(crate) fn claims(&self, evidence: &Evidence, judgement: &Judgement, costs: Costs) -> Vec<Claim> {
        let Some(forest) = judgement.verdict.forest.as_ref().filter(|forest| !forest.roots.is_empty()) else {
            return Vec::new();
        };
        let subject = self.subject(evidence.damage, evidence.outputs, &judgement.fathers);
        let mut facts = claims::facts(&subject, forest, costs);
        if self.entry.traits().goal == Goal::StrongComponents {
            components::measure(&subject, forest, &mut facts);
        }
        self.entry.claims(facts)
    }

    /// The result must be right at the step where the root terminates, and stay so. This looks at every
    /// state from that step until just before the last change of an output.
    fn early_end(&self, timeline: &Timeline, latest: &[Output]) -> Option<Breach> {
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
    pub(crate) fn overrun(&self, limit: u64) -> String {
        let limit = count(limit, "message");
        if self.entry.about.stabilizing {
            format!("the registers are still changing after {limit}")
        } else {
            format!("the run has not ended after {limit}")
        }
    }

    pub(crate) fn endless(&self, limit: u64, deliveries: u64) -> Breach {
        let violation = format!("{}. Do some nodes answer each other for ever?", self.overrun(limit));
        let advice = " If it needs more, raise --max-messages";
        Breach { advice, ..Breach::new(Symptom::Endless, deliveries, vec![violation]) }
    }
}
