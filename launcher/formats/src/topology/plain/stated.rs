//! What a file says of its own counts and its root.

use crate::topology::problem::quoted;
use crate::words::count;

#[derive(Clone, Copy, Default)]
pub(super) struct Stated<'a> {
    pub(super) nodes: Option<usize>,
    pub(super) links: Option<usize>,
    pub(super) root: Option<&'a str>,
}

impl<'a> Stated<'a> {
    /// Both statements, unless they speak of the same thing.
    pub(super) fn and(self, other: Stated<'a>) -> Option<Stated<'a>> {
        let overlap = self.nodes.and(other.nodes).or(self.links.and(other.links)).is_some()
            || self.root.and(other.root).is_some();
        (!overlap).then(|| Stated {
            nodes: self.nodes.or(other.nodes),
            links: self.links.or(other.links),
            root: self.root.or(other.root),
        })
    }

    pub(super) fn described(&self) -> Vec<String> {
        let nodes = self.nodes.map(|nodes| format!("a count of {}", count(nodes, "node")));
        let links = self.links.map(|links| format!("a count of {}", count(links, "link")));
        let root = self.root.map(|root| format!("the root {}", quoted(root)));
        [nodes, links, root].into_iter().flatten().collect()
    }
}
