//! What to run: a topology, an algorithm and its constants.

mod algorithm;
mod schedule;

use std::collections::HashSet;
use std::time::Duration;

pub(crate) use algorithm::{
    Algorithm, AlgorithmArgs, OptionArgs, Prints, ProgramArgs, algorithm_parser, options,
};
use anyhow::{Result, ensure};
pub(crate) use schedule::{Named, ScheduleArgs, Simulated};
use spanlab_node::limits::{DEFAULT_HEARTBEAT_MS, PACE_MS};
use spanlab_node::{Directions, Neighbor, NodeConfig};
use spanlab_proto::sim::{Scheduler, Severity};
use spanlab_proto::{Entry, LocalView, Parameters};

use crate::input::topology::{Topology, TopologyArgs};
use crate::system::memory;
use crate::terminal::exit::{cluster_failed, own_failure};
use crate::terminal::interrupt;
use crate::terminal::progress::Progress;
use crate::terminal::words::{printable, printable_lines};

/// A cluster's heartbeat slows by this much per link, so that its idle cost stays the same.
const HEARTBEAT_MS_PER_LINK: u64 = 5;
const LONGEST_HEARTBEAT_MS: u64 = 60_000;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct JobArgs {
    #[command(flatten)]
    pub(crate) topology: TopologyArgs,

    #[command(flatten)]
    algorithm: AlgorithmArgs,
}

/// How real nodes behave.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct NodeArgs {
    /// Hold each message this long, to watch a real run in slow motion
    #[arg(long, value_name = "MS", default_value_t = 0, hide_default_value = true)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=PACE_MS))]
    pub(crate) pace: u64,

    /// Make no cluster key, so that Wireshark can read the frames
    #[arg(long)]
    pub(crate) no_key: bool,
}

pub(crate) struct Job {
    pub(crate) topology: Topology,
    pub(crate) entry: &'static Entry,
    pub(crate) parameters: Parameters,
    /// What those two come from.
    pub(crate) algorithm: Algorithm,
    /// `None` on real nodes.
    pub(crate) simulated: Option<Simulated>,
}

impl JobArgs {
    /// For real nodes.
    pub(crate) fn load(&self) -> Result<Job> {
        let job = self.load_for_any_backend()?;
        job.ensure_sends_messages().map(|()| job)
    }

    pub(crate) fn load_for_any_backend(&self) -> Result<Job> {
        let algorithm = self.algorithm.load(Prints::Shown)?;
        let job = Job::new(algorithm.load_topology(&self.topology)?, &algorithm);
        job.entry.check(&job.parameters).map_err(anyhow::Error::msg)?;
        if job.entry.about.elects_root && self.topology.root.is_some() {
            say!("note: --root has no effect: under {} the nodes elect their root", job.entry.about.name);
        }
        Ok(job)
    }
}

/// Loads a topology, and passes on what its reader noted.
pub(crate) fn load_topology(args: &TopologyArgs) -> Result<Topology> {
    // A file is read whole. What its graph takes besides is known only to its reader.
    if let Ok(file) = std::fs::metadata(&args.topology) {
        memory::ensure_available(file.len(), &format!("reading {}", printable(&args.topology)))?;
    }
    let progress = (args.topology != "-").then(|| Progress::doing("reading the topology"));
    let topology = args.load()?;
    drop(progress);
    topology.notes.iter().for_each(|note| say!("note: {note}"));
    Ok(topology)
}

impl Job {
    /// On real nodes.
    pub(crate) fn new(topology: Topology, algorithm: &Algorithm) -> Job {
        let parameters = algorithm.parameters_for(topology.graph.node_count());
        Job { topology, entry: algorithm.entry, parameters, algorithm: algorithm.clone(), simulated: None }
    }

    /// Refuses shared registers, for a caller that needs messages.
    pub(crate) fn ensure_sends_messages(&self) -> Result<()> {
        ensure!(
            !self.entry.options().shared_registers,
            "--shared-registers is for `run`, `up`, `explore` and `compare` in the simulator; add --backend sim"
        );
        Ok(())
    }

