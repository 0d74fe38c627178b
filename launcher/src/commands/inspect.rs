//! `launcher inspect`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use serde::Serialize;
use spanlab_proto::Id;

use crate::job::load_topology;
use crate::topology::{TopologyArgs, layers};
use crate::words::{grouped, printable, table};
use crate::{files, view};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  launcher inspect network.graphml")]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    /// Print the summary as one JSON document
    #[arg(long)]
    json: bool,

    /// Also draw the topology
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Serialize)]
struct Summary<'a> {
    nodes: usize,
    links: usize,
    components: usize,
    root: &'a Id,
    /// The size of the root's component, and the distance to its farthest node.
    reachable: usize,
    bfs_depth: usize,
    max_degree: usize,
    read_as: &'static str,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let topology = load_topology(&self.topology)?;
        if let Some(path) = &self.svg {
            view::write_svg(&topology, &self.topology.topology, path)?;
        }
        let (graph, mut seen) = (&topology.graph, vec![false; topology.graph.node_count()]);
        let widths: Vec<_> = layers(graph, vec![topology.root], &mut seen).map(|layer| layer.len()).collect();
        let (reachable, bfs_depth) = (widths.iter().sum(), widths.len() - 1);
        let others = (0..graph.node_count())
            .filter(|&node| !seen[node] && layers(graph, vec![node], &mut seen).count() > 0);
        let summary = Summary {
            nodes: graph.node_count(),
            links: graph.links().len(),
            components: 1 + others.count(),
            root: graph.id(topology.root),
            reachable,
            bfs_depth,
            max_degree: (0..graph.node_count()).map(|node| graph.degree(node)).max().unwrap_or(0),
            read_as: topology.format,
        };
        if self.json {
            return files::print_json(&summary).map(|()| ExitCode::SUCCESS);
        }
        let number = |value: usize| grouped(value as u64);
        let label =
            topology.label(topology.root).map(|label| format!(" ({})", printable(label))).unwrap_or_default();
        let rows = [
            ("read as", summary.read_as.into()),
            ("nodes", number(summary.nodes)),
            ("links", number(summary.links)),
            ("components", number(summary.components)),
            ("root", format!("{}{label}", summary.root)),
            ("reachable from it", number(reachable)),
            ("depth from it", number(bfs_depth)),
            ("largest degree", number(summary.max_degree)),
            ("labelled nodes", number(topology.labels.iter().flatten().count())),
            ("placed nodes", number(topology.positions.iter().flatten().count())),
            ("weights", if graph.is_weighted() { "yes" } else { "no" }.into()),
        ];
        let rows = rows.map(|(name, value)| vec![name.into(), value]);
        files::print(&format!("{}\n{}", printable(&topology.name), table(&rows, &[])))
            .map(|()| ExitCode::SUCCESS)
    }
}
