//! Running a node from the released types of config.

use std::process::ExitCode;

use anyhow::Result;

use super::config::{Config, FullConfig};
use crate::{Key, Verbosity, run_node};

/// Runs a node until SIGINT or SIGTERM. An error means that the config will not do.
#[deprecated(note = "use `run_node`")]
pub fn run_configured(
    config: Config,
    key: Option<Key>,
    verbosity: Verbosity,
    waits_for_start: bool,
) -> Result<ExitCode> {
    run_node(config.to_node_config(), key, verbosity, waits_for_start)
}

/// The same for a config that may name a user's program.
#[deprecated(note = "use `run_node`")]
pub fn run_full(
    config: FullConfig,
    key: Option<Key>,
    verbosity: Verbosity,
    waits_for_start: bool,
) -> Result<ExitCode> {
    run_node(config.into(), key, verbosity, waits_for_start)
}
