//! That a tree is a BFS tree: each node's depth is its distance from the root.

use super::{Demand, Forest, Kind, Problem, Subject, Violations};

pub(super) struct BfsTree;

impl Problem for BfsTree {
    fn tree_name(&self, _: Demand) -> &'static str {
        "a BFS tree"
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        check_depths(subject, forest, found);
    }
}

fn check_depths(subject: &Subject, forest: &Forest, found: &mut Violations) {
    // From the top down, so that the first node named is a cause and not a consequence.
    for node in forest.preorder.iter().map(|&node| node as usize) {
        let id = subject.id(node);
        let depth = forest.depth(node);
        let distance = forest.distance(node);
        let is_wrong = |own: &Option<u32>| own.map_or(subject.demand == Demand::Exact, |own| own != distance);
        if depth != distance {
            found.add(
                Kind::TooDeep,
                format_args!(
                    "node {id} is too deep: at depth {depth}, but at distance {distance} from the root"
                ),
            );
            found.at_node(node);
            // A node that only hangs below a wrong pointer may keep its own.
            if let Some(father) = subject.fathers[node].filter(|&up| forest.distance(up) >= distance) {
                found.at_link(node, father);
            }
        } else if let Some(layer) = subject.outputs.map(|outputs| outputs[node].layer).filter(is_wrong) {
            let layer = layer.map_or("no layer".into(), |layer| format!("layer {layer}"));
            found
                .add(
                    Kind::WrongLayer,
                    format_args!("node {id} reports {layer}, but belongs in layer {distance}"),
                )
                .at_node(node);
        }
    }
}
