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
mod options;
mod pajek;
mod plain;
mod problem;
mod reading;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tgf;
pub mod write;
mod xml;

pub use generators::Generator;
pub use layers::layers;
pub use options::Reading;
use spanlab_proto::Graph;

/// A graph, with what is known of it for display.
#[derive(Clone, Debug, PartialEq)]
pub struct Topology {
    /// The file's name or the generator, for headings.
    pub name: String,
    /// How it was read, such as `GML` or `generator`.
    pub format: &'static str,
    /// Simple and undirected, unless directions were kept.
    pub graph: Graph,
    /// The start node.
    pub root: usize,
    /// By node, or empty if no node has one.
    pub labels: Vec<Option<String>>,
    /// By node, or empty if no node has one. x grows to the right and y upward.
    pub positions: Vec<Option<[f64; 2]>>,
    /// What the reader merged, dropped or assumed, for the user to hear once.
    pub notes: Vec<String>,
}

impl Topology {
    /// A graph with no labels or positions.
    pub fn bare(name: String, format: &'static str, graph: Graph, root: usize) -> Topology {
        Topology { name, format, graph, root, labels: Vec::new(), positions: Vec::new(), notes: Vec::new() }
    }

    /// What the file calls a node, besides its id.
    pub fn label(&self, node: usize) -> Option<&str> {
        self.labels.get(node)?.as_deref()
    }
}
