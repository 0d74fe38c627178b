//! The requests and replies as they were released, in enums that can never grow. Those of
//! [`crate::wire::control`] begin with the same variants, so the bytes are the same.

use serde::{Deserialize, Serialize};

use crate::Port;
use crate::trace::Step;
use crate::wire::{Description, Status};

/// What a launcher asks of a node. It never carries an algorithm's message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[deprecated(note = "use `wire::control::Request`")]
pub enum Request {
    /// The answer to [`Reply::Listening`], in place of files. It alone gets no reply.
    Configure {
        /// The node's config.
        toml: String,
        /// The cluster key.
        key: Option<[u8; 32]>,
    },
    /// Reply with [`Reply::Status`].
    Status,
    /// Reply once every link that is not cut is up, or after so many milliseconds.
    AwaitLinks(u64),
    /// Reply once the algorithm has terminated or failed here, or after so many milliseconds.
    AwaitEnd(u64),
    /// A node that was told to wait may begin.
    Start,
    /// Close this link and keep it closed.
    Cut(Port),
    /// Let it come up again.
    Heal(Port),
    /// The neighbor behind this port now listens at this address.
    Readdress(Port, String),
    /// Scramble the algorithm's state from this seed.
    Corrupt(u64),
    /// Begin or stop recording steps.
    Record(bool),
    /// Reply with [`Reply::Steps`].
    TakeSteps,
    /// Reply with [`Reply::Description`]. A node of the first release hangs up instead.
    Describe,
    /// Reply with [`Reply::Transcript`].
    Transcript {
        /// The most that it may hold.
        bytes: u64,
        /// Whether to leave out what an earlier request was given.
        only_new: bool,
    },
    /// Put these events to a fresh process of the node's own program. Reply [`Reply::Done`] if it gives
    /// these answers, and otherwise [`Reply::Refused`].
    Audit(Vec<(String, String)>),
}

/// A node's answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[deprecated(note = "use `wire::control::Reply`")]
pub enum Reply {
    /// Unasked, from a child process: the loopback port that the OS gave it.
    Listening(u16),
    /// The request was carried out, or what was awaited has happened.
    Done,
    /// What was awaited has not happened yet.
    NotYet,
    /// The request makes no sense here, and why.
    Refused(String),
    /// A snapshot of the node.
    Status(Box<Status>),
    /// The oldest recorded steps, which the node then forgets.
    Steps {
        /// As many as fit in a frame.
        steps: Vec<Step>,
        /// Whether more are waiting.
        more: bool,
        /// Whether the node ran out of room and stopped recording.
        overflowed: bool,
    },
    /// What the node runs.
    Description(Box<Description>),
    /// Events that a user's program was sent, each with its answer.
    Transcript(Vec<(String, String)>),
}

#[test]
fn the_last_released_variants_have_the_bytes_of_the_real_ones() {
    use crate::wire::{self, control};

    fn read_as<T: serde::de::DeserializeOwned>(value: &impl Serialize) -> T {
        let mut bytes = Vec::new();
        wire::encode(value, &mut bytes);
        wire::decode(&bytes).unwrap()
    }
    let pairs = vec![("event".to_owned(), "answer".to_owned())];
    assert_eq!(
        read_as::<control::Request>(&Request::Audit(pairs.clone())),
        control::Request::Audit(pairs.clone())
    );
    assert_eq!(read_as::<Reply>(&control::Reply::Transcript(pairs.clone())), Reply::Transcript(pairs));
}
