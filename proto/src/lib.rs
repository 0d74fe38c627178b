//! Spanning-tree algorithms as pure state machines, with no I/O and no clock.
//!
//! Start at `algorithm.rs` for the contract and at `algorithms/` for the papers. A real node drives
//! an algorithm through [`Processor`]; [`sim`] drives the same code under a chosen schedule, and
//! [`search`] under all of them. A user's own [`program`] is one more such machine.
//!
//! This crate serves the `node` and `launcher` binaries, which pin its exact version. It is not an
//! interface for other programs.

mod about;
mod algorithm;
mod algorithms;
mod factory;
mod fault;
mod graph;
pub mod guide;
mod id;
pub mod limits;
mod options;
mod output;
mod port_set;
mod processor;
pub mod program;
mod registry;
mod released;
pub mod search;
pub mod sim;
mod tally;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod wire;

pub use about::{About, Claim, Facts, Figure, Relation, TreeKind};
use algorithm::Local;
pub use algorithm::{Fingerprints, LinkState, LocalLink, LocalView, Parameters, Port, Unexpected};
pub use fault::{Damage, Fault};
pub use graph::{Direction, Graph};
pub use id::Id;
pub use options::{Goal, Options, Traits};
pub use output::{Blocks, Counter, Detail, EdgeKind, Output, PortRole};
pub use processor::{Input, Outgoing, Processor, StepError};
pub use registry::{ALGORITHMS, Entry, find};
pub use released::exhaustive;
pub use tally::Tally;
