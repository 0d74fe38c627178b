//! Whether a topology fits in Docker's networks, in the machines' memory and in the kernel's tables.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::orchestrator::Machine;
use super::placement::{Packing, Placement};
use crate::backend::local::cluster_bytes;
use crate::job::Job;
use crate::terminal::words::{count, grouped, printable};

/// The containers on a Linux bridge, which has 1,023 ports.
const BRIDGE_CONTAINERS: usize = 1000;

/// Addresses of an overlay that are left to Docker and the relay. Each machine takes one more.
const SPARE_ADDRESSES: usize = 8;

/// The length of an overlay's prefix, unless the swarm was made with another.
pub(super) const DEFAULT_PREFIX: u32 = 24;

/// The nodes in a container. Their ports end before those that Linux chooses from.
const CONTAINER_NODES: usize = 25_000;

/// The containers that each machine gets when the launcher packs. Few start soonest.
const PACKED_CONTAINERS: usize = 4;

/// Linux's default for `gc_thresh3`, assumed where it cannot be read.
const DEFAULT_ARP_ENTRIES: usize = 1024;

const ARP_SYSCTL: &str = "net.ipv4.neigh.default.gc_thresh";

pub(super) struct Network {
    driver: &'static str,
    /// The most containers on it.
    pub(super) containers: usize,
    /// How many machines to pack for.
    machines: usize,
}

impl Network {
    pub(super) fn bridge(machines: usize) -> Network {
        Network { driver: "bridge", containers: BRIDGE_CONTAINERS, machines }
    }

    /// On each machine an overlay is a bridge too.
    pub(super) fn overlay(prefix: u32, machines: usize) -> Network {
        let addresses = 1usize << 32u32.saturating_sub(prefix).min(24);
        let containers =
            addresses.saturating_sub(SPARE_ADDRESSES + machines).min(BRIDGE_CONTAINERS * machines);
        Network { driver: "overlay", containers, machines }
    }

    /// How many containers the job gets. It says so if it has to pack them unasked.
    pub(super) fn containers_for(&self, job: &Job, packing: Packing) -> Result<usize> {
        let (nodes, name) = (job.topology.graph.node_count(), printable(&job.topology.name));
        let (containers, note) = self.pack(&name, nodes, packing.nodes_per_container.map(|k| k as usize))?;
        note.inspect(|note| say!("note: {note}"));
        Ok(containers)
    }

    fn pack(&self, name: &str, nodes: usize, asked: Option<usize>) -> Result<(usize, Option<String>)> {
        let (has, most) = (format!("{name} has {}", count(nodes, "node")), self.containers);
        let takes = format!("a Docker {} network takes at most {}", self.driver, count(most, "container"));
        let (fewest, holds) = (nodes.div_ceil(CONTAINER_NODES), grouped(CONTAINER_NODES as u64));
        ensure!(fewest <= most, "{has}, but {takes} of {holds} nodes each; use `launcher run --backend sim`");
        let Some(asked) = asked.or((nodes <= most).then_some(1)) else {
            let each = PACKED_CONTAINERS.min(most / self.machines).max(1);
            let containers = (each * self.machines).clamp(fewest, most);
            let packed = format!(
                "{has}, but {takes}. So {} run up to {} each; --nodes-per-container chooses another number",
                count(containers, "container"),
                count(nodes.div_ceil(containers), "node")
            );
            return Ok((containers, Some(packed)));
        };
        let containers = nodes.div_ceil(asked);
        let least = nodes.div_ceil(most);
        ensure!(containers <= most, "{has}, but {takes}; raise --nodes-per-container to {least} or more");
        ensure!(containers >= fewest, "a container has ports for {holds} nodes; lower --nodes-per-container");
        Ok((containers, None))
    }
}

