//! The algorithm of a job: one of ours, or a user's program.

use anyhow::{Result, bail};
use spanlab_formats::words::{count, grouped};
use spanlab_proto::model::Links;
use spanlab_proto::{Entry, Graph, Parameters};

/// An algorithm with its constants, for any graph.
#[derive(Clone)]
pub struct Algorithm {
    pub entry: &'static Entry,
    /// Without a bound, N is the number of nodes.
    pub parameters: Parameters,
    /// How a real node starts it, if it is a user's program.
    pub command: Option<Command>,
    pub max_messages: Option<u64>,
}

/// This crate only carries it: whoever made the entry runs the program.
#[derive(Clone)]
pub struct Command {
    pub line: String,
    /// In seconds.
    pub step_timeout: Option<f64>,
}

impl Algorithm {
    pub fn of(entry: &'static Entry) -> Algorithm {
        Algorithm { entry, parameters: Parameters::default(), command: None, max_messages: None }
    }

    /// Whether it takes notice of the links' directions.
    pub fn is_directed(&self) -> bool {
        self.entry.about().problem.is_directed()
    }

    /// Whether it takes notice of their weights.
    pub fn is_weighted(&self) -> bool {
        self.entry.about().problem.is_weighted()
    }

    /// Says why it cannot run on this graph.
    pub fn check_graph(&self, graph: &Graph) -> Result<()> {
        if let Some(most) = self.entry.about().most_nodes.filter(|&most| graph.node_count() > most) {
            let name = self.entry.name();
            let nodes = count(graph.node_count(), "node");
            bail!(
                "a message of {name} lists every node, so it takes at most {}, not {nodes}",
                grouped(most as u64)
            );
        }
        for (link, ends) in graph.links().iter().enumerate().filter(|_| graph.is_weighted()) {
            if let Err(why) = self.entry.check_weight(graph.weight(link)) {
                let [a, b] = ends.map(|end| graph.id(end as usize));
                bail!("the link {a} - {b}: {why}");
            }
        }
        Ok(())
    }

    pub fn parameters_for(&self, nodes: usize) -> Parameters {
        let bound = self.parameters.bound.or(self.entry.model().knows_bound.then_some(nodes as u32));
        Parameters { bound, ..self.parameters.clone() }
    }

    /// After so many messages with no end, or with no rest since a fault, a run is taken for endless.
    /// The default is several times the worst case of any algorithm that is built in.
    pub fn message_limit(&self, graph: &Graph) -> u64 {
        let n = graph.node_count() as u64;
        let m = graph.links().len() as u64;
        let rounds = n.max(self.parameters.bound.map_or(0, u64::from));
        let factor = match self.entry.model().links {
            Links::SharedRegisters => 64 * (1 + m / n),
            Links::Registers => 8,
            _ => 1,
        };
        self.max_messages.unwrap_or((1000 + 16 * rounds * (n + m)).saturating_mul(factor))
    }
}

/// The variant of an algorithm, as on the command line.
pub fn options(entry: &Entry) -> String {
    entry.options().to_string().trim().into()
}
