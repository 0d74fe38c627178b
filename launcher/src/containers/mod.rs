//! Nodes in containers, one each, on one internal network.
//!
//! `image` and `project` write what Docker needs, and `inside` is what then runs in each container.
//! `fleet` is the backend: an `orchestrator`, Compose or Swarm, starts and kills the nodes, a `relay`
//! reaches them, and a `janitor` removes it all.

mod compose;
mod docker;
mod fleet;
pub(crate) mod image;
pub(crate) mod inside;
mod janitor;
mod logs;
mod orchestrator;
pub(crate) mod project;
mod relay;
mod room;
mod swarm;

pub(crate) use fleet::Containers;
pub(crate) use room::{ensure_room, warn_of_arp_overflow};

use crate::job::Job;

/// Every node has an address of its own, so all can use one port.
const PORT: u16 = 7000;

/// By node: its service, which is also its host name. Without the prefix, `7` would be read as an
/// IP address, and a node could be called `verifier` or `localhost`.
fn services(job: &Job) -> Vec<String> {
    job.safe_names().iter().map(|name| format!("node-{name}")).collect()
}

fn address(service: &str) -> String {
    format!("{service}:{PORT}")
}
