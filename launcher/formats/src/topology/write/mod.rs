//! A topology as text, in a format that the readers and other tools take.

mod marked;
mod numerals;
mod plain;

use anyhow::Result;
pub use marked::{dot_id, dot_label};

use super::Topology;

/// A format that we write.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
#[expect(missing_docs, reason = "clap would show a variant's comment in --help")]
pub enum Target {
    #[value(aliases = ["edgelist", "edge-list"])]
    Edges,
    Csv,
    Matrix,
    Json,
    Gml,
    Graphml,
    #[value(alias = "gv")]
    Dot,
    Toml,
}

/// Fails if the format cannot hold the topology.
pub fn text(topology: &Topology, target: Target) -> Result<String> {
    Ok(match target {
        Target::Edges => plain::edges(topology)?,
        Target::Csv => plain::csv(topology)?,
        Target::Matrix => plain::matrix(topology)?,
        Target::Json => marked::json(topology),
        Target::Gml => marked::gml(topology),
        Target::Graphml => marked::graphml(topology),
        Target::Dot => marked::dot(topology),
        Target::Toml => marked::toml(topology)?,
    })
}

impl Topology {
    /// Every node, the root first: that is how a reader knows it.
    fn nodes_from_root(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.root).chain((0..self.graph.node_count()).filter(|&node| node != self.root))
    }

    fn id(&self, node: usize) -> &str {
        self.graph.id(node).as_str()
    }

    fn position(&self, node: usize) -> Option<[f64; 2]> {
        *self.positions.get(node)?
    }

    /// The ids of each link's ends, and its weight if links have one.
    fn named_links(&self) -> impl Iterator<Item = ([&str; 2], Option<f64>)> {
        let weight = |link: usize| self.graph.is_weighted().then(|| self.graph.weight(link));
        self.graph
            .links()
            .iter()
            .enumerate()
            .map(move |(link, ends)| (ends.map(|end| self.id(end as usize)), weight(link)))
    }
}
