//! The frames between a launcher and a node. Each request gets one reply.

use serde::{Deserialize, Serialize};

use crate::trace::Step;
use crate::{Fingerprints, Id, Output, Parameters, Port, Tally};

/// What a launcher asks of a node. It never carries an algorithm's message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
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
    /// these answers, [`Reply::Refused`] if it gives others, and [`Reply::Unable`] if it cannot be asked.
    Audit(Vec<(String, String)>),
    /// The same, where other nodes may run other programs. A node of an older release hangs up instead.
    AuditAmong {
        /// This node's events, each with its answer.
        own: Vec<(String, String)>,
        /// Events of other nodes. They are asked in between, and any answer to them will do.
        others: Vec<String>,
    },
    /// Reply with [`Reply::Miswirings`]. A node of an older release hangs up instead.
    Miswirings,
}

/// A node's answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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
    /// The node or its machine failed to carry out the request, and why.
    Unable(String),
    /// The links that are down because of a config, and not because of the network, each with the reason.
    Miswirings(Vec<(Port, String)>),
}

/// What a process took from its config when it started. It never changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    /// Its algorithm.
    pub algorithm: String,
    /// That algorithm's constants.
    pub parameters: Parameters,
    /// Whether it is the start node.
    pub is_root: bool,
    /// By port: the neighbor, and the link's weight.
    pub neighbors: Vec<(Id, f64)>,
    /// How long it holds each message.
    pub pace_ms: u64,
    /// The time between its heartbeats.
    pub heartbeat_ms: u64,
}

/// One node at one instant, between two steps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    /// The algorithm that it runs.
    pub algorithm: String,
    /// Tells this process from an earlier one with the same id.
    pub incarnation: u64,
    /// Its share of the result.
    pub output: Output,
    /// At a root that has terminated: the seconds since its first step.
    pub terminated_after: Option<f64>,
    /// Why its run cannot finish.
    pub failure: Option<String>,
    /// The messages that it has sent.
    pub sent: Tally,
    /// Its links, by port.
    pub links: Vec<LinkStatus>,
    /// Grows whenever a register or a copy changes.
    pub changes: u64,
    /// The seconds since that last happened. An age needs no agreement between clocks.
    pub unchanged_for: f64,
    /// Hashes of its register and copies.
    pub fingerprints: Fingerprints,
}

/// One end of a link.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkStatus {
    /// The incarnation at the other end, while the link is up.
    pub peer: Option<u64>,
    /// Messages handed to the link.
    pub sent: u64,
    /// Messages taken from it.
    pub received: u64,
    /// How often it was given up for want of heartbeats.
    pub silences: u64,
    /// Why it is down, if that is known.
    pub trouble: Option<String>,
}
