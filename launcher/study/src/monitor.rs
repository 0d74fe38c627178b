//! What long work needs from whoever started it: a place to show progress, a clock, and a way to be stopped.

use std::time::Duration;

use crate::error::Interrupted;

pub trait Monitor: Sync {
    /// Begins a piece of work, which lasts until the result is dropped.
    fn stage(&self) -> Box<dyn Stage>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Fails if the user has asked for the work to stop.
    fn check_interrupt(&self) -> Result<(), Interrupted>;
}

/// A piece of work that is under way.
pub trait Stage: Sync {
    /// Says in a few words how far it has come.
    fn show(&self, doing: &str);
}
