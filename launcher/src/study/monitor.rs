//! What long work needs from whoever started it: a place to show progress, and a clock.

use std::time::Duration;

pub(crate) trait Monitor: Sync {
    /// Begins a piece of work, which lasts until the result is dropped.
    fn stage(&self) -> Box<dyn Stage>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

/// A piece of work that is under way.
pub(crate) trait Stage: Sync {
    /// Says in a few words how far it has come.
    fn show(&self, doing: &str);
}
