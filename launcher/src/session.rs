//! One cluster from start to end: each time it comes to rest, a phase is gathered and verified.

use std::time::{Duration, Instant};

use anyhow::Result;
use spanlab_proto::sim::Schedule;
use spanlab_proto::{Claim, Damage, Facts, Fault, Output, Relation};

use crate::backend::{Advance, Cluster, Gathered};
use crate::job::Job;
use crate::progress::Progress;
use crate::trace::{Event, Recorder, Sink};
use crate::verify::{Forest, Subject, Verdict, verify};
use crate::words::count;

/// The start, or one fault, with the verified state that it led to.
pub(crate) struct Phase {
    pub(crate) fault: Option<Fault>,
    pub(crate) gathered: Gathered,
    /// By node.
    pub(crate) fathers: Vec<Option<usize>>,
    pub(crate) verdict: Verdict,
    /// Empty after a fault, and with no tree to measure.
    pub(crate) claims: Vec<Claim>,
    /// From the start or the fault to the verdict.
    pub(crate) total: Duration,
}

/// All that a run found. Reports and pictures are made from this alone.
pub(crate) struct Outcome<'j> {
    pub(crate) job: &'j Job,
    pub(crate) backend: &'static str,
    /// Never empty once the cluster has first settled.
    pub(crate) phases: Vec<Phase>,
}

pub(crate) struct Session<'j> {
    cluster: Box<dyn Cluster + 'j>,
    pub(crate) outcome: Outcome<'j>,
    shows_logs: bool,
    /// When the present phase began, and the fault that began it.
    began: Instant,
    fault: Option<Fault>,
    recorder: Option<Recorder<'j>>,
}

impl<'j> Session<'j> {
    /// `start` is called here so that its time counts. `shows_logs` if node logs share the terminal.
    pub(crate) fn new(
        job: &'j Job,
        backend: &'static str,
        shows_logs: bool,
        start: impl FnOnce() -> Result<Box<dyn Cluster + 'j>>,
    ) -> Result<Session<'j>> {
        let (began, outcome) = (Instant::now(), Outcome { job, backend, phases: Vec::new() });
        Ok(Session { cluster: start()?, outcome, shows_logs, began, fault: None, recorder: None })
    }

    /// Has these sinks hear the whole run. Call it before the cluster first settles.
    pub(crate) fn record(&mut self, sinks: Vec<Box<dyn Sink + 'j>>) -> Result<()> {
        self.recorder = (!sinks.is_empty()).then(|| Recorder::new(&self.outcome.job.topology.graph, sinks));
        self.collect_steps()
    }

    fn collect_steps(&mut self) -> Result<()> {
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.collect(&mut *self.cluster, &self.outcome))
    }

    /// Lets the sinks write their files, however the run has ended.
    pub(crate) fn write_files(&mut self) -> Result<()> {
        self.recorder.take().map_or(Ok(()), |recorder| recorder.finish(&self.outcome))
    }

    /// Waits until the cluster is at rest, verifies it, and warns of anything odd.
    pub(crate) fn settle(&mut self) -> Result<&Phase> {
        let phase = self.settle_quietly()?;
        phase.gathered.warnings.iter().for_each(|warning| say!("warning: {warning}"));
        if let (None, unreached @ 1..) = (phase.fault, phase.unreached()) {
            let (nodes, verb) = (count(unreached, "node"), if unreached == 1 { "is" } else { "are" });
            say!("warning: {nodes} {verb} not connected to the root, and left unreached");
        }
        Ok(phase)
    }

    /// Waits until the cluster is at rest, and only then verifies it.
    pub(crate) fn settle_quietly(&mut self) -> Result<&Phase> {
        let mut progress = Progress::new(self.shows_logs);
        let gathered = loop {
            crate::interrupt::check()?;
            // The steps before a failure are the ones most worth having.
            let (advance, collected) = (self.cluster.advance(), self.collect_steps());
            match advance.and_then(|advance| collected.map(|()| advance))? {
                Advance::Working(doing) => progress.show(&doing),
                Advance::AtRest(gathered) => break *gathered,
            }
        };
        drop(progress);
        let phase = Phase::verified(self.outcome.job, self.fault, gathered, self.began);
        self.outcome.phases.push(phase);
        if let Some(recorder) = &mut self.recorder {
            recorder.tell(&Event::Rest, &self.outcome);
        }
        Ok(self.outcome.last())
    }

    /// Applies a fault to a cluster that has settled.
    pub(crate) fn apply(&mut self, fault: Fault) -> Result<()> {
        self.collect_steps()?;
        if let Some(recorder) = &mut self.recorder {
            recorder.tell(&Event::Fault(fault), &self.outcome);
            recorder.switch(&mut *self.cluster)?;
        }
        (self.began, self.fault) = (Instant::now(), Some(fault));
        self.cluster.apply(fault)
    }

    pub(crate) fn check_health(&mut self) -> Result<()> {
        self.cluster.check_health()?;
        self.collect_steps()
    }

    /// Takes the cluster down.
    pub(crate) fn finish(self) -> Outcome<'j> {
        self.outcome
    }
}

