//! Runs a user's program as a child process. This is no sandbox: it can do all that its user can.
//!
//! `command` starts it in a `group`, `process` exchanges lines with it, and `runner` remembers and audits
//! its answers. `deferred` lets a node wait for an answer without stopping its loop.

mod command;
mod config;
mod deferred;
mod group;
mod process;
mod runner;

use std::sync::{Mutex, MutexGuard};

pub use config::ProgramConfig;
pub(crate) use deferred::Deferred;
pub use runner::Runner;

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
