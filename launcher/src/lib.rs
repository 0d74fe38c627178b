//! The launcher. Its modules are the stages of a run, and each uses only those listed before it.
//!
//! | Module | Job |
//! |---|---|
//! | `system` | what differs between operating systems: processes, the fork server, files and free memory |
//! | `terminal` | exit statuses, signals, progress, and the writing of files |
//! | `input` | the reading of files: topologies, hosts, faults, saved runs and assignments |
//! | `job` | what to run |
//! | `verify` | trees and claims |
//! | `backend` | where the nodes run |
//! | `session` | one cluster from start to end: its outcome and its events |
//! | `study` | many simulated runs |
//! | `output` | reports, traces, pictures, the page and the console |
//! | `commands` | one file for each subcommand |
//!
//! The interface for other programs is the `launcher` command and its JSON report, not this crate.

#![warn(clippy::print_stderr, clippy::print_stdout)]

#[macro_use]
mod terminal;

mod backend;
mod commands;
mod input;
mod job;
mod output;
mod session;
mod study;
mod system;
mod verify;

#[doc(hidden)]
pub use commands::cli::main;
