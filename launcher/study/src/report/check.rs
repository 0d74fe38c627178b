//! What `check` found.

use spanlab_proto::TreeKind;
use spanlab_proto::model::Problem;

use super::text;
use crate::problem::{self, Demand, Verdict};
use spanlab_formats::pointers::{Answer, Tree};
use spanlab_formats::topology::Topology;
use spanlab_formats::words::{count, grouped};

pub struct Checked<'a> {
    pub topology: &'a Topology,
    pub kind: TreeKind,
    pub answer: &'a Answer,
    /// By node. Edges have been hung from the root.
    pub fathers: Vec<Option<usize>>,
    pub verdict: Verdict,
}

impl Checked<'_> {
    /// What the tree must be, as in "a BFS tree".
    pub fn tree_name(&self) -> &'static str {
        problem::of(Problem::Tree(self.kind)).tree_name(Demand::AnyOfKind)
    }

    pub fn text(&self) -> String {
        let Some(forest) = self.verdict.forest.as_ref().filter(|_| self.verdict.violations.is_empty()) else {
            return text::invalid(&self.verdict.violations);
        };
        let graph = &self.topology.graph;
        let spanned = forest.preorder.len();
        let what = match self.answer.tree {
            Tree::Fathers(_) => "father pointers",
            Tree::Edges(_) => "edges",
        };
        let tree = self.tree_name();
        let root = graph.id(self.answer.root);
        let mut text =
            format!("VALID: the {what} form {tree} of {}, from root {root}", count(spanned, "node"));
        if self.kind == TreeKind::Minimum && !graph.is_weighted() {
            text += "; the topology has no weights, so every spanning tree is one";
        }
        if spanned < graph.node_count() {
            text += &format!("; {} out of the root's reach", grouped((graph.node_count() - spanned) as u64));
        }
        text + "."
    }
}
