//! How a topology was read, and its shape.

use serde::Serialize;
use spanlab_proto::Id;

use spanlab_formats::topology::{Topology, layers};
use spanlab_formats::words::{grouped, printable, table};

#[derive(Serialize)]
pub struct Summary<'a> {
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

impl<'a> Summary<'a> {
    pub fn of(topology: &'a Topology) -> Self {
        let graph = &topology.graph;
        let mut seen = vec![false; topology.graph.node_count()];
        let widths: Vec<_> = layers(graph, vec![topology.root], &mut seen).map(|layer| layer.len()).collect();
        let reachable = widths.iter().sum();
        let bfs_depth = widths.len() - 1;
        let others = (0..graph.node_count())
            .filter(|&node| !seen[node] && layers(graph, vec![node], &mut seen).count() > 0);
        Summary {
            nodes: graph.node_count(),
            links: graph.links().len(),
            components: 1 + others.count(),
            root: graph.id(topology.root),
            reachable,
            bfs_depth,
            max_degree: (0..graph.node_count()).map(|node| graph.degree(node)).max().unwrap_or(0),
            read_as: topology.format,
        }
    }

    pub fn text(&self, topology: &Topology) -> String {
        let number = |value: usize| grouped(value as u64);
        let label =
            topology.label(topology.root).map(|label| format!(" ({})", printable(label))).unwrap_or_default();
        let rows = [
            ("read as", self.read_as.into()),
            ("nodes", number(self.nodes)),
            ("links", number(self.links)),
            ("components", number(self.components)),
            ("root", format!("{}{label}", self.root)),
            ("reachable from it", number(self.reachable)),
            ("depth from it", number(self.bfs_depth)),
            ("largest degree", number(self.max_degree)),
            ("labelled nodes", number(topology.labels.iter().flatten().count())),
            ("placed nodes", number(topology.positions.iter().flatten().count())),
            ("weights", if topology.graph.is_weighted() { "yes" } else { "no" }.into()),
        ];
        let rows = rows.map(|(name, value)| vec![name.into(), value]);
        format!("{}\n{}", printable(&topology.name), table(&rows, &[]))
    }
}
