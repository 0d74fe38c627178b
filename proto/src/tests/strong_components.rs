//! Strong components, against mutual reachability.

use super::interleavings::small_graphs;
use super::support::*;
use crate::Direction::{Both, Inward, Outward};
use crate::model::NodeOutput;
use crate::search::{Aim, Conclusion, Oracle, Space};
use crate::simulator::Setup;
use crate::{Damage, Graph, find};

/// Whether two nodes name the same component exactly if each reaches the other, and name it after a member.
struct Reachability<'g>(&'g Graph, Vec<Vec<bool>>);

impl Reachability<'_> {
    fn of(graph: &Graph) -> Reachability<'_> {
        let n = graph.node_count();
        let has_arc =
            |a, b| a == b || graph.port_to(a, b).is_some_and(|port| graph.direction(a, port).leads_out());
        let mut reaches: Vec<Vec<_>> = (0..n).map(|a| (0..n).map(|b| has_arc(a, b)).collect()).collect();
        for (via, a, b) in (0..n * n * n).map(|at| (at / n / n, at / n % n, at % n)) {
            reaches[a][b] |= reaches[a][via] && reaches[via][b];
        }
        Reachability(graph, reaches)
    }
}

impl Oracle for Reachability<'_> {
    fn is_right(&mut self, outputs: &[NodeOutput]) -> bool {
        let (Reachability(graph, reaches), nodes) = (&*self, || 0..outputs.len());
        nodes().all(|a| {
            let mut members = nodes().filter(|&b| reaches[a][b] && reaches[b][a]);
            members
                .clone()
                .eq(nodes().filter(|&b| outputs[a].values().component == outputs[b].values().component))
                && members.any(|b| outputs[a].values().component.as_ref() == Some(graph.id(b)))
        })
    }

    fn has_budget(&mut self, _: usize, _: usize) -> bool {
        true
    }
}

/// This includes 0→1, 1↔2, 0→3, 3→2, where a head that did not wait for CLOSED would fail.
#[test]
fn every_order_of_deliveries_on_every_digraph_of_up_to_four_nodes_gives_the_components() {
    let (entry, mut digraphs) = (find("strong-components").unwrap(), 0);
    for graph in small_graphs() {
        for mut code in 0..3usize.pow(graph.links().len() as u32) {
            let graph = graph.clone().with_directions(|_| {
                let digit = code % 3;
                code /= 3;
                [Both, Outward, Inward][digit]
            });
            let mut judge = Reachability::of(&graph);
            let (finding, _) = Space::new(entry, &graph, &Setup::default()).search(Aim::Messages, &mut judge);
            assert!(matches!(finding, Conclusion::Ends(ends) if ends.len() == 1), "{graph:?}");
            digraphs += 1;
        }
    }
    assert_eq!(digraphs, 3892);
}

#[test]
fn larger_digraphs_take_the_messages_of_the_formula_and_linear_time() {
    let (entry, mut mixed) = (find("strong-components").unwrap(), 0);
    for_random_runs(entry, 1200, 24, |graph, setup| {
        let (outputs, run) = run(entry, graph, setup);
        assert!(Reachability::of(graph).is_right(&outputs));
        let is_head = |&node: &usize| outputs[node].values().component.as_ref() == Some(graph.id(node));
        let (c, s) = ((0..outputs.len()).filter(is_head).count() as u64, run.n - run.messages.of("DISCOVER"));
        assert_eq!(run.messages.total(), 4 * run.m + 2 * (run.n - s) + 2 * (run.n - c));
        assert!(run.rounds.unwrap() <= 8 * run.n - 6);
        mixed += u32::from(s > 1 && 1 < c && c < run.n);
    });
    assert!(mixed > 300, "only {mixed} graphs had several searches and components");
}

#[test]
fn without_directions_the_tree_is_the_first_dfs_tree() {
    for_random_runs(find("awerbuch-dfs").unwrap(), 120, 16, |graph, setup| {
        let (outputs, _) = run(find("strong-components").unwrap(), graph, setup.clone());
        assert_eq!(fathers(graph, &outputs), first_dfs(graph, &Damage::none(graph), setup.root));
    });
}
