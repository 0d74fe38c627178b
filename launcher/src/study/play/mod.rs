//! A run in which the user chooses each delivery. All that is kept of it is its script, so a step back
//! is a shorter script.

mod extremes;

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
pub(crate) use extremes::Extremes;
use serde::Deserialize;
use spanlab_proto::sim::{Delivery, Observed, Scheduler, Scheduling, Setup};

use super::monitor::Monitor;
use super::replay::Replay;
use crate::job::Job;
use crate::terminal::interrupt;
use crate::terminal::words::count;

/// The largest graph. Each move repeats the whole run, and sends it to the page.
const PLAY_NODES: usize = 256;
const PLAY_LINKS: usize = 1024;

/// The moves that can be taken back.
const UNDO_MOVES: usize = 1000;

/// Nodes and links are given by number.
#[derive(Deserialize)]
#[serde(tag = "move", rename_all = "lowercase")]
pub(crate) enum Move {
    Deliver {
        from: u32,
        to: u32,
        overtakes: u32,
    },
    /// The oldest message that is not held.
    Next,
    /// The same, for as long as there is one.
    Run,
    Finish {
        schedule: String,
    },
    /// Holds a link, or lets it go.
    Hold {
        link: usize,
    },
    Undo,
    Restart,
    /// These two replace the run with one of its [`Extremes`].
    Best,
    Worst,
}

pub(crate) struct Game {
    /// Its job waits where its script ends.
    pub(crate) run: Replay,
    pub(crate) held: BTreeSet<usize>,
    pub(crate) extremes: Extremes,
    /// For each move: how much of the script it kept, and the rest as it was.
    undo: Vec<(usize, Vec<Delivery>)>,
}

/// The job's network, under another scheduler. It keeps its script.
fn simulation(job: &Job, mut scheduling: Scheduling, seed: u64) -> Box<dyn Observed + '_> {
    (scheduling.keeps_script, scheduling.unordered) = (true, is_unordered(job));
    let setup =
        Setup { root: job.topology.root, parameters: job.parameters.clone(), seed, ..Setup::default() };
    job.entry.scheduled(&job.topology.graph, setup, scheduling)
}

fn is_unordered(job: &Job) -> bool {
    job.simulated.as_ref().is_some_and(|simulated| simulated.scheduling.unordered)
}

fn following(script: &[Delivery], waits: bool) -> Scheduling {
    let mut scheduling = Scheduling::from(Scheduler::Script);
    (scheduling.script, scheduling.waits) = (script.to_vec(), waits);
    scheduling
}

fn limit(job: &Job) -> u64 {
    job.algorithm.message_limit(&job.topology.graph)
}

impl Game {
    pub(crate) fn new(job: Job, unordered: bool, seed: u64, monitor: &dyn Monitor) -> Result<Game> {
        let graph = &job.topology.graph;
        ensure!(
            graph.node_count() <= PLAY_NODES && graph.links().len() <= PLAY_LINKS,
            "`play` takes at most {} and {}. To search the schedules of a larger graph, use `launcher explore`",
            count(PLAY_NODES, "node"),
            count(PLAY_LINKS, "link"),
        );
        job.ensure_program_starts()?;
        let mut run = Replay::scripted(job.topology, &job.algorithm, unordered, seed);
        run.simulated().scheduling.waits = true;
        let extremes = Extremes::of(&run.job, seed, monitor)?;
        Ok(Game { run, held: BTreeSet::new(), extremes, undo: Vec::new() })
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(crate) fn has_moves(&self) -> bool {
        self.run.job.simulated.as_ref().is_some_and(|simulated| !simulated.scheduling.script.is_empty())
    }

    /// Makes a move after so many messages have arrived, and drops whatever came later.
    pub(crate) fn make(&mut self, chosen: &Move, after: u64) -> Result<()> {
        let script = match chosen {
            &Move::Hold { link } => {
                ensure!(link < self.run.job.topology.graph.links().len(), "there is no such link");
                if !self.held.remove(&link) {
                    self.held.insert(link);
                }
                return Ok(());
            }
            Move::Undo => {
                let (kept, rest) = self.undo.pop().context("There is no move to take back.")?;
                self.run.simulated().scheduling.script.splice(kept.., rest);
                return Ok(());
            }
            Move::Restart => Vec::new(),
            Move::Best => self.extremes.best.as_ref().context("No run was found that ends.")?.script.clone(),
            Move::Worst => {
                self.extremes.worst.as_ref().context("No run was found that ends.")?.script.clone()
            }
            onward => self.continued(onward, after)?,
        };
        let present = &mut self.run.simulated().scheduling.script;
        let kept = present.iter().zip(&script).take_while(|(old, new)| old == new).count();
        self.undo.push((kept, std::mem::replace(present, script).split_off(kept)));
        self.undo.drain(..self.undo.len().saturating_sub(UNDO_MOVES));
        Ok(())
    }

    /// A step that fails ends the script. The page learns why when the run is repeated for it.
    fn continued(&self, chosen: &Move, after: u64) -> Result<Vec<Delivery>> {
        let job = &self.run.job;
        let (graph, simulated) = (&job.topology.graph, job.simulated.as_ref().expect("it has a script"));
        let (seed, limit) = (simulated.seed, limit(job));
        let mut past = simulation(job, simulated.scheduling.clone(), seed);
        while past.history().deliveries < after.min(limit)
            && past.advance(1) == Ok(None)
            && past.waiting().is_empty()
        {}
        let mut network = simulation(job, following(past.history().script, true), seed);
        let _ = network.advance(limit);
        let waiting = network.waiting();
        ensure!(!waiting.is_empty(), "No message is in flight.");

        let is_free = |delivery: &Delivery| {
            let from = delivery.from as usize;
            let port = graph.port_to(from, delivery.to as usize).expect("a message is on a link");
            !self.held.contains(&graph.link(from, port))
        };
        let oldest = |waiting: Vec<Delivery>| waiting.into_iter().find(is_free);
        let mut next = match *chosen {
            Move::Deliver { from, to, overtakes } => {
                let delivery = Delivery { from, to, overtakes };
                ensure!(waiting.contains(&delivery), "That message is not in flight.");
                ensure!(
                    overtakes == 0 || is_unordered(job),
                    "A link keeps its order: an older message is ahead."
                );
                Some(delivery)
            }
            Move::Finish { ref schedule } => {
                let mut scheduling =
                    Scheduling::from(schedule.parse::<Scheduler>().map_err(anyhow::Error::msg)?);
                scheduling.unordered = is_unordered(job);
                network.reschedule(scheduling);
                let _ = network.advance(limit);
                // Under delays a self-stabilizing node computes at other moments, so this may need more.
                let mut scripted = simulation(job, following(network.history().script, false), seed);
                let _ = scripted.advance(limit);
                return Ok(scripted.history().script.to_vec());
            }
            _ => Some(
                oldest(waiting).context("Every message in flight is held. Click one, or let a link go.")?,
            ),
        };
        while let Some(delivery) = next.filter(|_| network.history().deliveries < limit) {
            interrupt::check()?;
            let mut scheduling = following(&[delivery], true);
            scheduling.unordered = is_unordered(job);
            network.reschedule(scheduling);
            let goes_on = network.advance(limit) == Ok(None) && matches!(chosen, Move::Run);
            next = oldest(network.waiting()).filter(|_| goes_on);
        }
        Ok(network.history().script.to_vec())
    }
}
