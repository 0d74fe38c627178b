//! The simulator as a cluster.

mod forecast;

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use forecast::Forecast;
use spanlab_proto::simulator::{Cost, Simulator};
use spanlab_proto::{Damage, Fault, Severity};

use super::{Advance, Cluster, RecordedSteps};
use crate::terminal::exit::{cluster_failed, own_failure};
use crate::terminal::interrupt;
use crate::terminal::progress::Progress;
use crate::terminal::words::{count, grouped, printable_lines};
use spanlab_study::job::Job;
use spanlab_study::judge::{Breach, Ending, Evidence, Measures, Specification, Timeline};
use spanlab_study::outcome::Gathered;

/// How long one call of `advance` works. Ctrl-C and the progress line wait for that.
const SLICE: Duration = Duration::from_millis(100);

/// The most messages that are delivered between two looks at the clock. Fewer are, if they are slow.
const BATCH: u64 = 256;

/// The most messages of one `advance` that records its steps, which wait in memory.
const RECORDED_MESSAGES: u64 = 1 << 11;

/// How often the nodes in the tree are counted, which takes time in their number.
const COUNT_PERIOD: Duration = Duration::from_millis(800);

/// Ends a call of `advance` where the run waits for the user to choose a delivery.
#[derive(Debug)]
struct Waiting;

impl std::fmt::Display for Waiting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the run waits for the choice of a delivery")
    }
}

pub(crate) struct Sim<'j> {
    job: &'j Job,
    simulation: Simulator<'j>,
    forecast: Forecast<'j>,
    is_recording: bool,
    damage: Damage,
    setup: Duration,
    /// When the present phase began, and the messages that it may still take.
    began: Instant,
    allowance: u64,
    /// The nodes in the tree, and when they were counted.
    in_tree: (Option<usize>, Instant),
}

