//! Tests of whole networks. Each is named after the claim that it checks.

mod dfs;
mod every_algorithm;
mod interleavings;
mod layered;
mod stabilizing;
pub(crate) mod support;
mod wire;
