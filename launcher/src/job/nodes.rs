//! What real nodes need of a job: their configs, their names and their waits.

use std::collections::HashSet;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::limits::DEFAULT_HEARTBEAT_MS;
use spanlab_node::{Directions, Neighbor, NodeConfig};
use spanlab_proto::Severity;
use spanlab_proto::model::Knowledge;
use spanlab_study::job::Job;

use super::algorithm::program_config;
use crate::terminal::exit::{cluster_failed, own_failure};
use crate::terminal::interrupt;
use crate::terminal::words::printable_lines;

/// A cluster's heartbeat slows by this much per link, so that its idle cost stays the same.
const HEARTBEAT_MS_PER_LINK: u64 = 5;
const LONGEST_HEARTBEAT_MS: u64 = 60_000;

pub(crate) trait OnRealNodes {
    /// Says once, and as bad input, what each of many nodes on this machine would fail to do.
    fn ensure_program_starts(&self) -> Result<()>;

    /// What to add to a timeout: a held message, or a slow step of a program, is no lack of progress.
    fn own_waits(&self, pace: Duration) -> Duration;

    /// The time between two heartbeats of every node.
    fn heartbeat(&self, pace_ms: u64) -> Duration;

    /// One node's config, given where each node is reached. It listens there too, and has no key.
    fn config(&self, node: usize, pace_ms: u64, address: impl Fn(usize) -> String) -> NodeConfig;

    /// A name for each node that is safe as a file or a host name: short, in lower-case ASCII, and
    /// distinct. It is the id itself wherever that will do.
    fn safe_names(&self) -> Vec<String>;
}

impl OnRealNodes for Job {
    fn ensure_program_starts(&self) -> Result<()> {
        let graph = &self.topology.graph;
        let root = self.topology.root;
        let failure = self.entry.program().and_then(|_| {
            let links = &graph.local_links(root).collect::<Vec<_>>();
            let parameters = &self.parameters;
            self.entry.boot(&Knowledge::new(graph.id(root), true, links, parameters)).take_failure()
        });
        interrupt::check()?;
        match failure.map(|stuck| (stuck.severity(), printable_lines(&stuck.to_string()))) {
            Some((Severity::NoStart, why)) => Err(anyhow::Error::msg(why)),
            Some((Severity::Internal, why)) => Err(own_failure(why)),
            Some((_, why)) => Err(cluster_failed(why)),
            None => Ok(()),
        }
    }

    fn own_waits(&self, pace: Duration) -> Duration {
        2 * pace + program_config(&self.algorithm).map_or(Duration::ZERO, |program| program.longest_wait())
    }

    fn heartbeat(&self, pace_ms: u64) -> Duration {
        // Slow motion would be all refreshes if they came as often as a message takes.
        let wanted = (HEARTBEAT_MS_PER_LINK * self.topology.graph.links().len() as u64).max(8 * pace_ms);
        Duration::from_millis(wanted.clamp(DEFAULT_HEARTBEAT_MS, LONGEST_HEARTBEAT_MS))
    }

    fn config(&self, node: usize, pace_ms: u64, address: impl Fn(usize) -> String) -> NodeConfig {
        let graph = &self.topology.graph;
        let neighbor = |port| Neighbor {
            id: graph.id(graph.neighbor(node, port)).clone(),
            address: address(graph.neighbor(node, port)),
            weight: graph.is_weighted().then(|| graph.weight(graph.link(node, port))),
        };
        let heartbeat_ms = self.heartbeat(pace_ms).as_millis() as u64;
        let direction = |port| (graph.id(graph.neighbor(node, port)), graph.direction(node, port));
        let mut config = NodeConfig::default();
        config.program = program_config(&self.algorithm);
        config.directions = Directions::of(graph.ports(node).map(direction));
        config.id = graph.id(node).clone();
        config.listen = address(node);
        config.algorithm = self.entry.full_name();
        config.root = node == self.topology.root && self.entry.model().knows_root;
        config.bound = self.parameters.bound;
        config.strips = self.parameters.strips.clone();
        config.pace_ms = pace_ms;
        config.heartbeat_ms = (heartbeat_ms > DEFAULT_HEARTBEAT_MS).then_some(heartbeat_ms);
        config.neighbors = graph.ports(node).map(neighbor).collect();
        config
    }

    fn safe_names(&self) -> Vec<String> {
        const LONGEST: usize = 24;
        let ids = self.topology.graph.ids();
        let simplify = |id: &str| {
            let words = id.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let mut name = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
            name.truncate(LONGEST);
            match name.trim_end_matches('-') {
                "" => "node".into(),
                device if crate::terminal::files::is_reserved(device) => format!("{device}-node"),
                name => name.to_owned(),
            }
        };
        let mut taken: HashSet<_> = ids.iter().map(|id| id.as_str().to_owned()).collect();
        let name = |(node, id): (usize, &spanlab_proto::Id)| {
            let mut name = simplify(id.as_str());
            if name != id.as_str() {
                while !taken.insert(name.clone()) {
                    name = format!("{name}-{node}");
                }
            }
            name
        };
        ids.iter().enumerate().map(name).collect()
    }
}

#[cfg(test)]
mod tests {
    use spanlab_proto::{ALGORITHMS, Graph};

    use spanlab_formats::topology::Topology;
    use spanlab_study::job::Algorithm;

    use super::*;

    #[test]
    fn safe_names_are_distinct_and_keep_plain_ids() {
        let names = |ids: &[&str]| {
            let graph = Graph::new(ids.iter().map(|&id| id.into()).collect(), Vec::new());
            Job::new(Topology::bare(String::new(), "", graph, 0), &Algorithm::of(&ALGORITHMS[0])).safe_names()
        };
        assert_eq!(
            names(&["A", "a", "a-0", "../x", "New York", "é", "ü", "$b.c", "7"]),
            ["a-0-0", "a", "a-0", "x", "new-york", "node", "node-6", "b-c", "7"]
        );
        assert_eq!(
            names(&["con", "NUL", "nul-node", "lpt1", "com10", "aux?"]),
            ["con-node", "nul-node-1", "nul-node", "lpt1-node", "com10", "aux-node"]
        );
    }
}
