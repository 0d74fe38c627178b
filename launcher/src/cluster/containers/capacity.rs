//! Whether a topology fits in the machines' memory and in the kernel's tables.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::orchestrator::Machine;
use super::placement::Placement;
use crate::cluster::local::cluster_bytes;
use crate::terminal::words::{count, grouped};
use spanlab_study::job::Job;

/// Linux's default for `gc_thresh3`, assumed where it cannot be read.
const DEFAULT_ARP_ENTRIES: usize = 1024;

const ARP_SYSCTL: &str = "net.ipv4.neigh.default.gc_thresh";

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
    let needed = arp_entries(job, placement);
    let enough = (2 * needed).next_power_of_two();
    if needed >= capacity {
        say!(
            "warning: on one machine these containers need {} ARP entries, but the kernel keeps {}, so links will \
             fail. Raise --nodes-per-container or, where the engine runs, the limit:\n  \
             sudo sysctl -w {ARP_SYSCTL}2={} {ARP_SYSCTL}3={}",
            grouped(needed as u64),
            grouped(capacity as u64),
            enough / 2,
            enough,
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
