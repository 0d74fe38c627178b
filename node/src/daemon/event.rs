//! The input of the loop, besides what arrives on its links.

use spanlab_proto::Port;
use spanlab_proto::wire::control::{Reply, Request};
use tokio::sync::oneshot;
use tokio::time::Instant;

use crate::handshake::Tcp;

/// What the node's other tasks tell the loop.
pub(crate) enum Event {
    /// A neighbor called, and passed the handshake.
    Answered(Port, Box<Tcp>),
    /// A call that began at this time has ended.
    Dialed(Port, Instant, anyhow::Result<Box<Tcp>>),
    /// A timer may be due.
    Alarm,
    /// The user's program has answered.
    ProgramAnswered,
    Request(Request, oneshot::Sender<Reply>),
    Stop,
}