impl Phase {
    fn verified(job: &Job, fault: Option<Fault>, gathered: Gathered, began: Instant) -> Phase {
        let (graph, about) = (&job.topology.graph, &job.entry.about);
        let father = |(node, output): (usize, &Output)| output.father.map(|port| graph.neighbor(node, port));
        let fathers: Vec<_> = gathered.outputs.iter().enumerate().map(father).collect();
        let verdict = verify(&Subject {
            graph,
            damage: &gathered.damage,
            root: (!about.elects_root).then_some(job.topology.root),
            kind: about.tree,
            fathers: &fathers,
            outputs: Some(&gathered.outputs),
        });
        let tree = verdict.forest.as_ref().filter(|forest| fault.is_none() && !forest.roots.is_empty());
        let claims = tree.map(|forest| measure_claims(job, &gathered, forest)).unwrap_or_default();
        Phase { fault, gathered, fathers, verdict, claims, total: began.elapsed() }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.verdict.violations.is_empty()
    }

    pub(crate) fn damage(&self) -> &Damage {
        &self.gathered.damage
    }

    /// How many nodes are running but rightly outside the tree.
    pub(crate) fn unreached(&self) -> usize {
        let outside = |forest: &Forest| {
            (0..self.fathers.len())
                .filter(|&node| !forest.spans(node) && !self.damage().is_down(node))
                .count()
        };
        self.verdict.forest.as_ref().map_or(0, outside)
    }

    /// The running nodes whose father is not what it was in an earlier phase.
    pub(crate) fn changed_since(&self, earlier: &Phase) -> impl Iterator<Item = usize> {
        (0..self.fathers.len())
            .filter(|&node| self.fathers[node] != earlier.fathers[node] && !self.damage().is_down(node))
    }
}

impl Outcome<'_> {
    pub(crate) fn last(&self) -> &Phase {
        self.phases.last().expect("the cluster has settled")
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.phases.iter().all(Phase::is_valid)
    }

    /// Whether every tree was valid and every exact claim held.
    pub(crate) fn passed(&self) -> bool {
        self.is_valid()
            && self.claims().iter().all(|claim| claim.holds() || claim.relation == Relation::Order)
    }

    /// The root: the one that was given, or the first that was elected.
    pub(crate) fn root(&self) -> usize {
        let elected = self.last().verdict.forest.as_ref().and_then(|forest| forest.roots.first());
        elected.copied().unwrap_or(self.job.topology.root)
    }

    /// The paper's claims against the first phase.
    pub(crate) fn claims(&self) -> &[Claim] {
        &self.phases[0].claims
    }
}

/// Holds the paper's formulas against what was gathered.
fn measure_claims(job: &Job, gathered: &Gathered, forest: &Forest) -> Vec<Claim> {
    let mut facts = Facts {
        leaves: forest.leaves() as u64,
        messages: gathered.messages.clone(),
        unit_time: gathered.time_units.and_then(|(time, by)| (by == Schedule::Unit).then_some(time as u64)),
        counters: Output::counters(&gathered.outputs),
        ..Facts::default()
    };
    for node in forest.nodes() {
        let degree = gathered.damage.neighbors(&job.topology.graph, node).count() as u64;
        facts.n += 1;
        facts.m += degree;
        facts.ends += u64::from(degree == 1 && forest.depth(node) > 0);
        facts.depth = facts.depth.max(forest.distance(node).into());
        facts.max_degree = facts.max_degree.max(degree);
    }
    facts.m /= 2;
    (job.entry.about.claims)(&facts)
}
