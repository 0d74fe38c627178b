//! How many containers fit in one of Docker's networks, and so how many a job gets.

use anyhow::{Result, ensure};

use crate::terminal::words::{count, grouped, printable};
use spanlab_study::job::Job;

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
    pub(super) fn containers_for(&self, job: &Job, nodes_per_container: Option<u32>) -> Result<usize> {
        let nodes = job.topology.graph.node_count();
        let asked = nodes_per_container.map(|asked| asked as usize);
        let (containers, note) = self.pack(&printable(&job.topology.name), nodes, asked)?;
        if let Some(note) = note {
            say!("note: {note}");
        }
        Ok(containers)
    }

    fn pack(&self, name: &str, nodes: usize, asked: Option<usize>) -> Result<(usize, Option<String>)> {
        let has = format!("{name} has {}", count(nodes, "node"));
        let most = self.containers;
        let takes = format!("a Docker {} network takes at most {}", self.driver, count(most, "container"));
        let fewest = nodes.div_ceil(CONTAINER_NODES);
        let holds = grouped(CONTAINER_NODES as u64);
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
