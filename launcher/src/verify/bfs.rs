//! That a tree is a BFS tree: each node's depth is its distance from the root.

use super::{Forest, Subject, Violations};

pub(super) fn check(subject: &Subject, forest: &Forest, found: &mut Violations) {
    // From the top down, so that the first node named is a cause and not a consequence.
    for node in forest.preorder.iter().map(|&node| node as usize) {
        let (id, depth, distance) = (subject.id(node), forest.depth(node), forest.distance(node));
        if depth != distance {
            found.add(format_args!(
                "node {id} is too deep: at depth {depth}, but at distance {distance} from the root"
            ));
        } else if let Some(layer) =
            subject.outputs.map(|outputs| outputs[node].layer).filter(|&own| own != Some(distance))
        {
            let layer = layer.map_or("no layer".into(), |layer| format!("layer {layer}"));
            found.add(format_args!("node {id} reports {layer}, but belongs in layer {distance}"));
        }
    }
}
