//! Refusing a cluster that this machine cannot hold, before any of it starts.

use anyhow::{Result, bail, ensure};

use crate::system::memory;
use crate::system::{self, Allowance, Resource};
use crate::terminal::words::{count, grouped};
use spanlab_study::job::Job;

/// The most processes and TCP links on one machine. Linux's defaults allow 32,768 processes and
/// about 28,000 ports of the OS's choosing.
const LOCAL_NODES: usize = 16_384;
const LOCAL_LINKS: usize = 200_000;

/// The least memory that a node's process and a link's two sockets take, the kernel's share included.
const NODE_BYTES: u64 = 200 << 10;
const LINK_BYTES: u64 = 8 << 10;

/// What the launcher itself holds for each: connections, configs and statuses.
const LAUNCHER_NODE_BYTES: u64 = 4 << 10;
const LAUNCHER_LINK_BYTES: u64 = 1 << 10;

/// Descriptors that a process needs besides those for its nodes or links.
const SPARE_DESCRIPTORS: u64 = 128;

/// The files that a node has open besides its links: its listener, its launcher's connection at both
/// ends, and its runtime's.
const NODE_FILES: u64 = 8;

/// Ports that are left to other programs.
const SPARE_PORTS: u64 = 256;

/// Any system allows this much, and asking takes time.
const FEW_PROCESSES: u64 = 64;
const FEW_SOCKETS: u64 = 2048;

/// The descriptors that the launcher holds: one per node. A node holds fewer, one per link.
fn descriptors(nodes: usize) -> u64 {
    nodes as u64 + SPARE_DESCRIPTORS
}

pub(crate) fn cluster_bytes(nodes: u64, links: u64) -> u64 {
    nodes * NODE_BYTES + links * LINK_BYTES
}

pub(super) fn ensure(job: &Job) -> Result<()> {
    let graph = &job.topology.graph;
    let nodes = graph.node_count();
    let links = graph.links().len();
    ensure!(
        nodes <= LOCAL_NODES && links <= LOCAL_LINKS,
        "{} has {} and {}, but one machine takes at most {} processes and {} links; use --backend sim",
        job.topology.name,
        count(nodes, "node"),
        count(links, "link"),
        grouped(LOCAL_NODES as u64),
        grouped(LOCAL_LINKS as u64),
    );
    ensure_allowed(nodes as u64, links as u64, job.entry.program().is_some(), system::allowance)?;
    let needed = descriptors(nodes);
    let allowed = spanlab_node::raise_descriptor_limit();
    ensure!(
        needed <= allowed,
        "{} need {needed} open files, but the hard limit is {allowed}. Raise it ({}), or use --backend sim",
        count(nodes, "node"),
        system::how_to_open_more_files(needed)
    );
    let what = format!("a cluster of {}", count(nodes, "process"));
    let nodes = nodes as u64;
    let links = links as u64;
    memory::ensure_available_to_children(cluster_bytes(nodes, links), &what)?;
    let own = nodes * LAUNCHER_NODE_BYTES + links * LAUNCHER_LINK_BYTES;
    memory::ensure_available(own, &format!("the launcher of {what}"))
}

fn ensure_allowed(
    nodes: u64,
    links: u64,
    has_program: bool,
    allowance: impl Fn(Resource) -> Option<Allowance>,
) -> Result<()> {
    let needs = [
        // A user's program runs beside each node, and so does the guard that ends it.
        (Resource::Processes, "processes", if has_program { 3 * nodes } else { nodes }, FEW_PROCESSES),
        // A node listens on one and calls the launcher from another.
        (Resource::Ports, "TCP ports", 2 * nodes + links + SPARE_PORTS, FEW_SOCKETS),
        (Resource::OpenFiles, "open files", NODE_FILES * nodes + 2 * links, FEW_SOCKETS),
    ];
    for (resource, name, needed, few) in needs {
        if needed > few
            && let Some(Allowance { amount, remedy }) = allowance(resource)
            && needed > amount
        {
            bail!(
                "{} and {} need {} {name}, but this system leaves {}. {remedy}, or use --backend sim",
                count(nodes, "node"),
                count(links, "link"),
                grouped(needed),
                grouped(amount)
            );
        }
    }
    Ok(())
}

#[test]
fn a_small_laptop_refuses_what_it_cannot_hold() {
    let laptop = |resource| {
        let amount = match resource {
            Resource::Processes => 900,
            Resource::Ports => 16_384,
            Resource::OpenFiles => 30_000,
        };
        Some(Allowance { amount, remedy: "Raise it" })
    };
    let refusal = |nodes, links, has_program| {
        ensure_allowed(nodes, links, has_program, laptop).err().map(|error| error.to_string())
    };
    assert_eq!(refusal(900, 1740, false), None);
    assert_eq!(
        refusal(181, 16_290, false).unwrap(),
        "181 nodes and 16,290 links need 16,908 TCP ports, but this system leaves 16,384. Raise it, or use --backend sim"
    );
    assert!(refusal(901, 901, false).unwrap().contains("need 901 processes"));
    assert!(refusal(301, 301, true).unwrap().contains("need 903 processes"));
    assert!(refusal(175, 15_225, false).unwrap().contains("need 31,850 open files"));
}
