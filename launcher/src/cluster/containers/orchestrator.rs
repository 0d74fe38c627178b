//! What differs between Compose and Swarm.

use std::collections::HashMap;
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::Key;

use super::cleanup::Cleanup;
use super::network::Network;

#[derive(Debug, PartialEq)]
pub(super) enum State {
    Starting,
    Running,
    /// And how, in Docker's words.
    Ended(String),
}

/// One that can run containers.
pub(super) struct Machine {
    pub(super) name: String,
    /// What a swarm knows it by.
    pub(super) id: Option<String>,
    pub(super) memory: Option<u64>,
    /// How long after its loss Docker may still take it to be there. Zero for the launcher's own engine.
    pub(super) detection_time: Duration,
}

/// Starts the services of a project, and says what has become of them.
pub(super) trait Orchestrator {
    /// Those that were there when the run began.
    fn machines(&self) -> &[Machine];

    /// Which of those are gone, by number.
    fn lost_machines(&self) -> Result<Vec<usize>>;

    fn network(&self) -> Network;

    /// Makes the network and the services of this Compose file.
    fn create(&self, cleanup: &Cleanup, project: &str, services: &[String], key: &Key) -> Result<()>;

    /// Starts them all. They need not be running yet when it returns.
    fn start(&self, cleanup: &Cleanup) -> Result<()>;

    /// By service. One that has no container is missing.
    fn states(&self, run: &str) -> Result<HashMap<String, State>>;

    /// The command that prints a service's log, with these options of `docker logs`.
    fn logs(&self, run: &str, service: &str, options: &str) -> Result<Command>;
}
