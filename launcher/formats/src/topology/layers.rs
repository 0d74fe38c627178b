//! Breadth-first search, for describing and drawing a graph. The verifier has its own.

use spanlab_proto::Graph;

/// `starts`, then the nodes one link further, and so on. It marks them as seen, and passes by those that were.
pub fn layers(graph: &Graph, starts: Vec<usize>, seen: &mut [bool]) -> impl Iterator<Item = Vec<usize>> {
    starts.iter().for_each(|&node| seen[node] = true);
    std::iter::successors(Some(starts), move |layer| {
        let around = layer.iter().flat_map(|&node| graph.neighbors(node));
        let next: Vec<_> = around.filter(|&other| !std::mem::replace(&mut seen[other], true)).collect();
        (!next.is_empty()).then_some(next)
    })
}
