//! Convergence from any state, and after any fault.

use fastrand::Rng;

use super::support::*;
use crate::sim::{Schedule, Setup};
use crate::{ALGORITHMS, Damage, Detail, EdgeKind, Fault, Graph, Output, Parameters, find};

/// Returns the worst ratio of rounds to dnΔ under unit delays, on graphs of eight nodes or more.
fn recovers_from_arbitrary_states(name: &str) -> f64 {
    let (entry, mut worst, mut wrong_at_first) = (find(name).unwrap(), 0f64, 0);
    for_random_runs(entry, 10_000, 14, |graph, mut setup| {
        setup.parameters.bound = Some(graph.node_count() as u32 + setup.seed as u32 / 6 % 3);
        let mut simulation = entry.simulation(graph, setup.clone());
        simulation.apply(Fault::CorruptAll);
        let scrambled = simulation.outputs();
        let cost = settle(&mut *simulation);
        let (outputs, intact) = (simulation.outputs(), Damage::none(graph));
        assert_tree(entry, graph, &intact, setup.root, &outputs);
        assert_marked(graph, &intact, &outputs);
        wrong_at_first += u32::from(scrambled != outputs);
        if setup.schedule == Schedule::Unit && graph.node_count() >= 8 {
            let nodes = || 0..graph.node_count();
            let d = nodes().flat_map(|node| distances(graph, &intact, node)).flatten().max().unwrap();
            let delta = nodes().map(|node| graph.degree(node)).max().unwrap();
            worst = worst.max(cost.time_units / (d as usize * graph.node_count() * delta) as f64);
        }
    });
    assert!(wrong_at_first > 9_000, "the scramble changed only {wrong_at_first} runs");
    println!("{name}: at worst {worst:.2} dnΔ rounds");
    worst
}

/// Asserts each edge's kind against the father pointers, where the algorithm marks edges.
fn assert_marked(graph: &Graph, damage: &Damage, outputs: &[Output]) {
    let father = fathers(graph, outputs);
    let is_above =
        |high, low| std::iter::successors(Some(low), |&node| father[node]).any(|node| node == high);
    for (node, output) in outputs.iter().enumerate() {
        let edges = match output.detail.as_deref() {
            Some(Detail::Edges(edges)) => edges,
            Some(other) => panic!("node {node} reports {other:?}"),
            None => continue,
        };
        for port in graph.ports(node) {
            let other = graph.neighbor(node, port);
            let expected = (output.in_tree && damage.is_link_up(graph, node, port)).then(|| match () {
                () if father[node] == Some(other) => EdgeKind::Incoming,
                () if father[other] == Some(node) => EdgeKind::Outgoing,
                () if is_above(other, node) => EdgeKind::Backward,
                () => EdgeKind::Forward,
            });
            assert_eq!(edges[port as usize], expected, "edge from {node} to {other}");
        }
    }
}

#[test]
fn collin_dolev_converges_from_any_state_in_order_d_n_delta_rounds() {
    assert!(recovers_from_arbitrary_states("collin-dolev-dfs") <= 1.0);
}

#[test]
fn stabilizing_bfs_converges_from_any_state() {
    assert!(recovers_from_arbitrary_states("stabilizing-bfs") <= 1.0);
}

#[test]
fn rootless_dfs_sheds_invented_leaders_from_any_state() {
    assert!(recovers_from_arbitrary_states("rootless-dfs") <= 1.0);
}

#[test]
fn every_fault_ends_in_the_tree_of_the_surviving_graph() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.about.stabilizing) {
        let (mut root_down, mut split) = (0, 0);
        for_random_runs(entry, 300, 12, |graph, setup| {
            let (mut rng, root) = (Rng::with_seed(setup.seed), setup.root);
            let (mut simulation, mut damage) = (entry.simulation(graph, setup), Damage::none(graph));
            settle(&mut *simulation);
            for _ in 0..12 {
                let node = rng.usize(..graph.node_count());
                let fault = match (rng.u8(..7), rng.choice(graph.neighbors(node))) {
                    (0, _) => Fault::Kill(node),
                    (1, _) => Fault::Corrupt(node),
                    (2, _) => Fault::CorruptAll,
                    (3, Some(other)) => Fault::Cut(node, other),
                    (4, Some(other)) => Fault::Heal(node, other),
                    _ => Fault::Restart(node),
                };
                damage.apply(graph, fault);
                simulation.apply(fault);
                settle(&mut *simulation);
                let outputs = simulation.outputs();
                assert_tree(entry, graph, &damage, root, &outputs);
                assert_marked(graph, &damage, &outputs);
                let reach = distances(graph, &damage, root);
                root_down += u32::from(damage.is_down(root));
                split += u32::from(!damage.is_down(root) && !damage.is_down(node) && reach[node].is_none());
            }
        });
        assert!(root_down > 100 && split > 100, "{root_down} phases without the root, {split} split");
    }
}

#[test]
fn a_component_cut_off_from_the_root_goes_quiet_within_n_rounds() {
    let graph = graph(5, &[[0, 1], [1, 2], [2, 3], [3, 1], [3, 4], [4, 2]]);
    let entry = find("collin-dolev-dfs").unwrap();
    let mut simulation = entry.simulation(&graph, setup(entry, &graph));
    settle(&mut *simulation);
    simulation.apply(Fault::Cut(0, 1));
    assert!(settle(&mut *simulation).time_units <= 5.0);
    let in_tree: Vec<_> = simulation.outputs().iter().map(|output| output.in_tree).collect();
    assert_eq!(in_tree, [true, false, false, false, false]);
}

#[test]
fn a_bound_below_the_depth_is_detected_whenever_the_tree_is_wrong() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.about.stabilizing) {
        let mut detected = 0;
        for_random_runs(entry, 600, 12, |graph, setup| {
            let bound = 1 + setup.seed as u32 / 6 % graph.node_count() as u32;
            let parameters = Parameters { bound: Some(bound), ..Parameters::default() };
            let (outputs, _) = run(entry, graph, Setup { parameters, ..setup.clone() });
            if outputs.iter().any(|output| output.detail.as_deref() == Some(&Detail::BoundTooSmall(bound))) {
                detected += 1;
            } else {
                assert_tree(entry, graph, &Damage::none(graph), setup.root, &outputs);
            }
        });
        assert!(detected > 50, "{}: {detected}", entry.about.name);
    }
}
