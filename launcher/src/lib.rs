//! The launcher. Its modules are the stages of a run, and each uses only those listed before it.
//!
//! | Module | Job |
//! |---|---|
//! | `system` | what differs between operating systems: processes, the fork server, files and free memory |
//! | `terminal` | exit statuses, signals, progress, and the writing of files |
//! | `input` | the reading of files: topologies, hosts and assignments |
//! | `job` | from a command's options to what is to be run |
//! | `cluster` | where the nodes run |
//! | `session` | one cluster from start to end |
//! | `costs` | the many simulated runs of `compare` and `sweep` |
//! | `output` | the printing and writing of results: pictures, the page and the console |
//! | `commands` | one file for each subcommand |
//!
//! The readers are in `spanlab-formats`. The judge, the searches and the reports are in `spanlab-study`.
//! The interface for other programs is the `launcher` command and its JSON report, not this crate.

#![warn(clippy::print_stderr, clippy::print_stdout)]

#[macro_use]
mod terminal;

mod cluster;
mod commands;
mod costs;
mod input;
mod job;
mod output;
mod session;
mod system;

#[doc(hidden)]
pub use commands::cli::main;
