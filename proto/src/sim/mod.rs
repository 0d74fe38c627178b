//! A deterministic simulator: the same state machines, with a seeded schedule in place of a network.
//!
//! `engine` steps the nodes, `network` holds the messages in flight, and `turns` chooses the next to
//! arrive. Nothing else depends on the schedule.

mod adversaries;
mod engine;
mod load;
mod network;
mod queues;
mod scheduling;
mod script;
mod stuck;
mod turns;

use std::str::FromStr;

pub(crate) use engine::Engine;
pub use scheduling::{Delivery, Scheduler, Scheduling};
pub use stuck::{Reason, Severity, Stuck};

use crate::trace::Step;
use crate::{Fault, Output, Parameters, Tally};

/// How long messages take. [`Scheduler`] has these and more.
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

/// A simulated network, with what is known of its run so far.
pub trait Observed: Simulation {
    /// That knowledge.
    fn history(&self) -> History<'_>;

    /// How many nodes believe that they are in the tree.
    fn nodes_in_tree(&self) -> usize;

    /// The bytes of the largest register of a self-stabilizing algorithm.
    fn largest_register(&self) -> usize;

    /// Gives a node of a self-stabilizing network that has not begun the register that this text spells.
    fn set_register(&mut self, node: usize, text: &str) -> Result<(), String>;

    /// For each step recorded since the last call whose message overtook others on its link: the
    /// step's stamp, and how many it passed.
    fn take_overtakings(&mut self) -> Vec<(u64, usize)>;

    /// The messages in flight, oldest first, if the run [waits](Scheduling::waits) for a choice among
    /// them. Otherwise none.
    fn waiting(&self) -> Vec<Delivery>;

    /// Has another scheduler, or a further script, go on from where the run waits.
    fn reschedule(&mut self, scheduling: Scheduling);
}

/// What a run has been, beyond its outputs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct History<'a> {
    /// How many messages have arrived.
    pub deliveries: u64,
    /// How many were sent since the network was last at rest.
    pub messages: u64,
    /// The deliveries that were chosen, if [`Scheduling::keeps_script`] asked for them.
    pub script: &'a [Delivery],
    /// Whether this is the very run that unit delays give.
    pub has_unit_delays: bool,
    /// The time of the last [`Cost`] in the papers' measure: the longest that the same order of
    /// deliveries can take if no delay exceeds one unit.
    pub rounds: u64,
    /// The bytes of the largest message of the last [`Cost`].
    pub largest_message: usize,
    /// After how many deliveries the root terminated.
    pub terminated_after: Option<u64>,
    /// The outputs that have changed since then, in order.
    pub late_changes: &'a [Change],
}

/// A step that changed a node's output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// The number of the delivery, from 1.
    pub delivery: u64,
    /// The receiver.
    pub node: usize,
    /// Its output until then.
    pub before: Output,
}
