//! One module per algorithm. Each opens with its model, messages, invariant, cost and departures
//! from its paper.

pub(crate) mod awerbuch;
pub(crate) mod bellman_ford;
pub(crate) mod biconnected;
pub(crate) mod bootstrap;
pub(crate) mod chang;
pub(crate) mod cheung;
mod flood;
pub(crate) mod frederickson;
pub(crate) mod ghs;
pub(crate) mod lakshmanan;
pub(crate) mod layered;
pub(crate) mod segall;
pub(crate) mod stabilizing;
pub(crate) mod strong_components;
pub(crate) mod synchronizer;
pub(crate) mod tarry;
pub(crate) mod visited_set;
