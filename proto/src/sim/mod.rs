//! A deterministic simulator: the same state machines, with a seeded schedule in place of a network.

mod engine;
mod network;

use std::str::FromStr;

pub(crate) use engine::Engine;

use crate::trace::Step;
use crate::{Fault, Output, Parameters, Tally};

/// How long messages take. Under each of them every link stays FIFO.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Schedule {
    /// Every message takes one unit: the papers' measure of time.
    #[default]
    Unit,
    /// Each takes a uniformly random time of up to one unit.
    Random,
    /// Most take about one unit, and a few up to a hundred.
    HeavyTail,
    /// One random link takes a hundred units; the others take one.
    SlowLink,
    /// Of the links that carry messages, the one that filled last delivers next.
    NewestFirst,
    /// The links of a quarter of the nodes are held until nothing else can move, and are then
    /// released one at a time, in random order.
    Stall,
}

impl Schedule {
    /// Every schedule.
    pub const ALL: [Schedule; 6] = [
        Schedule::Unit,
        Schedule::Random,
        Schedule::HeavyTail,
        Schedule::SlowLink,
        Schedule::NewestFirst,
        Schedule::Stall,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Schedule::Unit => "unit",
            Schedule::Random => "random",
            Schedule::HeavyTail => "heavy-tail",
            Schedule::SlowLink => "slow-link",
            Schedule::NewestFirst => "newest-first",
            Schedule::Stall => "stall",
        }
    }
}

impl FromStr for Schedule {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Schedule::ALL.into_iter().find(|schedule| schedule.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("choose from {}", Schedule::ALL.map(Schedule::name).join(", ")))
    }
}

/// Everything but the graph and the algorithm that decides a simulated run.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The start node.
    pub root: usize,
    /// The algorithm's constants.
    pub parameters: Parameters,
    /// The delays.
    pub schedule: Schedule,
    /// Seeds the delays and the scrambles.
    pub seed: u64,
    /// Whether to keep every step for [`Simulation::take_steps`].
    pub record: bool,
}

/// What it took for the network to come to rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cost {
    /// The messages sent.
    pub messages: Tally,
    /// Time until the root terminated or, for a self-stabilizing algorithm, until the last change.
    pub time_units: f64,
}

/// A simulated run that cannot go on. It is a bug in the algorithm.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Stuck(String);

/// A simulated network.
pub trait Simulation {
    /// Delivers up to so many messages, and returns the cost since the last rest if the network
    /// comes to rest. Then nothing is in flight, and either the root has terminated or every copy
    /// of a register equals its source.
    fn advance(&mut self, messages: u64) -> Result<Option<Cost>, Stuck>;

    /// Applies a fault to a self-stabilizing network that is at rest or has not begun.
    fn apply(&mut self, fault: Fault);

    /// What each node knows; the default for one that is down.
    fn outputs(&self) -> Vec<Output>;

    /// The clock, in time units.
    fn now(&self) -> f64;

    /// The steps recorded since the last call, with their nodes, in the order that they happened.
    fn take_steps(&mut self) -> Vec<(usize, Step)>;

    /// Changes [`Setup::record`] from now on.
    fn set_recording(&mut self, on: bool);
}