impl<'j> Sim<'j> {
    pub(crate) fn new(job: &'j Job) -> Result<Sim<'j>> {
        let graph = &job.topology.graph;
        let began = Instant::now();
        let forecast = Forecast::new(job)?;
        let mut simulation = job.entry.simulate(graph, job.setup());
        let damage = Damage::none(graph);
        for (node, text) in job.simulated.iter().flat_map(|simulated| &simulated.registers) {
            let set = simulation.set_register(*node, text);
            set.map_err(|why| {
                anyhow!("--register for node {} of {}: {why}", graph.id(*node), job.entry.name())
            })?;
        }
        let setup = began.elapsed();
        let began = Instant::now();
        let allowance = job.message_limit().unwrap_or(u64::MAX);
        Ok(Sim {
            job,
            simulation,
            forecast,
            is_recording: false,
            damage,
            setup,
            began,
            allowance,
            in_tree: (None, began),
        })
    }

    pub(crate) fn is_waiting(error: &anyhow::Error) -> bool {
        error.is::<Waiting>()
    }

    /// Delivers for one slice of time.
    fn deliver(&mut self) -> Result<Option<Cost>> {
        let began = Instant::now();
        let mut batch = 1;
        let mut delivered = 0;
        loop {
            batch = self.allowance.min(batch);
            if batch == 0 {
                return Err(
                    self.failure(Ending::Endless(self.job.algorithm.message_limit(&self.job.topology.graph)))
                );
            }
            let asked = Instant::now();
            match self.simulation.advance(batch) {
                Ok(None) if !self.simulation.choices().is_empty() => return Err(anyhow!(Waiting)),
                Ok(None) => {
                    self.allowance -= batch;
                    delivered += batch;
                }
                Ok(cost) => return Ok(cost),
                Err(stuck) if stuck.severity() == Severity::NoStart => {
                    return Err(anyhow!(printable_lines(&stuck.to_string())));
                }
                Err(stuck) if stuck.severity() == Severity::Internal => {
                    return Err(own_failure(printable_lines(&stuck.to_string())));
                }
                Err(stuck) => return Err(self.failure(Ending::Stuck(&stuck))),
            }
            if began.elapsed() >= SLICE || self.is_recording && delivered >= RECORDED_MESSAGES {
                return Ok(None);
            }
            batch = if asked.elapsed() < SLICE / 100 { BATCH.min(2 * batch) } else { batch.div_ceil(2) };
        }
    }

    /// How a user's program is not pure. Nothing else that is said of it can then be trusted.
    fn impurity(&self) -> Result<Option<String>> {
        let Some(program) = self.job.entry.program() else { return Ok(None) };
        let _progress = Progress::doing("checking that the program is pure");
        let Err(stuck) = program.check_purity() else { return Ok(None) };
        // Ctrl-C kills the audit's process.
        interrupt::check()?;
        let why = printable_lines(&stuck.to_string());
        if stuck.severity() == Severity::Internal { Err(own_failure(why)) } else { Ok(Some(why)) }
    }

    fn failure(&self, ending: Ending) -> anyhow::Error {
        // Ctrl-C kills a program that is being waited for.
        if let Err(interrupted) = interrupt::check() {
            return interrupted.into();
        }
        let judgement = Specification::of(self.job).judge(&Evidence {
            damage: &self.damage,
            outputs: &self.simulation.outputs(),
            timeline: &Timeline::of(&self.simulation.history()),
            ending,
        });
        let violations = judgement.breaches.iter().flat_map(Breach::with_advice);
        let mut lines: Vec<_> = violations.map(|violation| printable_lines(&violation)).collect();
        lines.extend(self.job.schedule().map(|named| format!("This was the run of {named}.")));
        match self.impurity() {
            Ok(impurity) => cluster_failed(impurity.unwrap_or_else(|| lines.join("\n  "))),
            Err(error) => error,
        }
    }

    fn doing(&mut self) -> String {
        if self.in_tree.1.elapsed() >= COUNT_PERIOD {
            let in_tree = self.simulation.nodes_in_tree();
            self.in_tree = (Some(in_tree), Instant::now());
            self.forecast.warn_if_long(in_tree);
        }
        let time = grouped(self.simulation.now() as u64);
        let sent = count(self.simulation.history().messages, "message");
        let nodes = count(self.job.topology.graph.node_count(), "node");
        let in_tree =
            self.in_tree.0.map(|in_tree| format!(", {} of {nodes} in the tree", grouped(in_tree as u64)));
        format!("at time {time}, {sent}{}", in_tree.unwrap_or_default())
    }
}

impl Cluster for Sim<'_> {
    fn advance(&mut self) -> Result<Advance> {
        let Some(cost) = self.deliver()? else { return Ok(Advance::Working(self.doing())) };
        let algorithm = self.began.elapsed();
        let violations = Vec::from_iter(self.impurity()?);
        if self.job.entry.program().is_some() {
            interrupt::check()?;
        }
        Ok(Advance::AtRest(Box::new(Gathered {
            algorithm,
            outputs: self.simulation.outputs(),
            timeline: Timeline::of(&self.simulation.history()),
            damage: self.damage.clone(),
            pids: Vec::new(),
            messages: cost.messages,
            measures: Some(Measures::of(&self.simulation, cost.time_units)),
            setup: Some(std::mem::take(&mut self.setup)),
            warnings: Vec::new(),
            violations,
        })))
    }

    fn apply(&mut self, fault: Fault) -> Result<()> {
        self.forecast.before(fault)?;
        self.began = Instant::now();
        self.allowance = self.job.message_limit().unwrap_or(u64::MAX);
        self.in_tree = (None, self.began);
        self.damage.apply(&self.job.topology.graph, fault);
        self.simulation.apply(fault);
        Ok(())
    }

    fn check_health(&mut self) -> Result<()> {
        Ok(())
    }

    fn set_recording(&mut self, on: bool) -> Result<()> {
        self.is_recording = on;
        self.simulation.set_recording(on);
        Ok(())
    }

    fn take_steps(&mut self) -> Result<RecordedSteps> {
        Ok(RecordedSteps { steps: self.simulation.take_steps(), overflowed: false })
    }
}
