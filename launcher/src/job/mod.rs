//! From a command's options to a job, and from a job to real nodes.

mod algorithm;
mod nodes;
mod saved;
mod schedule;

pub(crate) use algorithm::{AlgorithmArgs, OptionArgs, Prints, ProgramArgs, algorithm_parser, load_program};
use anyhow::Result;
pub(crate) use nodes::OnRealNodes;
pub(crate) use saved::load_replay;
pub(crate) use schedule::ScheduleArgs;
use spanlab_node::limits::PACE_MS;
use spanlab_study::job::{Algorithm, Job};

use crate::input::topology::{Topology, TopologyArgs};
use crate::system::memory;
use crate::terminal::progress::Progress;
use crate::terminal::words::printable;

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

impl JobArgs {
    /// For real nodes.
    pub(crate) fn load(&self) -> Result<Job> {
        let job = self.load_for_any_backend()?;
        job.ensure_sends_messages().map(|()| job)
    }

    pub(crate) fn load_for_any_backend(&self) -> Result<Job> {
        let algorithm = self.algorithm.load(Prints::Shown)?;
        let job = Job::new(load_topology_for(&algorithm, &self.topology)?, &algorithm);
        job.entry.check(&job.parameters).map_err(anyhow::Error::msg)?;
        if !job.entry.model().knows_root && self.topology.root.is_some() {
            say!("note: --root has no effect: under {} the nodes elect their root", job.entry.name());
        }
        Ok(job)
    }
}

/// A topology as this algorithm needs it to be read.
pub(crate) fn load_topology_for(algorithm: &Algorithm, args: &TopologyArgs) -> Result<Topology> {
    let topology = load_topology(&args.keeping_directions(algorithm.is_directed()))?;
    algorithm.check_graph(&topology.graph)?;
    Ok(topology)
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
    for note in &topology.notes {
        say!("note: {note}");
    }
    Ok(topology)
}
