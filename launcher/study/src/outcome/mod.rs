//! What a run found: a verified phase for its start, and one for each fault.

mod gathered;
mod history;

use std::time::Duration;

use spanlab_proto::{Claim, Damage, Fault, Relation};

use crate::job::Job;
use crate::judge::{Costs, Ending, Evidence, Judgement, Specification, Symptom};
use crate::problem::WeakPoints;
use crate::problem::{Forest, Verdict};
pub use gathered::{Gathered, Loss};
pub use history::{Playback, Record};
use spanlab_formats::words::LISTED;
use spanlab_proto::model::Problem;

/// The start, or one fault, with the verified state that it led to.
pub struct Phase {
    pub fault: Option<Fault>,
    /// The machines that were lost on the way, or that began it.
    pub losses: Vec<Loss>,
    pub gathered: Gathered,
    /// By node.
    pub fathers: Vec<Option<usize>>,
    pub verdict: Verdict,
    /// Empty with no tree to measure.
    pub claims: Vec<Claim>,
    /// From the start or the fault to the verdict. The caller has the clock, and sets it.
    pub total: Duration,
}

/// How far a phase's tree reaches, in a size that does not grow with the graph.
pub struct Span {
    /// The first few roots, and how many others there are.
    pub roots: Vec<usize>,
    pub more_roots: usize,
    /// Numbers of nodes.
    pub in_tree: usize,
    pub unreached: usize,
    pub down: usize,
}

/// All that a run found. Reports and pictures are made from this alone.
pub struct Outcome<'j> {
    pub job: &'j Job,
    pub backend: &'static str,
    /// Never empty once the cluster has first settled.
    pub phases: Vec<Record>,
    /// The two phases that are kept whole: the start, and the latest after it.
    first: Option<Phase>,
    latest: Option<Phase>,
    /// Whether a signal or a failure cut the run short.
    pub is_interrupted: bool,
    /// What that failure was.
    pub failure: Option<String>,
}

impl Phase {
    pub fn verified(job: &Job, fault: Option<Fault>, losses: Vec<Loss>, gathered: Gathered) -> Phase {
        let is_given = job.simulated.as_ref().is_some_and(|run| !run.registers.is_empty());
        let is_recovery = fault.is_some() || !losses.is_empty() || is_given;
        let recovery_bound = job.parameters.bound.filter(|_| is_recovery);
        let costs = Costs { messages: &gathered.messages, measures: gathered.measures, recovery_bound };
        let Judgement { fathers, mut verdict, claims, breaches } = Specification::of(job).judge(&Evidence {
            damage: &gathered.damage,
            outputs: &gathered.outputs,
            timeline: &gathered.timeline,
            ending: Ending::Rest(costs),
        });
        verdict.violations = gathered.violations.clone();
        // A report shows a broken claim in its table of claims.
        for breach in
            breaches.into_iter().filter(|breach| !matches!(breach.symptom, Symptom::BrokenClaims(_)))
        {
            verdict.violations.extend(breach.violations);
        }
        Phase { fault, losses, gathered, fathers, verdict, claims, total: Duration::ZERO }
    }

    pub fn is_valid(&self) -> bool {
        self.verdict.violations.is_empty()
    }

    pub fn damage(&self) -> &Damage {
        &self.gathered.damage
    }

    /// How many nodes are running but rightly outside the tree.
    pub fn unreached(&self) -> usize {
        let outside = |forest: &Forest| {
            (0..self.fathers.len())
                .filter(|&node| !forest.spans(node) && !self.damage().is_down(node))
                .count()
        };
        self.verdict.forest.as_ref().map_or(0, outside)
    }

    pub fn span(&self) -> Span {
        let forest = self.verdict.forest.as_ref();
        let roots = forest.map_or(&[][..], |forest| &forest.roots);
        Span {
            roots: roots.iter().copied().take(LISTED).collect(),
            more_roots: roots.len().saturating_sub(LISTED),
            in_tree: forest.map_or(0, |forest| forest.preorder.len()),
            unreached: self.unreached(),
            down: (0..self.fathers.len()).filter(|&node| self.damage().is_down(node)).count(),
        }
    }
}

impl<'j> Outcome<'j> {
    pub fn new(job: &'j Job, backend: &'static str) -> Self {
        Outcome {
            job,
            backend,
            phases: Vec::new(),
            first: None,
            latest: None,
            is_interrupted: false,
            failure: None,
        }
    }

    pub fn push(&mut self, phase: Phase) {
        self.phases.push(Record::of(&phase, self.latest.as_ref().or(self.first.as_ref())));
        if self.first.is_none() {
            self.first = Some(phase);
        } else {
            self.latest = Some(phase);
        }
    }

    pub fn first(&self) -> &Phase {
        self.first.as_ref().expect("the cluster has settled")
    }

    pub fn last(&self) -> &Phase {
        self.latest.as_ref().unwrap_or_else(|| self.first())
    }

    pub fn is_valid(&self) -> bool {
        self.phases.iter().all(Record::is_valid)
    }

    /// Whether every tree was valid and every exact claim held.
    pub fn passed(&self) -> bool {
        let mut claims = self.phases.iter().flat_map(|phase| &phase.claims);
        self.is_valid() && claims.all(|claim| claim.holds() || claim.relation == Relation::Order)
    }

    /// The root: the one that was given, or the first that was elected.
    pub fn root(&self) -> usize {
        let elected = self.last().verdict.forest.as_ref().and_then(|forest| forest.roots.first());
        elected.copied().unwrap_or(self.job.topology.root)
    }

    /// Of the last phase, with both lists sorted. `None` unless the algorithm looks for them.
    pub fn weak_points(&self) -> Option<WeakPoints> {
        if self.job.entry.about().problem != Problem::Blocks {
            return None;
        }
        let mut weak = WeakPoints::of(&self.job.topology.graph, &self.last().gathered.outputs);
        weak.links.sort_unstable();
        Some(weak)
    }

    /// The paper's claims against the first phase.
    pub fn claims(&self) -> &[Claim] {
        &self.first().claims
    }
}
