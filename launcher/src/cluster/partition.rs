//! Splitting a graph into equal parts with few links between them, by greedy graph growing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spanlab_proto::Graph;

/// The nodes of each part, in ascending order. Sizes differ by at most one, and each part begins
/// beside the one before. There are no more parts than nodes.
pub(crate) fn partition(graph: &Graph, parts: usize) -> Vec<Vec<usize>> {
    let nodes = graph.node_count();
    let parts = parts.min(nodes);
    let mut is_taken = vec![false; nodes];
    // By node: its links to nodes that are in no part yet, and to the part that is growing.
    let mut free: Vec<_> = (0..nodes).map(|node| graph.degree(node) as i64).collect();
    let mut inward = vec![0; nodes];
    // A part that begins at the rim leaves the rest in one piece, and a node with few links tends to be there.
    let mut by_degree = Vec::from_iter(0..nodes);
    by_degree.sort_by_key(|&node| graph.degree(node));
    let mut untaken = by_degree.into_iter();
    let mut seed = None;
    let mut all = Vec::new();
    for part in 0..parts {
        let size = ((part + 1) * nodes).div_ceil(parts) - (part * nodes).div_ceil(parts);
        let mut members = Vec::new();
        let mut frontier = Vec::new();
        let mut queue = BinaryHeap::new();
        while members.len() < size {
            let best = std::iter::from_fn(|| queue.pop()).map(|(_, _, node)| node);
            let next = seed.take().into_iter().chain(best).chain(&mut untaken).find(|&node| !is_taken[node]);
            let node = next.expect("the sizes add up to the number of nodes");
            is_taken[node] = true;
            members.push(node);
            for other in graph.neighbors(node).filter(|&other| !is_taken[other]) {
                (free[other], inward[other]) = (free[other] - 1, inward[other] + 1);
                // The best node shortens the boundary most. Among equals the oldest keeps the part round.
                queue.push((inward[other] - free[other], Reverse(frontier.len()), other));
                frontier.push(other);
            }
        }
        frontier.iter().for_each(|&node| inward[node] = 0);
        seed = frontier.into_iter().filter(|&node| !is_taken[node]).min_by_key(|&node| (free[node], node));
        members.sort_unstable();
        all.push(members);
    }
    all
}

/// By node: its part, and its position there.
pub(crate) fn positions<'p>(parts: impl Iterator<Item = &'p [usize]>, nodes: usize) -> Vec<(usize, usize)> {
    let mut positions = vec![(0, 0); nodes];
    for (part, members) in parts.enumerate() {
        members.iter().enumerate().for_each(|(position, &node)| positions[node] = (part, position));
    }
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(nodes: usize, links: Vec<[u32; 2]>) -> Graph {
        Graph::new((0..nodes).map(|node| node.to_string().as_str().into()).collect(), links)
    }

    #[test]
    fn every_node_is_in_one_part_and_the_parts_are_even() {
        let ring = graph(7, (0..7).map(|node| [node, (node + 1) % 7]).collect());
        assert_eq!(partition(&ring, 3), [vec![0, 1, 6], vec![2, 3], vec![4, 5]]);
        assert_eq!(partition(&graph(2, Vec::new()), 5), [[0], [1]]);
        let star_and_loner = graph(9, (1..8).map(|leaf| [0, leaf]).collect());
        let parts = partition(&star_and_loner, 4);
        assert_eq!(Vec::from_iter(parts.iter().map(Vec::len)), [3, 2, 2, 2]);
        let mut all = parts.concat();
        all.sort_unstable();
        assert_eq!(all, Vec::from_iter(0..9));
    }

    #[test]
    fn neighbors_stay_together_however_the_nodes_are_numbered() {
        for seed in 0..20 {
            let mut number = Vec::from_iter(0..400);
            fastrand::Rng::with_seed(seed).shuffle(&mut number);
            let right = (0..400).filter(|at| at % 20 < 19).map(|at| [number[at], number[at + 1]]);
            let grid = graph(400, right.chain((0..380).map(|at| [number[at], number[at + 20]])).collect());
            let place = positions(partition(&grid, 4).iter().map(Vec::as_slice), 400);
            let cut =
                grid.links().iter().filter(|[a, b]| place[*a as usize].0 != place[*b as usize].0).count();
            // Four squares would cut 40 of the 760 links, and runs of these numbers about 570.
            assert!(cut <= 100, "seed {seed} cuts {cut}");
        }
    }
}
