//! A run in which the user chooses each delivery. All that is kept of it is its script, so a step back
//! is a shorter script.

mod extremes;

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
pub use extremes::Extremes;
use serde::Deserialize;
use spanlab_proto::model::{Action, Delivery};
use spanlab_proto::simulator::{Schedule, Setup, Simulator};

use super::monitor::Monitor;
use super::replay::Replay;
use crate::job::Job;
use spanlab_formats::words::count;

/// The largest graph. Each move repeats the whole run, and sends it to the page.
const PLAY_NODES: usize = 256;
const PLAY_LINKS: usize = 1024;

/// The moves that can be taken back.
const UNDO_MOVES: usize = 1000;

/// Nodes and links are given by number.
#[derive(Deserialize)]
#[serde(tag = "move", rename_all = "lowercase")]
pub enum Move {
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

pub struct Game {
    /// Its job waits where its script ends.
    pub run: Replay,
    pub held: BTreeSet<usize>,
    pub extremes: Extremes,
    /// For each move: how much of the script it kept, and the rest as it was.
    undo: Vec<(usize, Vec<Action>)>,
}

/// The job's setup under another schedule. It keeps its script, and does not wait.
fn under(job: &Job, schedule: Schedule) -> Setup {
    let mut setup = job.setup();
    setup.schedule = schedule;
    setup.script = Vec::new();
    setup.keeps_script = true;
    setup.waits = false;
    setup
}

fn following(job: &Job, script: &[Action], waits: bool) -> Setup {
    let mut setup = under(job, Schedule::Script);
    setup.script = script.to_vec();
    setup.waits = waits;
    setup
}

fn simulate(job: &Job, setup: Setup) -> Simulator<'_> {
    job.entry.simulate(&job.topology.graph, setup)
}

fn limit(job: &Job) -> u64 {
    job.algorithm.message_limit(&job.topology.graph)
}

impl Game {
    pub fn new(job: Job, unordered: bool, seed: u64, monitor: &dyn Monitor) -> Result<Game> {
        let graph = &job.topology.graph;
        ensure!(
            graph.node_count() <= PLAY_NODES && graph.links().len() <= PLAY_LINKS,
            "`play` takes at most {} and {}. To search the schedules of a larger graph, use `launcher explore`",
            count(PLAY_NODES, "node"),
            count(PLAY_LINKS, "link"),
        );
        let mut setup = Setup::default();
        setup.schedule = Schedule::Script;
        setup.seed = seed;
        setup.unordered = unordered;
        setup.waits = true;
        let run = Replay::new(job.topology, &job.algorithm, setup);
        let extremes = Extremes::of(&run.job, monitor)?;
        Ok(Game { run, held: BTreeSet::new(), extremes, undo: Vec::new() })
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn has_moves(&self) -> bool {
        !self.run.setup().script.is_empty()
    }

    /// Makes a move after so many messages have arrived, and drops whatever came later.
    pub fn make(&mut self, chosen: &Move, after: u64, monitor: &dyn Monitor) -> Result<()> {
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
                self.run.setup_mut().script.splice(kept.., rest);
                return Ok(());
            }
            Move::Restart => Vec::new(),
            Move::Best => self.extremes.best.as_ref().context("No run was found that ends.")?.script.clone(),
            Move::Worst => {
                self.extremes.worst.as_ref().context("No run was found that ends.")?.script.clone()
            }
            onward => self.continued(onward, after, monitor)?,
        };
        let present = &mut self.run.setup_mut().script;
        let kept = present.iter().zip(&script).take_while(|(old, new)| old == new).count();
        self.undo.push((kept, std::mem::replace(present, script).split_off(kept)));
        self.undo.drain(..self.undo.len().saturating_sub(UNDO_MOVES));
        Ok(())
    }

    /// A step that fails ends the script. The page learns why when the run is repeated for it.
    fn continued(&self, chosen: &Move, after: u64, monitor: &dyn Monitor) -> Result<Vec<Action>> {
        let job = &self.run.job;
        let limit = limit(job);
        let mut network = self.network_after(after);
        let choices = network.choices();
        ensure!(!choices.is_empty(), "No message is in flight.");
        let mut next = match *chosen {
            Move::Deliver { from, to, overtakes } => {
                let action = Action::Deliver(Delivery { from, to, overtakes });
                ensure!(choices.contains(&action), "That message is not in flight.");
                ensure!(
                    overtakes == 0 || self.run.setup().unordered,
                    "A link keeps its order: an older message is ahead."
                );
                action
            }
            Move::Finish { ref schedule } => {
                network.reschedule(under(job, schedule.parse().map_err(anyhow::Error::msg)?));
                let _ = network.advance(limit);
                // Under delays a self-stabilizing node computes at other moments, so this may need more.
                let mut scripted = simulate(job, following(job, network.history().script, false));
                let _ = scripted.advance(limit);
                return Ok(scripted.history().script.to_vec());
            }
            _ => self
                .oldest_free(choices)
                .context("Every message in flight is held. Click one, or let a link go.")?,
        };
        while network.history().deliveries < limit {
            monitor.check_interrupt()?;
            network.reschedule(following(job, &[next], true));
            let goes_on = network.advance(limit) == Ok(None) && matches!(chosen, Move::Run);
            match self.oldest_free(network.choices()) {
                Some(action) if goes_on => next = action,
                _ => break,
            }
        }
        Ok(network.history().script.to_vec())
    }

    /// The run as it waits once so many messages have arrived.
    fn network_after(&self, deliveries: u64) -> Simulator<'_> {
        let job = &self.run.job;
        let mut past = simulate(job, following(job, &self.run.setup().script, true));
        while past.history().deliveries < deliveries.min(limit(job)) {
            if past.advance(1) != Ok(None) || !past.choices().is_empty() {
                break;
            }
        }
        let mut network = simulate(job, following(job, past.history().script, true));
        let _ = network.advance(limit(job));
        network
    }

    /// The first of these choices that is on no link that the player holds.
    fn oldest_free(&self, choices: Vec<Action>) -> Option<Action> {
        let graph = &self.run.job.topology.graph;
        let is_held = |Delivery { from, to, .. }| {
            let port = graph.port_to(from as usize, to as usize).expect("a message is on a link");
            self.held.contains(&graph.link(from as usize, port))
        };
        choices.into_iter().find(|action| !action.delivery().is_some_and(is_held))
    }
}
