//! One node's algorithm and its output, as they were released.

use crate::model::{Counter, Knowledge, LocalLink, Parameters};
use crate::program::Program;
use crate::{Detail, Direction, Entry, Id, Output, Processor};

/// What every node must be told before the first message.
#[derive(Clone, Copy, Debug)]
#[deprecated(note = "use `model::Knowledge`")]
pub struct LocalView<'a> {
    /// Its own identity.
    pub id: &'a Id,
    /// Whether it is the start node.
    pub is_root: bool,
    /// Its links, by port.
    pub links: &'a [LocalLink],
    /// The constants that every node is given.
    pub parameters: &'a Parameters,
}

impl Entry {
    /// One node's state machine. The parameters must have passed [`Entry::check`].
    #[deprecated(note = "use `Entry::boot`")]
    pub fn processor(&self, local: &LocalView) -> Box<dyn Processor> {
        self.processor_with(local, &[], 0)
    }

    /// The same with a direction for each port, if the links have any, and a seed for the node's coins.
    #[deprecated(note = "use `Entry::boot`")]
    pub fn processor_with(
        &self,
        local: &LocalView,
        directions: &[Direction],
        seed: u64,
    ) -> Box<dyn Processor> {
        let plain = Knowledge::new(local.id, local.is_root, local.links, local.parameters);
        self.boot(&Knowledge { directions, seed, ..plain })
    }
}

impl Output {
    /// Combines the counters of all nodes, in the order of first mention.
    #[deprecated(note = "use `model::NodeOutput::counters`")]
    pub fn counters<'a>(outputs: impl IntoIterator<Item = &'a Output>) -> Vec<(String, u64)> {
        let counters = |output: &'a Output| match output.detail.as_deref() {
            Some(Detail::Counters(counters)) if output.component().is_none() => &counters[..],
            _ => &[],
        };
        Counter::totals(outputs.into_iter().flat_map(counters))
    }
}

impl Program {
    /// For the user whose program goes quiet.
    #[deprecated(note = "use `Stuck::deadlock`")]
    pub const DEADLOCK_ADVICE: &str = ". Some node may be waiting for a message that was never sent. The root \
        terminates by setting `terminated` to true; if it is not meant to, pass --quiescent";
}
