//! Tests of whole networks. Each is named after the claim that it checks.

mod anonymous;
mod baselines;
mod biconnected;
mod bootstrap;
mod dfs;
mod every_algorithm;
mod exhaustive;
mod ghs;
mod guides;
pub(crate) mod interleavings;
mod layered;
mod perlman;
mod random_automata;
mod schedulers;
mod shared_registers;
mod stabilizing;
mod strong_components;
pub(crate) mod support;
mod synchronizers;
mod wire;
