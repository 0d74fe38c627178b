//! One processor: an algorithm of `spanlab-proto`, with a TCP connection to each neighbor.
//!
//! From the socket up: `channel` frames and encrypts bytes, `handshake` and `listener` decide who gets
//! in, `link` makes a reliable FIFO link out of connections that may break, and `daemon` is the one
//! loop that owns the links and steps the algorithm.
//!
//! This crate serves the `node` and `launcher` binaries, which pin its exact version. It is not an
//! interface for other programs.

mod backlog;
mod channel;
mod child;
mod cli;
mod config;
mod control;
mod crypto;
mod daemon;
mod handshake;
mod key;
pub mod limits;
mod link;
mod listener;
mod log;
mod lookup;
mod miswiring;
mod observer;
pub mod program;
mod ready;
mod recorder;
mod released;
mod self_check;
mod start;
mod system;
pub mod text;
mod verbosity;

pub use channel::Channel;
pub use child::Child;
pub use cli::Args;
pub use config::{Directions, Neighbor, NodeConfig};
pub use handshake::{answer_control, call_control};
pub use key::Key;
pub use log::{colored_log_line, log_prefix, logs_have_color};
pub use miswiring::is_miswiring;
#[allow(deprecated)]
pub use released::{Config, FullConfig, run_configured, run_full};
pub use start::run_node;
pub use system::{
    ProcessGroup, Socket, create_private, is_ignored, is_shortage, make_private, raise_descriptor_limit,
};
pub use verbosity::Verbosity;
