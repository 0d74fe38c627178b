//! Convergence from any state, and after any fault.

use fastrand::Rng;

use super::support::*;
use crate::model::{NodeOutput, Problem};
use crate::simulator::Setup;
use crate::{ALGORITHMS, Damage, EdgeKind, Entry, Fault, Graph, Parameters, find};

/// Also holds each recovery to the rounds that the algorithm claims, whatever the schedule.
fn recovers_from_arbitrary_states(name: &str, runs: u64) {
    let (entry, mut wrong_at_first) = (find(name).unwrap(), 0);
    for_random_runs(entry, runs, 14, |graph, mut setup| {
        let bound = graph.node_count() as u32 + [0, 1, 2, 30][setup.seed as usize / 6 % 4];
        setup.parameters.bound = Some(bound);
        let mut simulation = entry.simulate(graph, setup.clone());
        simulation.apply(Fault::CorruptAll);
        let scrambled = simulation.outputs();
        settle(&mut simulation);
        let (outputs, intact) = (simulation.outputs(), Damage::none(graph));
        assert_tree(entry, graph, &intact, setup.root, &outputs);
        assert_marked(entry, graph, &intact, &outputs);
        wrong_at_first += u64::from(scrambled != outputs);
        let mut facts = facts(graph, setup.root, &outputs);
        facts.recovery_bound = Some(bound.into());
        facts.rounds = Some(simulation.history().rounds);
        entry.check_claims(facts).iter().for_each(|claim| assert!(claim.holds(), "{claim:?}"));
    });
    assert!(wrong_at_first > runs * 8 / 10, "the scramble changed only {wrong_at_first} runs");
}

/// Asserts each edge's kind against the father pointers, where the algorithm marks edges.
fn assert_marked(entry: &Entry, graph: &Graph, damage: &Damage, outputs: &[NodeOutput]) {
    if entry.about().problem == Problem::PortRoles {
        return super::perlman::assert_roles(graph, damage, outputs);
    }
    let father = fathers(graph, outputs);
    let is_above =
        |high, low| std::iter::successors(Some(low), |&node| father[node]).any(|node| node == high);
    for (node, output) in outputs.iter().enumerate() {
        assert_eq!(output.values().bound_too_small, None);
        let Some(edges) = &output.values().edges else {
            assert!(entry.about().problem != Problem::MarkedDfs || damage.is_down(node));
            continue;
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
fn collin_dolev_converges_from_any_state() {
    recovers_from_arbitrary_states("collin-dolev-dfs", 6000);
}

#[test]
fn stabilizing_bfs_converges_from_any_state() {
    recovers_from_arbitrary_states("stabilizing-bfs", 6000);
}

#[test]
fn rootless_dfs_sheds_invented_leaders_from_any_state() {
    recovers_from_arbitrary_states("rootless-dfs", 3000);
}

#[test]
fn perlman_sheds_invented_roots_from_any_state() {
    recovers_from_arbitrary_states("perlman-stp", 3000);
}

#[test]
fn anonymous_dfs_is_left_with_one_leader_from_any_state() {
    recovers_from_arbitrary_states("anonymous-dfs", 600);
}

#[test]
fn as_printed_it_converges_too_but_a_component_without_the_root_goes_on_changing() {
    recovers_from_arbitrary_states("collin-dolev-dfs --as-printed", 600);
    let (graph, entry) = (graph(5, &CUT_OFF), find("collin-dolev-dfs --as-printed").unwrap());
    let mut simulation = entry.simulate(&graph, setup(entry, &graph));
    settle(&mut simulation);
    simulation.apply(Fault::Cut(0, 1));
    assert_eq!(simulation.advance(10_000), Ok(None));
}

/// Node 0 hangs from the others by one link.
const CUT_OFF: [[u32; 2]; 6] = [[0, 1], [1, 2], [2, 3], [3, 1], [3, 4], [4, 2]];

#[test]
fn every_fault_ends_in_the_tree_of_the_surviving_graph() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.model().takes_faults()) {
        let (mut root_down, mut split) = (0, 0);
        for_random_runs(entry, 300, 12, |graph, setup| {
            let (mut rng, root) = (Rng::with_seed(setup.seed), setup.root);
            let (mut simulation, mut damage) = (entry.simulate(graph, setup), Damage::none(graph));
            settle(&mut simulation);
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
                settle(&mut simulation);
                let outputs = simulation.outputs();
                assert_tree(entry, graph, &damage, root, &outputs);
                assert_marked(entry, graph, &damage, &outputs);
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
    let graph = graph(5, &CUT_OFF);
    let entry = find("collin-dolev-dfs").unwrap();
    let mut simulation = entry.simulate(&graph, setup(entry, &graph));
    settle(&mut simulation);
    simulation.apply(Fault::Cut(0, 1));
    assert!(settle(&mut simulation).time_units <= 5.0);
    let in_tree: Vec<_> = simulation.outputs().iter().map(|output| output.in_tree).collect();
    assert_eq!(in_tree, [true, false, false, false, false]);
}

#[test]
fn a_bound_below_the_depth_is_detected_whenever_the_tree_is_wrong() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.model().takes_faults()) {
        let mut detected = 0;
        for_random_runs(entry, 600, 12, |graph, setup| {
            let bound = 1 + setup.seed as u32 / 6 % graph.node_count() as u32;
            let parameters = Parameters { bound: Some(bound), ..Parameters::default() };
            let (outputs, _) = run(entry, graph, Setup { parameters, ..setup.clone() });
            if outputs.iter().any(|output| output.values().bound_too_small == Some(bound)) {
                detected += 1;
            } else {
                assert_tree(entry, graph, &Damage::none(graph), setup.root, &outputs);
            }
        });
        assert!(detected > 50, "{}: {detected}", entry.name());
    }
}
