//! What the reader passed over. However many lines that is, little is kept of them.

use std::collections::{BTreeSet, HashSet};

use crate::words::LISTED;

/// The lines that hold no part of the tree.
#[derive(Default)]
pub(super) struct Skipped {
    pub(super) count: usize,
    /// The numbers of the first few.
    pub(super) first: BTreeSet<usize>,
    latest: Option<usize>,
}

impl Skipped {
    /// A line may be added several times in a row, and counts once.
    pub(super) fn add(&mut self, line: usize) {
        if self.latest.replace(line) == Some(line) {
            return;
        }
        self.count += 1;
        self.first.insert(line);
        if self.first.len() > LISTED {
            self.first.pop_last();
        }
    }
}

/// The nodes that a skipped line may have been about.
#[derive(Default)]
pub(super) struct Mentions {
    /// Each node with the first such line, in the file's order.
    pub(super) first: Vec<(usize, usize)>,
    nodes: HashSet<usize>,
}

impl Mentions {
    pub(super) fn add(&mut self, node: usize, line: usize) {
        if self.nodes.insert(node) {
            self.first.push((node, line));
        }
    }
}