/// Refuses what is known not to fit, even with nothing else on the machines.
pub(super) fn ensure_memory(job: &Job, placement: &Placement, machines: &[Machine]) -> Result<()> {
    for (number, Machine { name, memory, .. }) in machines.iter().enumerate() {
        let there = placement.containers.iter().filter(|container| container.machine == number);
        let nodes: Vec<_> = there.flat_map(|container| &container.nodes).collect();
        let ends: usize = nodes.iter().map(|&&node| job.topology.graph.degree(node)).sum();
        let needed = cluster_bytes(nodes.len() as u64, ends as u64 / 2);
        ensure!(
            memory.is_none_or(|memory| needed <= memory),
            "the {} on the machine {name} need about {} MiB of memory, but it has {} MiB; use more machines, or \
             --backend sim",
            count(nodes.len(), "node"),
            grouped(needed.div_ceil(1 << 20)),
            grouped(memory.unwrap_or(0) >> 20),
        );
    }
    Ok(())
}

/// All containers of a machine share one ARP table. Once it is full, links fail with no clear error.
pub(super) fn warn_of_arp_overflow(job: &Job, placement: &Placement) {
    let setting = std::fs::read_to_string(format!("/proc/sys/{}3", ARP_SYSCTL.replace('.', "/")));
    let capacity = setting.ok().and_then(|text| text.trim().parse().ok()).unwrap_or(DEFAULT_ARP_ENTRIES);
    let (needed, enough) = (arp_entries(job, placement), |needed: usize| (2 * needed).next_power_of_two());
    if needed >= capacity {
        say!(
            "warning: on one machine these containers need {} ARP entries, but the kernel keeps {}, so links will \
             fail. Raise --nodes-per-container or, where the engine runs, the limit:\n  \
             sudo sysctl -w {ARP_SYSCTL}2={} {ARP_SYSCTL}3={}",
            grouped(needed as u64),
            grouped(capacity as u64),
            enough(needed) / 2,
            enough(needed),
        );
    }
}

/// On the busiest machine. A container has an entry for each that it is linked to, and it and the
/// verifier or the relay have one for each other.
fn arp_entries(job: &Job, Placement { containers, places }: &Placement) -> usize {
    let ends = job.topology.graph.links().iter().map(|link| link.map(|node| places[node as usize].0));
    let linked: HashSet<_> = ends.filter(|[a, b]| a != b).flat_map(|[a, b]| [(a, b), (b, a)]).collect();
    let mut by_machine = vec![containers.len(); containers.len()];
    let holders = linked.into_iter().map(|(container, _)| container).chain(0..containers.len());
    holders.for_each(|container| by_machine[containers[container].machine] += 1);
    by_machine.into_iter().max().unwrap_or(0)
}

#[test]
fn nodes_are_packed_only_where_one_a_container_does_not_fit() {
    let pack = |network: Network, nodes, asked| match network.pack("g", nodes, asked) {
        Ok((containers, note)) => {
            format!("{containers}{}", note.map(|note| format!(": {note}")).unwrap_or_default())
        }
        Err(error) => error.to_string(),
    };
    assert_eq!(pack(Network::bridge(1), 1000, None), "1000");
    assert!(pack(Network::bridge(1), 1001, None).starts_with("4: g has 1,001 nodes, but a Docker bridge"));
    assert_eq!(pack(Network::bridge(1), 100, Some(30)), "4");
    assert_eq!(pack(Network::bridge(1), 3, Some(1_000_000)), "1");
    assert!(pack(Network::bridge(1), 2001, Some(2)).ends_with("--nodes-per-container to 3 or more"));
    assert!(pack(Network::bridge(1), 25_001, Some(25_001)).contains("lower --nodes-per-container"));
    assert_eq!(pack(Network::overlay(24, 2), 246, None), "246");
    assert!(pack(Network::overlay(24, 2), 247, None).contains("So 8 containers run up to 31 nodes each"));
    assert_eq!(pack(Network::overlay(22, 2), 754, None), "754");
    assert!(pack(Network::overlay(24, 50), 100_000, None).contains("So 150 containers run up to 667 nodes"));
    assert!(pack(Network::overlay(24, 250), 1, None).contains("at most 0 containers"));
}
