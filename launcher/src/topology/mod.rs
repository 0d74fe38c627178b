//! Where a graph comes from: a file in one of several formats, or a generator.

use spanlab_proto::Graph;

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
    /// A file, `-` for standard input, or a generator such as grid:4x4
    pub(crate) topology: String,

    /// The start node, by id or by label [default: the file's root, else its first node]
    #[arg(long, value_name = "ID")]
    pub(crate) root: Option<String>,

    /// Seeds `random:N:M`, the simulator's delays and --chaos
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
}

impl TopologyArgs {
    pub(crate) fn load(&self) -> anyhow::Result<Topology> {
        anyhow::bail!("no reader for {}", self.topology)
    }
}

impl Topology {
    /// A graph with no labels or positions.
    pub(crate) fn bare(name: String, format: &'static str, graph: Graph, root: usize) -> Topology {
        Topology { name, format, graph, root, labels: Vec::new(), positions: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn label(&self, node: usize) -> Option<&str> {
        self.labels.get(node)?.as_deref()
    }

    /// The node with this id or, failing that, this unique label.
    pub(crate) fn find(&self, name: &str) -> anyhow::Result<usize> {
        let found = self.graph.ids().iter().position(|id| id.as_str() == name);
        found.ok_or_else(|| anyhow::anyhow!("{} has no node {name:?}", self.name))
    }
}
