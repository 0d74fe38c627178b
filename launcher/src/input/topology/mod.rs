//! Where a graph comes from: a file in one of several formats, or a generator.
//!
//! A file is decoded by `text`, recognized by `format`, and parsed by one reader into a `Builder`,
//! which applies the rules that all formats share. Text without a mark of its own goes to `plain`.

mod arcs;
mod attributes;
mod builder;
mod containerlab;
mod dimacs;
mod dot;
mod entities;
mod foreign;
mod format;
mod generators;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod json;
mod layers;
mod limits;
mod lines;
mod lookup;
mod matrix_market;
mod mermaid;
mod metis;
mod native;
mod numbering;
mod pajek;
mod plain;
mod problem;
mod reading;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tgf;
pub(crate) mod write;
mod xml;

use std::path::Path;

use anyhow::{Context, bail};
pub(crate) use generators::family;
pub(crate) use layers::layers;
pub(crate) use reading::Reading;
use spanlab_proto::Graph;

use crate::terminal::words::printable;

/// A graph, with what is known of it for display.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Topology {
    /// The file's name or the generator, for headings.
    pub(crate) name: String,
    /// How it was read, such as `GML` or `generator`.
    pub(crate) format: &'static str,
    pub(crate) graph: Graph,
    pub(crate) root: usize,
    /// By node, or empty if no node has one.
    pub(crate) labels: Vec<Option<String>>,
    /// By node, or empty if no node has one. x grows to the right and y upward.
    pub(crate) positions: Vec<Option<[f64; 2]>>,
    /// What the reader merged, dropped or assumed, for the user to hear once.
    pub(crate) notes: Vec<String>,
}

/// The command-line arguments that choose a topology.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct TopologyArgs {
    /// A file, `-` for standard input, or a generator: path:N, ring:N, star:N, complete:N, grid:RxC,
    /// torus:RxC, hypercube:D, tree:N, lollipop:N, ruler:N, random:N:M
    pub(crate) topology: String,

    /// The start node, by id or by label [default: the file's root, else its first node]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub(crate) root: Option<String>,

    /// Seeds `random:N:M`, the simulator's delays and --chaos
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl TopologyArgs {
    pub(crate) fn keeping_directions(&self, keeps_directions: bool) -> TopologyArgs {
        TopologyArgs { reading: Reading { keeps_directions, ..self.reading.clone() }, ..self.clone() }
    }

    pub(crate) fn load(&self) -> anyhow::Result<Topology> {
        let given = self.topology.as_str();
        let path = Path::new(given);
        let mut topology = if generators::named(given).is_some() && (given.contains(':') || !path.exists()) {
            generators::generate(given, self.seed)?
        } else if given != "-"
            && (given.contains(':') || !given.contains('.'))
            && !given.contains(['/', '\\'])
            && !path.exists()
        {
            bail!("{} is neither a file nor one of {}", printable(given), generators::USAGES.join(", "));
        } else {
            let file = name_of(given);
            self.reading.read(text::read(given, &file)?, &file)?
        };
        if let Some(root) = &self.root {
            topology.root = topology.find(root).context("--root")?;
        }
        Ok(topology)
    }
}

/// What to call a file in a message.
pub(crate) fn name_of(path: &str) -> String {
    if path == "-" { "standard input".into() } else { printable(path) }
}

/// Any text file, or standard input for `-`, decoded as a topology would be.
pub(crate) fn read_text(path: &str) -> anyhow::Result<String> {
    let file = name_of(path);
    text::decode(text::read(path, &file)?, &file, &mut Vec::new())
}

/// For the targets in `tests/fuzz`: the graph in a file of this name and content.
#[doc(hidden)]
pub fn fuzz_topology(file: &str, content: &[u8]) -> anyhow::Result<Graph> {
    Ok(Reading::default().read(content.to_vec(), file)?.graph)
}

impl Topology {
    /// A graph with no labels or positions.
    pub(crate) fn bare(name: String, format: &'static str, graph: Graph, root: usize) -> Topology {
        Topology { name, format, graph, root, labels: Vec::new(), positions: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn label(&self, node: usize) -> Option<&str> {
        self.labels.get(node)?.as_deref()
    }
}
