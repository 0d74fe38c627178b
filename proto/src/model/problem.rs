//! What an algorithm must find. The checks are the launcher's, and share no code with this crate.

use serde::{Deserialize, Serialize};

/// The problem that an algorithm solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// A spanning tree of this kind.
    Tree(TreeKind),
    /// The first DFS tree, with the kind of every link at both of its ends.
    MarkedDfs,
    /// The first DFS tree, with the cut nodes, the bridges and the blocks.
    Blocks,
    /// The cheapest paths to the least id, and a role for every port. A link's weight is its cost.
    PortRoles,
    /// The strongly connected components, by the links' directions.
    StrongComponents,
}

impl Problem {
    /// The kind of tree that the father pointers form.
    pub const fn tree(self) -> TreeKind {
        match self {
            Problem::Tree(kind) => kind,
            Problem::MarkedDfs | Problem::Blocks => TreeKind::Dfs,
            Problem::PortRoles | Problem::StrongComponents => TreeKind::Any,
        }
    }

    /// Whether the links' weights matter.
    pub fn is_weighted(self) -> bool {
        matches!(self, Problem::Tree(TreeKind::Minimum) | Problem::PortRoles)
    }

    /// Whether their directions do.
    pub fn is_directed(self) -> bool {
        self == Problem::StrongComponents
    }
}

/// The kind of spanning tree that an algorithm promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TreeKind {
    /// The first DFS tree: the one that trying neighbors in port order gives.
    Dfs,
    /// A tree of shortest paths, with each node's layer.
    Bfs,
    /// The minimum spanning tree, with links ordered by (weight, smaller id, larger id).
    #[serde(rename = "mst", alias = "minimum")]
    Minimum,
    /// Any spanning tree.
    Any,
}
