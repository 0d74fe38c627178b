//! Cut nodes, bridges and blocks, against their definitions: remove one thing and look.

use super::interleavings::explore;
use super::support::*;
use crate::algorithms::biconnected::Biconnected;
use crate::{Damage, Fault, Graph, find};

/// Which nodes `from` can reach after one fault.
fn reach(graph: &Graph, fault: Fault, from: usize) -> Vec<bool> {
    let mut damage = Damage::none(graph);
    damage.apply(graph, fault);
    distances(graph, &damage, from).iter().map(Option::is_some).collect()
}

#[test]
fn each_node_knows_what_would_split_the_network() {
    let (entry, mut cut_nodes, mut bridges) = (find("biconnected-dfs").unwrap(), 0, 0);
    for_random_runs(entry, 600, 14, |graph, setup| {
        let (outputs, _) = run(entry, graph, setup);
        let blocks = |node: usize| outputs[node].values().blocks.as_ref().unwrap();
        for node in 0..graph.node_count() {
            let (own, mut splits) = (blocks(node), false);
            for port in graph.ports(node) {
                let (other, far_port) = graph.far_end(node, port);
                assert_eq!(own.bridges.contains(&port), !reach(graph, Fault::Cut(node, other), node)[other]);
                let name = &own.names[port as usize];
                assert!(name.is_some() && *name == blocks(other).names[far_port as usize]);
                // Two links of a node share a block if their far ends stay joined without it.
                let joined = reach(graph, Fault::Kill(node), other);
                for (third, its_name) in graph.neighbors(node).zip(&own.names) {
                    assert_eq!(its_name == name, joined[third]);
                    splits |= !joined[third];
                }
            }
            assert_eq!(own.is_cut_node, splits);
            cut_nodes += u32::from(splits);
            bridges += own.bridges.len();
        }
    });
    assert!(cut_nodes > 500 && bridges > 500);
}

#[test]
fn every_interleaving_on_small_graphs_ends_well() {
    assert_eq!(explore::<Biconnected>(), 6128);
}