    /// After so many messages the run is given up. Our own algorithms need no limit, unless links
    /// reorder, a saved failure is repeated, or a rule is run as it was printed.
    pub(crate) fn message_limit(&self) -> Option<u64> {
        let scheduling = self.simulated.as_ref().map(|simulated| &simulated.scheduling);
        let may_loop = self.algorithm.program.is_some()
            || self.algorithm.max_messages.is_some()
            || self.entry.options().as_printed
            || scheduling.is_some_and(|how| how.unordered || how.scheduler == Scheduler::Script);
        may_loop.then(|| self.algorithm.message_limit(&self.topology.graph))
    }

    /// The schedule and the seed, in the simulator.
    pub(crate) fn schedule(&self) -> Option<Named<'_>> {
        self.simulated.as_ref().map(|simulated| simulated.named(&self.topology.graph))
    }

    /// Says once, and as bad input, what each of many nodes on this machine would fail to do.
    pub(crate) fn ensure_program_starts(&self) -> Result<()> {
        let (graph, root) = (&self.topology.graph, self.topology.root);
        let failure = self.entry.program().and_then(|_| {
            let (links, parameters) = (&graph.local_links(root).collect::<Vec<_>>(), &self.parameters);
            self.entry
                .processor(&LocalView { id: graph.id(root), is_root: true, links, parameters })
                .take_failure()
        });
        interrupt::check()?;
        match failure.map(|stuck| (stuck.severity(), printable_lines(&stuck.to_string()))) {
            Some((Severity::NoStart, why)) => Err(anyhow::Error::msg(why)),
            Some((Severity::Internal, why)) => Err(own_failure(why)),
            Some((_, why)) => Err(cluster_failed(why)),
            None => Ok(()),
        }
    }

    /// What to add to a timeout: a held message, or a slow step of a program, is no lack of progress.
    pub(crate) fn own_waits(&self, pace: Duration) -> Duration {
        2 * pace + self.algorithm.program.as_ref().map_or(Duration::ZERO, |program| program.longest_wait())
    }

    /// The time between two heartbeats of every node.
    pub(crate) fn heartbeat(&self, pace_ms: u64) -> Duration {
        // Slow motion would be all refreshes if they came as often as a message takes.
        let wanted = (HEARTBEAT_MS_PER_LINK * self.topology.graph.links().len() as u64).max(8 * pace_ms);
        Duration::from_millis(wanted.clamp(DEFAULT_HEARTBEAT_MS, LONGEST_HEARTBEAT_MS))
    }

    /// One node's config, given where each node is reached. It listens there too, and has no key.
    pub(crate) fn config(&self, node: usize, pace_ms: u64, address: impl Fn(usize) -> String) -> NodeConfig {
        let graph = &self.topology.graph;
        let neighbor = |port| Neighbor {
            id: graph.id(graph.neighbor(node, port)).clone(),
            address: address(graph.neighbor(node, port)),
            weight: graph.is_weighted().then(|| graph.weight(graph.link(node, port))),
        };
        let heartbeat_ms = self.heartbeat(pace_ms).as_millis() as u64;
        let direction = |port| (graph.id(graph.neighbor(node, port)), graph.direction(node, port));
        let mut config = NodeConfig::default();
        config.program = self.algorithm.program.clone();
        config.directions = Directions::of(graph.ports(node).map(direction));
        config.id = graph.id(node).clone();
        config.listen = address(node);
        config.algorithm = self.entry.full_name();
        config.root = node == self.topology.root && !self.entry.about.elects_root;
        config.bound = self.parameters.bound;
        config.strips = self.parameters.strips.clone();
        config.pace_ms = pace_ms;
        config.heartbeat_ms = (heartbeat_ms > DEFAULT_HEARTBEAT_MS).then_some(heartbeat_ms);
        config.neighbors = graph.ports(node).map(neighbor).collect();
        config
    }

    /// A name for each node that is safe as a file or a host name: short, in lower-case ASCII, and
    /// distinct. It is the id itself wherever that will do.
    pub(crate) fn safe_names(&self) -> Vec<String> {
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
