//! Small graphs to search: at random, or all of them; and the cuts that make a graph smaller.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use spanlab_proto::{Direction, Graph, Id};

use spanlab_formats::topology::layers;

/// Draws 64 bits whatever the width of `usize`, so that a seed means the same everywhere.
fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).for_each(|last| items.swap(last, rng.u64(..=last as u64) as usize));
}

/// A connected graph, from a tree to a complete one, with its ids and each node's ports shuffled.
pub(super) fn random(nodes: u32, is_weighted: bool, rng: &mut Rng) -> Graph {
    let mut neighbors = vec![Vec::new(); nodes as usize];
    let mut order = Vec::from_iter(0..nodes);
    shuffle(&mut order, rng);
    // Most failures need a cycle or two, and no more.
    let reach = if rng.bool() { nodes } else { 2 };
    let density = rng.f64().powi(2);
    for new in 1..nodes {
        let father = rng.u32(new.saturating_sub(reach)..new);
        for old in (0..new).filter(|&old| old == father || rng.f64() < density) {
            let [a, b] = [old, new].map(|place| order[place as usize]);
            neighbors[a as usize].push(b);
            neighbors[b as usize].push(a);
        }
    }
    neighbors.iter_mut().for_each(|list| shuffle(list, rng));
    let mut ids: Vec<_> = (0..nodes as usize).map(Id::from).collect();
    shuffle(&mut ids, rng);
    let graph = Graph::from_neighbors(ids, &neighbors);
    // Few values, so that there are ties.
    let weights = graph.links().iter().filter(|_| is_weighted).map(|_| f64::from(rng.u8(1..=9))).collect();
    if is_weighted { graph.with_weights(weights) } else { graph }
}

/// Most links go only one way, or nearly every graph would be one strong component.
pub(super) fn randomly_directed(graph: Graph, rng: &mut Rng) -> Graph {
    use Direction::{Both, Inward, Outward};
    graph.with_directions(|_| [Outward, Outward, Inward, Inward, Both][usize::from(rng.u8(..5))])
}

/// The most nodes for which [`Rooted`] is quick: it tries every renumbering of every graph.
pub const ENUMERATED_NODES: u32 = 7;

/// The connected graphs of one size with node 0 as the root, one of each shape. Each is a set of links, as bits.
pub(super) struct Rooted {
    nodes: u32,
    shapes: BTreeSet<u32>,
}

/// The bit of a link. Those from a node to all smaller ones are adjacent, and begin at `bit(0, node)`.
fn bit(a: u32, b: u32) -> u32 {
    1 << (a.max(b) * (a.max(b) - 1) / 2 + a.min(b))
}

fn links(nodes: u32, shape: u32) -> Vec<[u32; 2]> {
    let pairs = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| [a, b]));
    pairs.filter(|&[a, b]| shape & bit(a, b) != 0).collect()
}

impl Rooted {
    pub(super) fn single_node() -> Rooted {
        Rooted { nodes: 1, shapes: [0].into() }
    }

    /// Every such graph has a node besides the root whose loss leaves it connected.
    pub(super) fn with_one_more_node(&self) -> Rooted {
        let new = self.nodes;
        let nodes = self.nodes + 1;
        let mut numberings = vec![vec![0]];
        for node in 1..nodes {
            let insert = |known: &Vec<u32>, place| [&known[..place], &[node], &known[place..]].concat();
            numberings = numberings
                .iter()
                .flat_map(|known| (1..=known.len()).map(|place| insert(known, place)))
                .collect();
        }
        let least = |shape| {
            let links = links(nodes, shape);
            let renumbered =
                |to: &Vec<u32>| links.iter().map(|&[a, b]| bit(to[a as usize], to[b as usize])).sum();
            numberings.iter().map(renumbered).min().unwrap_or(shape)
        };
        let grown = self
            .shapes
            .iter()
            .flat_map(|shape| (1..1 << new).map(move |ends: u32| shape | (ends * bit(0, new))));
        Rooted { nodes, shapes: grown.map(least).collect() }
    }

    /// By their number of links. Each node has its neighbors in the order of their ids.
    pub(super) fn graphs(&self) -> Vec<Graph> {
        let ids: Vec<_> = (0..self.nodes as usize).map(Id::from).collect();
        let mut graphs: Vec<_> =
            self.shapes.iter().map(|&shape| Graph::new(ids.clone(), links(self.nodes, shape))).collect();
        graphs.sort_by_key(|graph| graph.links().len());
        graphs
    }
}

/// One way to make a graph smaller.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// Keeps so many nodes, the nearest to the root.
    Nearest(usize),
    Node(usize),
    /// Merges a link's two ends.
    Contract(usize),
    Link(usize),
}

