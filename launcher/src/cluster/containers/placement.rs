//! Which nodes share a container, and on which machine each container runs.

use std::path::PathBuf;

use anyhow::Result;
use spanlab_node::NodeConfig;

use super::network::Network;
use super::{ANY_HOST, address};
use crate::cluster::partition::{partition, positions};
use crate::job::OnRealNodes;
use spanlab_study::job::Job;

#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct Packing {
    /// Run up to K nodes in each container, each as a process of its own [default: 1, where that fits]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) nodes_per_container: Option<u32>,
}

pub(super) struct Container {
    /// Its service, which is also its host name.
    pub(super) service: String,
    pub(super) machine: usize,
    /// By slot.
    pub(super) nodes: Vec<usize>,
}

pub(super) struct Placement {
    pub(super) containers: Vec<Container>,
    /// By node: its container, and its slot there.
    pub(super) places: Vec<(usize, usize)>,
}

/// By node: the service of a container that holds it alone. Without the prefix, `7` would be read as
/// an IP address, and a node could be called `verifier` or `localhost`.
pub(super) fn single_services(job: &Job) -> Vec<String> {
    job.safe_names().iter().map(|name| format!("node-{name}")).collect()
}

impl Placement {
    pub(super) fn new(job: &Job, packing: Packing, network: &Network, machines: usize) -> Result<Placement> {
        let graph = &job.topology.graph;
        let count = network.containers_for(job, packing.nodes_per_container)?;
        // Parts that follow each other are neighbors, so each machine gets a run of them.
        let machine_of = |part: usize| part * machines.min(count) / count;
        let mut parts: Vec<_> = partition(graph, count).into_iter().enumerate().collect();
        parts.sort_by_key(|(_, nodes)| nodes[0]);
        let services = if count == graph.node_count() {
            single_services(job)
        } else {
            (1..=count).map(|number| format!("nodes-{number}")).collect()
        };
        let container = |((part, nodes), service)| Container { service, machine: machine_of(part), nodes };
        let containers: Vec<_> = parts.into_iter().zip(services).map(container).collect();
        let places = positions(containers.iter().map(|container| &container.nodes[..]), graph.node_count());
        Ok(Placement { containers, places })
    }

    /// Gives a node a new slot, in another container.
    pub(super) fn move_to(&mut self, node: usize, container: usize) {
        self.places[node] = (container, self.containers[container].nodes.len());
        self.containers[container].nodes.push(node);
    }

    /// Where one node reaches another. `hosts` are the containers' names or addresses.
    pub(super) fn address(&self, from: usize, to: usize, hosts: &[String]) -> String {
        let (container, slot) = self.places[to];
        address(if container == self.places[from].0 { "127.0.0.1" } else { &hosts[container] }, slot)
    }

    pub(super) fn config(
        &self,
        job: &Job,
        node: usize,
        pace_ms: u64,
        key_file: Option<PathBuf>,
        hosts: &[String],
    ) -> NodeConfig {
        let mut config = job.config(node, pace_ms, |other| self.address(node, other, hosts));
        config.listen = address(ANY_HOST, self.places[node].1);
        config.allow_no_key = key_file.is_none();
        config.key_file = key_file;
        config
    }

    pub(super) fn services(&self) -> Vec<String> {
        self.containers.iter().map(|container| container.service.clone()).collect()
    }
}
