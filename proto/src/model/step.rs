//! The one step: a node takes an event and gives effects, or fails.
//!
//! Nobody implements [`Machine`] for a paper's algorithm. Each kind has a small trait of its own and an
//! adapter to this one: `algorithm` for those that run once, `registers` for self-stabilizing rules, and
//! `program` for a user's.

use std::fmt::Debug;
use std::hash::Hash;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::{About, Knowledge, Message, NodeOutput, Outbox, Port};
use crate::guide::Guide;
use crate::stuck::Stuck;
use crate::trace::Variables;

/// One node, as a pure and deterministic state machine. This is all that a backend or a search sees.
pub(crate) trait Machine: Clone + Debug + Eq + Hash + 'static {
    const ABOUT: About;
    const GUIDE: &'static Guide;

    type Message: Message;

    fn new(knowledge: &Knowledge) -> Self;

    /// It ignores an event that its model does not have. After a failure its state and `out` are of no use.
    fn step(
        &mut self,
        event: Event<Self::Message>,
        out: &mut Outbox<Self::Message>,
    ) -> Result<(), StepFailure>;

    /// Whether this node announces the end of the run.
    fn has_terminated(&self) -> bool;

    fn output(&self) -> NodeOutput;

    /// Whether the node is in the tree, and its father.
    fn place(&self) -> (bool, Option<Port>) {
        let output = self.output();
        (output.in_tree, output.father)
    }

    /// Shows the state, for the replay.
    fn variables(&self, show: &mut Variables);

    /// `None` in a model without registers.
    fn registers(&self) -> Option<&dyn Observable> {
        None
    }
}

/// What can happen to a node.
pub(crate) enum Event<'a, M> {
    /// The first event at every node. Nothing may be sent yet.
    Init,
    /// The node is an initiator, and begins.
    Start,
    /// A message has come over this link.
    Message(Port, M),
    /// All waiting input has been read, or a link has changed its state.
    Idle(&'a dyn Fn(Port) -> LinkState),
    /// Some time has passed. `Idle` follows.
    Tick,
    /// A transient fault: any state, and any messages in flight. `Idle` follows.
    Scramble(&'a mut Rng),
}

/// Why a node could not take a step.
#[derive(Debug)]
pub(crate) enum StepFailure {
    OutOfTurn(Unexpected),
    /// It is boxed so that a step that succeeds returns little.
    Program(Box<Stuck>),
}

impl From<Stuck> for StepFailure {
    fn from(stuck: Stuck) -> Self {
        StepFailure::Program(Box::new(stuck))
    }
}

/// What an observer needs to tell that a network of registers has settled.
pub(crate) trait Observable {
    /// Grows whenever the register or a copy changes.
    fn changes(&self) -> u64;

    fn fingerprints(&self) -> Fingerprints;
}

/// Whether a link can take a message now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkState {
    /// Nobody is at the other end.
    Down,
    /// An earlier message is still on its way out.
    Busy,
    /// It can.
    Free,
}

/// Hashes by port, from which an observer can tell that every copy equals its source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprints {
    /// Whether the node's next computation will change its register, or a user's program owes it a step.
    pub due: bool,
    /// Of what this node's register offers over each link.
    pub offered: Vec<u64>,
    /// Of this node's copy of each neighbor's register.
    pub copies: Vec<Option<u64>>,
}

/// A message that no correct neighbor sends in this state, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unexpected(pub(crate) &'static str);

/// `Ok` if the message is in turn.
pub(crate) fn expect(in_turn: bool, otherwise: &'static str) -> Result<(), Unexpected> {
    if in_turn { Ok(()) } else { Err(Unexpected(otherwise)) }
}
