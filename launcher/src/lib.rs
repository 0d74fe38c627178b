//! The launcher. A run flows one way: `topology`, `job`, `backend`, `verify`, `report`.
//!
//! Every backend returns the same gathered outputs, so nothing after it asks which one ran.
//! `session` holds a run together, and `commands` has one module per subcommand. `trace` records a
//! run's steps, `view` makes pictures, pages and logs of them, and `web` serves the live page.
//!
//! The interface for other programs is the `launcher` command and its JSON report, not this crate.

#![warn(clippy::print_stderr, clippy::print_stdout)]

#[macro_use]
mod stderr;

mod backend;
mod cli;
mod commands;
mod containers;
mod costs;
mod exit;
mod fault;
mod files;
mod hosts;
mod interrupt;
mod job;
mod lab;
mod limits;
mod pointers;
mod progress;
mod report;
mod session;
mod topology;
mod trace;
mod verify;
mod view;
mod web;
mod words;

#[doc(hidden)]
pub use cli::main;

#[doc(hidden)]
pub use topology::fuzz_topology;
