//! Self-stabilizing algorithms: each node repeatedly recomputes one register from its neighbors'.
//!
//! Collin and Dolev assume shared registers. `crate::registers` provides them over message links, `path` is
//! the value that they hold, and `marks` reads a tree off those values. `claims` has the bounds. Each
//! remaining module is one rule for recomputing a register.

mod anonymous;
mod bfs;
mod claims;
mod collin_dolev;
mod marks;
mod path;
mod perlman;
mod rootless;

pub(crate) use anonymous::Anonymous;

use crate::model::{About, Model, Problem};
use crate::registers::Registers;

pub(crate) type CollinDolev = Registers<collin_dolev::FirstPath>;
pub(crate) type StabilizingBfs = Registers<bfs::ShortestPath>;
pub(crate) type Rootless = Registers<rootless::ElectedFirstPath>;
pub(crate) type Perlman = Registers<perlman::Bridge>;

/// What most of them have in common.
const ABOUT: About = About {
    paper: "Collin and Dolev, Self-stabilizing depth first search, 1994",
    problem: Problem::MarkedDfs,
    messages: "unbounded: it never stops",
    time: "O(dnΔ) rounds",
    model: Model::STABILIZING,
    ..About::ONE_SHOT
};
