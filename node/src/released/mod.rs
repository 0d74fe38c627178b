//! Items of earlier releases that something better has replaced.
//!
//! Each is a thin adapter, which `lib.rs` exports under its old path. Nothing else in this project uses them.

#![allow(deprecated)]

mod config;
mod start;

pub use config::{Config, FullConfig};
pub use start::{run_configured, run_full};