/// What is left of the root's component, and by old node its new number. The root is node 0, and
/// every node keeps its order of neighbors.
pub(super) fn cut(graph: &Graph, root: usize, cut: Cut) -> (Graph, Vec<Option<u32>>) {
    let nodes = graph.node_count();
    let ends = |link: usize| graph.links()[link].map(|end| end as usize);
    let mut merged = None;
    let mut is_gone = vec![false; nodes];
    let mut dropped = None;
    match cut {
        Cut::Nearest(kept) => {
            is_gone.fill(true);
            layers(graph, vec![root], &mut vec![false; nodes])
                .flatten()
                .take(kept)
                .for_each(|node| is_gone[node] = false);
        }
        Cut::Node(node) => is_gone[node] = node != root,
        Cut::Contract(link) => {
            merged = Some(ends(link)).map(|[a, b]| if b == root { [b, a] } else { [a, b] })
        }
        Cut::Link(link) => dropped = Some(link),
    }
    let stand_in = |node| merged.filter(|&[_, gone]| gone == node).map_or(node, |[kept, _]| kept);
    let mut order = vec![root];
    let mut number = vec![None; nodes];
    let mut neighbors = Vec::new();
    let mut weights = HashMap::new();
    let mut directions = HashMap::new();
    number[root] = Some(0);
    for at in 0.. {
        let Some(&node) = order.get(at) else { break };
        let members =
            [node].into_iter().chain(merged.filter(|&[kept, _]| kept == node).map(|[_, gone]| gone));
        let mut list = Vec::new();
        for (member, port) in members.flat_map(|member| graph.ports(member).map(move |port| (member, port))) {
            let other = stand_in(graph.neighbor(member, port));
            let link = graph.link(member, port);
            if other != node && !is_gone[other] && dropped != Some(link) {
                let other = *number[other].get_or_insert_with(|| {
                    order.push(other);
                    order.len() as u32 - 1
                });
                list.extend(
                    weights.insert([at as u32, other], graph.weight(link)).is_none().then_some(other),
                );
                let direction = graph.direction(member, port);
                let known = directions.entry([at as u32, other]).or_insert(direction);
                *known = direction.merged(*known);
            }
        }
        neighbors.push(list);
    }
    let smaller =
        Graph::from_neighbors(order.iter().map(|&node| graph.id(node).clone()).collect(), &neighbors)
            .with_directions(|ends| directions[&ends]);
    let by_link = smaller.links().iter().map(|ends| weights[ends]).collect();
    let numbers = (0..nodes).map(|node| number[stand_in(node)]).collect();
    (if graph.is_weighted() { smaller.with_weights(by_link) } else { smaller }, numbers)
}

/// The same graph with its nodes called 0, 1, 2 and so on.
pub(super) fn renamed(graph: &Graph) -> Graph {
    let nodes = 0..graph.node_count();
    let neighbors: Vec<Vec<_>> =
        nodes.clone().map(|node| graph.neighbors(node).map(|other| other as u32).collect()).collect();
    let old = |[a, b]: [u32; 2]| {
        (a as usize, graph.port_to(a as usize, b as usize).expect("the links are the same"))
    };
    let plain = Graph::from_neighbors(nodes.map(Id::from).collect(), &neighbors)
        .with_directions(|ends| graph.direction(old(ends).0, old(ends).1));
    let weights =
        plain.links().iter().map(|&ends| graph.weight(graph.link(old(ends).0, old(ends).1))).collect();
    if graph.is_weighted() { plain.with_weights(weights) } else { plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_as_many_rooted_graphs_as_there_should_be() {
        let sizes = std::iter::successors(Some(Rooted::single_node()), |last| {
            (last.nodes < 6).then(|| last.with_one_more_node())
        });
        assert_eq!(sizes.map(|size| size.graphs().len()).collect::<Vec<_>>(), [1, 1, 3, 11, 58, 407]);
    }

    #[test]
    fn each_cut_keeps_the_order_of_neighbors_and_only_the_roots_component() {
        let kite = Graph::new(
            ["a", "b", "c", "d", "e"].map(Id::from).to_vec(),
            vec![[0, 3], [0, 1], [1, 2], [2, 3], [1, 3], [2, 4]],
        );
        let after = |how| {
            let graph = cut(&kite, 0, how).0;
            let list = |node| graph.neighbors(node).map(|other| graph.id(other).as_str()).collect::<String>();
            (0..graph.node_count())
                .map(|node| format!("{}:{}", graph.id(node), list(node)))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(after(Cut::Node(2)), "a:db d:ab b:ad");
        assert_eq!(after(Cut::Nearest(3)), "a:db d:ab b:ad");
        assert_eq!(after(Cut::Contract(4)), "a:b b:ac c:be e:c");
        assert_eq!(after(Cut::Link(0)), "a:b b:acd c:bde d:cb e:c");
    }
}
