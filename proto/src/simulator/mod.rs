//! A deterministic simulator: the same state machines, with a seeded schedule in place of a network.
//!
//! | Module | Job |
//! |---|---|
//! | `setup` | what decides a run |
//! | `engine` | steps the nodes, counts their messages and records their steps |
//! | `messages`, `registers`, `shared` | the loop of a run, one for each kind of link |
//! | `network` | the messages in flight, and the clock |
//! | `turns`, `adversaries`, `script` | the choice of the next delivery; nothing else depends on the schedule |

mod adversaries;
mod clock;
mod engine;
mod load;
mod messages;
mod network;
mod queues;
mod registers;
mod script;
mod setup;
mod shared;
mod turns;
mod waiting;

#[cfg(test)]
pub(crate) use messages::MessageRun;
pub use setup::{Schedule, Setup};

use crate::factory::Factory;
use crate::model::{Action, Links, Machine, Model, NodeOutput};
use crate::registers::{ONLY_PATHS_CAN_BE_GIVEN, RegisterMachine};
use crate::stuck::Stuck;
use crate::trace::TracedStep;
use crate::{Fault, Graph, Tally};

/// What it took for the network to come to rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cost {
    /// The messages sent.
    pub messages: Tally,
    /// Time until the root terminated or, for a self-stabilizing algorithm, until the last change.
    pub time_units: f64,
}

/// What a run has been, beyond its outputs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct History<'a> {
    /// How many messages have arrived.
    pub deliveries: u64,
    /// How many were sent since the network was last at rest.
    pub messages: u64,
    /// The actions that were chosen, if [`Setup::keeps_script`] asked for them.
    pub script: &'a [Action],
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
    pub before: NodeOutput,
}

/// A simulated network. [`Entry::simulate`](crate::Entry::simulate) makes one.
pub struct Simulator<'g> {
    run: Box<dyn Run + 'g>,
    /// A step that failed outside [`Simulator::advance`], which reports it.
    stuck: Option<Stuck>,
}

/// The loop of a run over one kind of link.
pub(crate) trait Run {
    fn engine(&self) -> &dyn engine::AnyEngine;

    fn engine_mut(&mut self) -> &mut dyn engine::AnyEngine;

    /// See [`Simulator::advance`].
    fn advance(&mut self, deliveries: u64) -> Result<Option<Cost>, Stuck>;

    fn history(&self) -> History<'_>;

    fn apply(&mut self, _fault: Fault) -> Result<(), Stuck> {
        panic!("only a self-stabilizing algorithm takes faults")
    }

    fn largest_register(&self) -> usize {
        0
    }

    fn set_register(&mut self, _node: usize, _text: &str) -> Result<(), String> {
        Err(ONLY_PATHS_CAN_BE_GIVEN.into())
    }
}

pub(crate) fn of_messages<M: Machine>(
    factory: Factory,
    model: Model,
    graph: &Graph,
    setup: Setup,
) -> Simulator<'_> {
    Simulator::new(Box::new(messages::MessageRun::<M>::new(factory, model, graph, setup)))
}

pub(crate) fn of_registers<M: RegisterMachine>(
    factory: Factory,
    model: Model,
    graph: &Graph,
    setup: Setup,
) -> Simulator<'_> {
    let run = registers::RegisterRun::<M>::new(factory, model, graph, setup);
    if model.links == Links::SharedRegisters {
        Simulator::new(Box::new(shared::SharedRun::new(run)))
    } else {
        Simulator::new(Box::new(run))
    }
}

impl<'g> Simulator<'g> {
    fn new(mut run: Box<dyn Run + 'g>) -> Self {
        let stuck = run.engine_mut().init_all().err();
        Simulator { run, stuck }
    }

    /// Delivers up to so many messages, and returns the cost since the last rest if the network
    /// comes to rest. Then nothing is in flight, and the run has ended as its model says.
    pub fn advance(&mut self, deliveries: u64) -> Result<Option<Cost>, Stuck> {
        if let Some(stuck) = &self.stuck {
            return Err(stuck.clone());
        }
        self.run.advance(deliveries).inspect_err(|stuck| self.stuck = Some(stuck.clone()))
    }

    /// Applies a fault to a network that is at rest or has not begun. Its model must take faults.
    pub fn apply(&mut self, fault: Fault) {
        if self.stuck.is_none() {
            self.run.engine_mut().note(Action::Fault(fault));
            self.stuck = self.run.apply(fault).err();
        }
    }

    /// What each node knows; the default for one that is down.
    pub fn outputs(&self) -> Vec<NodeOutput> {
        self.run.engine().outputs()
    }

    /// How many nodes believe that they are in the tree.
    pub fn nodes_in_tree(&self) -> usize {
        self.run.engine().nodes_in_tree()
    }

    /// The clock, in time units.
    pub fn now(&self) -> f64 {
        self.run.engine().now()
    }

    /// What is known of the run so far.
    pub fn history(&self) -> History<'_> {
        self.run.history()
    }

    /// The steps recorded since the last call, with their nodes, in the order that they happened.
    pub fn take_steps(&mut self) -> Vec<(usize, TracedStep)> {
        self.run.engine_mut().take_steps()
    }

    /// Changes [`Setup::record`] from now on.
    pub fn set_recording(&mut self, on: bool) {
        self.run.engine_mut().set_recording(on);
    }

    /// The bytes of the largest register; 0 if there are none.
    pub fn largest_register(&self) -> usize {
        self.run.largest_register()
    }

    /// Gives a node of a network that has not begun the register that this text spells.
    pub fn set_register(&mut self, node: usize, text: &str) -> Result<(), String> {
        self.run.set_register(node, text)
    }

    /// The actions that may come next, the oldest message first, if the run [waits](Setup::waits) for a
    /// choice among them. Otherwise none.
    pub fn choices(&self) -> Vec<Action> {
        self.run.engine().choices()
    }

    /// Has another schedule, or a further script, go on from where the run waits. The root, the constants
    /// and the seed stay as they were.
    pub fn reschedule(&mut self, setup: Setup) {
        self.run.engine_mut().reschedule(setup);
    }
}
