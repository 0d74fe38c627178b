//! What the searches of every order in one command may take together.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crate::monitor::{Monitor, Stage};
use spanlab_formats::words::count;

/// The memory of a search that is bounded by its states. A world holds a number for each node, so states
/// alone would not bound it.
const USUAL_BYTES: usize = 256 << 20;

/// States between two reports of progress.
const PROGRESS_PERIOD: usize = 1 << 12;

/// What the user allows.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub time: Duration,
    pub bytes: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Resource {
    Time,
    Memory,
}

pub(super) struct Budget<'m> {
    monitor: &'m dyn Monitor,
    stage: Box<dyn Stage>,
    deadline: Option<Duration>,
    bytes: usize,
    /// For one search. Unlike the other two, this gives the same result on every machine.
    states: usize,
    bytes_in_use: AtomicUsize,
    states_met: AtomicUsize,
}

impl<'m> Budget<'m> {
    pub(super) fn new(monitor: &'m dyn Monitor, allowance: Allowance) -> Self {
        let deadline = Some(monitor.now() + allowance.time);
        Budget { deadline, bytes: allowance.bytes, ..Budget::of_states(monitor, usize::MAX) }
    }

    pub(super) fn of_states(monitor: &'m dyn Monitor, states: usize) -> Self {
        Budget {
            monitor,
            stage: monitor.stage(),
            deadline: None,
            bytes: USUAL_BYTES,
            states,
            bytes_in_use: AtomicUsize::new(0),
            states_met: AtomicUsize::new(0),
        }
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| self.monitor.now() >= deadline)
    }

    /// What has run out, once a search has been stopped.
    pub(super) fn spent(&self) -> Resource {
        if self.is_late() { Resource::Time } else { Resource::Memory }
    }

    pub(super) fn share(&self) -> Share<'_> {
        Share { budget: self, states: 0, bytes: 0 }
    }
}

/// One search's part of what the budget has counted.
pub(super) struct Share<'b> {
    budget: &'b Budget<'b>,
    states: usize,
    bytes: usize,
}

impl Share<'_> {
    /// Whether the search may go on, with so many states in so many bytes.
    pub(super) fn allows(&mut self, states: usize, bytes: usize) -> bool {
        let budget = self.budget;
        if states >= self.states + PROGRESS_PERIOD {
            let more = states - self.states;
            self.states = states;
            let met = budget.states_met.fetch_add(more, Relaxed) + more;
            budget.stage.show(&count(met, "state"));
        }
        // A search that begins again keeps the memory that it had.
        let more = bytes.saturating_sub(self.bytes);
        self.bytes += more;
        let in_use = budget.bytes_in_use.fetch_add(more, Relaxed) + more;
        in_use <= budget.bytes && states <= budget.states && !budget.is_late()
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.budget.bytes_in_use.fetch_sub(self.bytes, Relaxed);
    }
}
