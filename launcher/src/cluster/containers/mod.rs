//! Nodes in containers, on one internal network.
//!
//! `placement` says which nodes share a container and on which machine, within what the `network`
//! takes and the machines' `capacity`. `image` and `project` make what Docker needs, under the `names`
//! that all of these share. In a container, a `supervisor` runs the nodes' processes.
//!
//! `fleet` is the backend. Its `deployment` has an `orchestrator`, Compose or Swarm, start a container
//! with an `agent` in each. A `relay` carries the launcher's orders to the agents, in the frames of
//! `protocol`, and `cleanup` removes it all.
//!
//! `standalone` writes a project for the user to start. Its containers learn their nodes from the
//! `environment` or from `config_files`.

pub(crate) mod agent;
mod capacity;
pub(crate) mod cleanup;
mod compose;
mod config_files;
mod contents;
mod deployment;
mod docker;
pub(crate) mod environment;
mod fleet;
pub(crate) mod image;
mod logs;
mod names;
mod network;
mod orchestrator;
mod placement;
pub(crate) mod program_image;
mod project;
mod protocol;
pub(crate) mod relay;
pub(crate) mod standalone;
pub(crate) mod supervisor;
mod swarm;

pub(crate) use fleet::Containers;
pub(crate) use placement::Packing;

/// Every container has an address of its own, so the nodes of each count their ports up from this one.
const FIRST_PORT: usize = 7000;

/// Where the node with this position in its container listens, or is reached.
fn address(host: &str, slot: usize) -> String {
    format!("{host}:{}", FIRST_PORT + slot)
}

const ANY_HOST: &str = "0.0.0.0";
