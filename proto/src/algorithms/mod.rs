//! One module per algorithm. Each opens with its model, messages, invariant, cost and departures
//! from its paper.

pub(crate) mod awerbuch;
pub(crate) mod bootstrap;
pub(crate) mod cheung;
pub(crate) mod ghs;
pub(crate) mod lakshmanan;
pub(crate) mod layered;
pub(crate) mod stabilizing;
