//! Spanning-tree algorithms as pure state machines, with no I/O and no clock.
//!
//! Start at [`model`] for the contract and at `algorithms/` for the papers. A real node drives an
//! algorithm through [`Processor`]; the [`simulator`] drives the same code under a chosen schedule, and
//! [`search`] under all of them. A user's own [`program`] is one more such machine.
//!
//! This crate serves the `node` and `launcher` binaries, which pin its exact version. Its public items
//! keep working in later releases: one that something better has replaced is an adapter in `released/`.

mod algorithm;
mod algorithms;
mod factory;
mod fault;
mod graph;
pub mod guide;
mod id;
pub mod limits;
pub mod model;
mod options;
mod port_set;
mod processor;
pub mod program;
mod registers;
mod registry;
mod released;
pub mod search;
pub mod simulator;
mod stuck;
mod tally;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod wire;

pub use fault::{Damage, Fault};
pub use graph::{Direction, Graph};
pub use id::Id;
pub use model::{
    Blocks, Claim, Counter, EdgeKind, Fingerprints, LinkState, LocalLink, Parameters, Port, PortRole,
    Relation, TreeKind, Unexpected,
};
pub use options::Options;
pub use processor::{Input, Outgoing, Processor, StepError};
pub use registry::{ALGORITHMS, Entry, find, names_where};
#[allow(deprecated)]
pub use released::{
    about::{About, Goal, Traits},
    exhaustive,
    facts::{Facts, Figure},
    node::LocalView,
    sim,
};
pub use stuck::{Reason, Severity, Stuck};
pub use tally::Tally;
pub use wire::output::{Detail, Output};
