//! How much is in flight. A flood with no end would otherwise fill the memory long before its last message.

use crate::Graph;
use crate::limits::{FLYING_BYTES, FLYING_MESSAGES, FLYING_MESSAGES_PER_LINK};
use crate::stuck::{Reason, Stuck};

pub(super) struct Load {
    messages: u64,
    bytes: u64,
    most_messages: u64,
}

impl Load {
    pub(super) fn new(graph: &Graph) -> Load {
        let most_messages = FLYING_MESSAGES + FLYING_MESSAGES_PER_LINK * graph.links().len() as u64;
        Load { messages: 0, bytes: 0, most_messages }
    }

    pub(super) fn add(&mut self, bytes: usize) {
        self.messages += 1;
        self.bytes += bytes as u64;
    }

    pub(super) fn remove(&mut self, bytes: usize) {
        self.messages -= 1;
        self.bytes -= bytes as u64;
    }

    pub(super) fn check(&self) -> Result<(), Stuck> {
        let amount = if self.messages > self.most_messages {
            format!("{} messages", self.most_messages)
        } else if self.bytes > FLYING_BYTES {
            format!("{} MiB of messages", FLYING_BYTES >> 20)
        } else {
            return Ok(());
        };
        let why = format!(
            "more than {amount} are in flight at once, which is the limit. Does a node pass on every message \
             that it gets? It should remember that it has been reached, and do so only once"
        );
        Err(Stuck::because(Reason::Overflow, why))
    }
}
