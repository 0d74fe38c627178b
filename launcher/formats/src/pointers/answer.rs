//! What the reader is asked, and what it answers.

use spanlab_proto::{Damage, TreeKind};

use crate::topology::Topology;

/// What the user says that a row of two names means.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Meaning {
    /// A node, then its father
    NodeFather,
    /// A father, then its child
    FatherNode,
    /// The ends of an edge, in either order
    Edges,
}

/// What the user says of the file.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The graph that the tree should span.
    pub topology: &'a Topology,
    /// The kind of tree that was asked for.
    pub kind: TreeKind,
    /// Whether the topology's root was given as `--root`, so that no file can move it.
    pub is_root_fixed: bool,
    /// What `--rows` says.
    pub meaning: Option<Meaning>,
    /// The memory that reading may take, if the caller knows of a bound.
    pub free_bytes: Option<u64>,
}

/// What the file says.
pub struct Answer {
    /// As it was printed, right or wrong.
    pub tree: Tree,
    /// The file's root, or else the topology's.
    pub root: usize,
    /// What a report's faults left down.
    pub damage: Damage,
    /// Where the file contradicts the topology.
    pub flaws: Vec<Flaw>,
    /// What was skipped or assumed, for the user to hear once.
    pub notes: Vec<String>,
}

/// A tree in the form in which it was printed.
#[derive(Debug, PartialEq)]
pub enum Tree {
    /// By node.
    Fathers(Vec<Option<usize>>),
    /// Each once, and none from a node to itself. They need not be links of the topology.
    Edges(Vec<[usize; 2]>),
}

/// Something that the file says plainly, and that the topology contradicts.
pub enum Flaw {
    /// A name that no node has.
    UnknownNode(String),
    /// A node, and the name of its father, which no node has.
    UnknownFather(usize, String),
    /// An edge whose printed weight is not its link's.
    WrongWeight {
        /// Its index in the graph.
        link: usize,
        /// The weight that was printed.
        given: f64,
    },
}
