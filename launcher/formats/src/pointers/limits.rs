//! How much of a program's output is kept in memory. A program that prints in a loop must get a
//! diagnosis, and the tree of a large graph must be read, so the limits grow with the graph.

use anyhow::{Result, bail};
use spanlab_proto::Graph;

use crate::words::{count, grouped};

/// What each limit allows on any graph.
const SPARE: usize = 1_000_000;

/// A tree has one row for each node, or two if each end prints its edge.
const ROWS_PER_NODE: usize = 4;

/// One line may hold a record of many fields for each node, or repeat the whole graph.
const PIECES_PER_NODE: usize = 128;
const PIECES_PER_LINK: usize = 16;

/// The most memory that a row or a piece takes while it is read, with the slack of a growing list.
const ITEM_BYTES: u64 = 256;

/// One bound.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) most: usize,
    what: &'static str,
    /// The graph's nodes, unless it is the free memory that sets the bound.
    nodes: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// For the whole file.
    pub(super) rows: Limit,
    /// For the words, marks or cells of one line, and for the words and brackets of one value.
    pub(super) pieces: Limit,
}

impl Limits {
    pub(super) fn new(graph: &Graph, free_bytes: Option<u64>) -> Limits {
        let nodes = graph.node_count();
        let fitting = free_bytes.and_then(|bytes| usize::try_from(bytes / ITEM_BYTES).ok());
        let limit = |most: usize, what| match fitting {
            Some(fitting) if fitting < most => Limit { most: fitting, what, nodes: None },
            _ => Limit { most, what, nodes: Some(nodes) },
        };
        let pieces = SPARE + PIECES_PER_NODE * nodes + PIECES_PER_LINK * graph.links().len();
        Limits {
            rows: limit(SPARE + ROWS_PER_NODE * nodes, "rows"),
            pieces: limit(pieces, "words and marks in one line or value"),
        }
    }
}

impl Limit {
    pub(super) fn check(&self, found: usize) -> Result<()> {
        if found <= self.most {
            return Ok(());
        }
        let why = match self.nodes {
            Some(nodes) => format!("the limit for a topology of {}", count(nodes, "node")),
            None => "all that the free memory holds".into(),
        };
        let most = grouped(self.most as u64);
        bail!("more than {most} {}, which is {why}; does the program print in a loop?", self.what)
    }
}
