//! The contract between an algorithm and whatever runs it. docs/model.md says the same for users.
//!
//! | Module | What it defines |
//! |---|---|
//! | this one | the [`Model`]: who starts, how a run ends, what links do and what a node knows |
//! | `step` | the one step of every kind of algorithm: from an event to its effects |
//! | `outbox` | those effects |
//! | `knowledge` | what a node is told before its first step |
//! | `action` | what can happen next in a network |
//! | `output` | a node's share of the result |
//! | `problem` | what that result must be |
//! | `about` | all that an algorithm declares of itself |
//! | `claims` | a paper's formulas, and the facts that they are held against |

mod about;
mod action;
pub(crate) mod claims;
mod knowledge;
mod outbox;
mod output;
mod problem;
mod step;

pub use about::About;
pub use action::{Action, Delivery};
pub use claims::{Claim, Facts, Relation};
pub use knowledge::{Knowledge, LocalLink, Parameters};
pub(crate) use outbox::{Message, Outbox};
pub use output::{Blocks, Counter, EdgeKind, NodeOutput, PortRole, Values};
pub use problem::{Problem, TreeKind};
pub(crate) use step::{Event, Machine, Observable, StepFailure, expect};
pub use step::{Fingerprints, LinkState, Unexpected};

/// A node's index for one of its links, from 0: the papers' edge index.
pub type Port = u32;

/// The world that an algorithm lives in. Backends, searches and the judge ask this, and never what kind
/// of algorithm they have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// Who takes the first steps.
    pub start: Start,
    /// How a run ends.
    pub end: End,
    /// What the links carry.
    pub links: Links,
    /// Whether one node is told that it is the root. If not, each component elects its own.
    pub knows_root: bool,
    /// Whether every node is told N, a bound on the number of nodes.
    pub knows_bound: bool,
}

/// Who takes the first steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The root starts, and messages wake the others.
    Root,
    /// Every node runs from the beginning, and may do so from any state.
    AnyState,
}

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The root announces the end, and then the links drain.
    RootTerminates,
    /// The links drain, whether the root knows it or not.
    Quiet,
    /// It never ends. It settles, once every copy of a register equals its source.
    Settles,
}

/// What the links carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Links {
    /// Each message once, without loss.
    Messages,
    /// Copies of registers, sent on each change and again at each tick.
    Registers,
    /// Nothing: a node reads a neighbor's register directly. Only the simulator can do that.
    SharedRegisters,
}

impl Model {
    pub(crate) const ONE_SHOT: Model = Model {
        start: Start::Root,
        end: End::RootTerminates,
        links: Links::Messages,
        knows_root: true,
        knows_bound: false,
    };

    pub(crate) const STABILIZING: Model = Model {
        start: Start::AnyState,
        end: End::Settles,
        links: Links::Registers,
        knows_root: true,
        knows_bound: true,
    };

    /// The same, but the nodes elect their root.
    pub(crate) const fn electing(self) -> Model {
        Model { knows_root: false, ..self }
    }

    /// Whether nodes and links may fail. What a fault leaves is one more state to start from.
    pub const fn takes_faults(self) -> bool {
        matches!(self.start, Start::AnyState)
    }

    /// Whether a right run has a last step.
    pub const fn ends(self) -> bool {
        !matches!(self.end, End::Settles)
    }

    /// Whether the nodes keep registers, and copies of their neighbors'.
    pub const fn has_registers(self) -> bool {
        !matches!(self.links, Links::Messages)
    }
}
