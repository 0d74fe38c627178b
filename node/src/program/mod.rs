//! Runs a user's program as a child process. This is no sandbox: it can do all that its user can.
//!
//! `command` starts it in a `group`, and `process` exchanges lines with it. `starter` tells a failure of
//! the program's from a `shortage` of the machine's. `runner` keeps the answers in a `memory`, and `audit` asks
//! for them again and looks for a `difference`. `deferred` lets a node wait for an answer without stopping its loop.

mod audit;
mod command;
mod config;
mod deferred;
mod difference;
mod group;
mod memory;
mod process;
mod runner;
mod shortage;
mod starter;

use std::sync::{Arc, Mutex, MutexGuard};

pub use config::ProgramConfig;
pub(crate) use deferred::Deferred;
pub use runner::Runner;
use spanlab_proto::Stuck;
use spanlab_proto::program::Answer;

/// What a program made of an event.
type Outcome = Result<Arc<Answer>, Stuck>;

/// How to tell the user of a running program.
#[derive(Clone, Copy)]
pub struct Reporter {
    /// Shows a line that the program printed.
    pub printed: fn(&str),
    /// The most lines that are shown so.
    pub most_printed: usize,
    /// Shows a remark of ours.
    pub notice: fn(&str),
    /// Whether to stop waiting for a reply.
    pub is_interrupted: fn() -> bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("nothing panics while holding it")
}
