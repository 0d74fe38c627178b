//! A tree drawn in text, or summarised when it would not fit a screen.

use crate::problem::{Forest, node_name};
use spanlab_formats::topology::Topology;
use spanlab_formats::words::{count, grouped};

/// A tree with more nodes or levels than this is summarised, not drawn.
const DRAWN_NODES: usize = 64;
const DRAWN_HEIGHT: usize = 32;

pub(super) fn draw(topology: &Topology, forest: &Forest) -> String {
    let nodes = forest.preorder.len();
    let height = forest.height();
    if nodes > DRAWN_NODES || height as usize > DRAWN_HEIGHT {
        let nodes = count(nodes, "node");
        let leaves = grouped(forest.leaves() as u64);
        return format!(
            "Too large to draw: {nodes}, height {}, leaves {leaves}. --json lists them all.\n",
            grouped(height.into())
        );
    }
    // For each ancestor of the present node: where its subtree ends, and the margin below it.
    let mut text = String::new();
    let mut open = Vec::<(usize, String)>::new();
    for (place, node) in forest.preorder.iter().map(|&node| node as usize).enumerate() {
        open.truncate(forest.depth(node) as usize);
        let end = place + forest.subtree_size(node);
        let (branch, margin) = match open.last() {
            None => (String::new(), String::new()),
            Some((father_end, margin)) if *father_end == end => {
                (format!("{margin}└─ "), format!("{margin}   "))
            }
            Some((_, margin)) => (format!("{margin}├─ "), format!("{margin}│  ")),
        };
        text += &format!("{branch}{}\n", node_name(topology, node));
        open.push((end, margin));
    }
    text
}
