//! What a run of one algorithm on one graph must achieve.

use spanlab_proto::sim::History;
use spanlab_proto::{Claim, Damage, Entry, Goal, Graph, Output};

use super::{Costs, Demand, Subject, Verdict, claims, components, judge};
use crate::job::Job;
use crate::terminal::words::count;

#[derive(Clone, Copy)]
pub(crate) struct Specification<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) root: usize,
    pub(crate) entry: &'a Entry,
}

/// A tree that was wrong when the root had already announced the end.
pub(crate) struct EarlyEnd {
    /// After how many deliveries.
    pub(crate) deliveries: u64,
    pub(crate) violations: Vec<String>,
}

impl<'a> Specification<'a> {
    pub(crate) fn of(job: &'a Job) -> Self {
        Specification { graph: &job.topology.graph, root: job.topology.root, entry: job.entry }
    }

    fn subject<'s>(
        &'s self,
        damage: &'s Damage,
        outputs: &'s [Output],
        fathers: &'s [Option<usize>],
    ) -> Subject<'s> {
        let (graph, about) = (self.graph, &self.entry.about);
        let root = (!about.elects_root).then_some(self.root);
        Subject { graph, damage, root, kind: about.tree, fathers, outputs: Some(outputs) }
    }

    /// Each node's father, and the verdict. A user's program may build any tree of its kind.
    pub(crate) fn judge(&self, damage: &Damage, outputs: &[Output]) -> (Vec<Option<usize>>, Verdict) {
        let father =
            |(node, output): (usize, &Output)| output.father.map(|port| self.graph.neighbor(node, port));
        let fathers: Vec<_> = outputs.iter().enumerate().map(father).collect();
        let subject = self.subject(damage, outputs, &fathers);
        let demand = if self.entry.program().is_some() { Demand::AnyOfKind } else { Demand::Exact };
        let verdict = judge(&subject, demand, self.entry.traits().goal);
        (fathers, verdict)
    }

    /// The paper's claims against one phase. There are none without a tree to measure.
    pub(crate) fn claims(
        &self,
        damage: &Damage,
        outputs: &[Output],
        (fathers, verdict): (&[Option<usize>], &Verdict),
        costs: Costs,
    ) -> Vec<Claim> {
        let Some(forest) = verdict.forest.as_ref().filter(|forest| !forest.roots.is_empty()) else {
            return Vec::new();
        };
        let subject = self.subject(damage, outputs, fathers);
        let mut facts = claims::facts(&subject, forest, costs);
        if self.entry.traits().goal == Goal::StrongComponents {
            components::measure(&subject, forest, &mut facts);
        }
        self.entry.claims(facts)
    }

    /// The tree must be right at the step where the root terminates, and stay so. This looks at every
    /// state from that step until the last change of an output; `latest` is the caller's to judge.
    pub(crate) fn early_end(&self, history: &History, latest: &[Output]) -> Option<EarlyEnd> {
        let (terminated_after, changes) = (history.terminated_after?, history.late_changes);
        if changes.is_empty() {
            return None;
        }
        let (mut outputs, damage) = (latest.to_vec(), Damage::none(self.graph));
        let undo = |change: &spanlab_proto::sim::Change| {
            std::mem::replace(&mut outputs[change.node], change.before.clone())
        };
        let mut results: Vec<_> = changes.iter().rev().map(undo).collect();
        let mut deliveries = terminated_after;
        for change in changes {
            let violations = self.judge(&damage, &outputs).1.violations;
            if !violations.is_empty() {
                let when = match deliveries - terminated_after {
                    0 => "when the root terminated".into(),
                    later => format!("{} after the root terminated", count(later, "message")),
                };
                let violations =
                    violations.into_iter().map(|violation| format!("{when}: {violation}")).collect();
                return Some(EarlyEnd { deliveries, violations });
            }
            (outputs[change.node], deliveries) = (results.pop()?, change.delivery);
        }
        None
    }
}
