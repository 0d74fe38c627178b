//! Our exhaustive search, against stateright's and against maxima that are known.

use super::interleavings::{Ends, small_graphs};
use super::support::*;
use crate::model::{Action, NodeOutput};
use crate::search::{Aim, Conclusion, Oracle, Space};
use crate::simulator::{Schedule, Setup};
use crate::{ALGORITHMS, Entry, Graph, find};

/// Accepts every tree, within so many states.
struct Lenient(usize);

impl Oracle for Lenient {
    fn is_right(&mut self, _: &[NodeOutput]) -> bool {
        true
    }

    fn has_budget(&mut self, states: usize, _: usize) -> bool {
        states < self.0
    }
}

/// What the simulator makes of the scripts that the search returns, and the number of states.
fn ends(entry: &Entry, graph: &Graph, root: usize, aim: Aim) -> (Ends, usize) {
    let setup = Setup { root, ..Setup::default() };
    let (Conclusion::Ends(scripts), states) =
        Space::new(entry, graph, &setup).search(aim, &mut Lenient(usize::MAX))
    else {
        panic!()
    };
    let replay = |script: Vec<Action>| {
        let mut simulation =
            entry.simulate(graph, Setup { schedule: Schedule::Script, script, ..setup.clone() });
        let cost = settle(&mut simulation);
        (simulation.outputs(), if aim == Aim::Time { cost.time_units as u64 } else { cost.messages.total() })
    };
    let end = |pair: [Vec<Action>; 2]| {
        let [(outputs, least), (same, most)] = pair.map(replay);
        assert_eq!(outputs, same);
        (outputs, [least, most])
    };
    (scripts.into_iter().map(end).collect(), states)
}

/// A graph is left out for an algorithm that has more states than this on it.
const CHECKED_STATES: usize = 2500;

#[test]
fn stateright_finds_every_algorithm_right_and_the_same_ends_and_costs_on_graphs_of_up_to_four_nodes() {
    for entry in ALGORITHMS.iter().filter(|entry| entry.model().ends()) {
        let model_checker = entry.model_checker.expect("every algorithm that ends has one");
        let mut checked = 0;
        for graph in small_graphs() {
            for root in 0..graph.node_count() {
                let setup = Setup { root, ..Setup::default() };
                let (plain, _) = Space::new(entry, &graph, &setup)
                    .search(Aim::ShortestFailure, &mut Lenient(CHECKED_STATES));
                if matches!(plain, Conclusion::Unfinished { .. }) {
                    continue;
                }
                let _on_failure = Replay(format!("{} from {root} on {:?}", entry.name(), graph.links()));
                let theirs = model_checker(&graph, root);
                for aim in [Aim::Messages, Aim::ShortestFailure] {
                    assert_eq!(ends(entry, &graph, root, aim).0, theirs);
                }
                checked += 1;
            }
        }
        assert!(checked >= 79, "{} was checked on only {checked} of 167 rooted graphs", entry.name());
    }
}

#[test]
fn postponing_quiet_deliveries_saves_most_states() {
    let states = |name, nodes| {
        [Aim::ShortestFailure, Aim::Messages].map(|aim| ends(find(name).unwrap(), &complete(nodes), 0, aim).1)
    };
    assert_eq!(states("awerbuch-dfs", 5), [193, 57]);
    assert_eq!(states("lakshmanan-dfs", 5), [21_348, 2419]);
    assert_eq!(states("segall-echo", 4), [1689, 112]);
    assert_eq!(states("layered-bfs", 4), [2051, 861]);
}

#[test]
fn the_maxima_are_the_known_ones() {
    let most = |name, nodes, aim| {
        ends(find(name).unwrap(), &complete(nodes), 0, aim).0.values().map(|[_, most]| *most).max()
    };
    assert_eq!(most("lakshmanan-dfs", 5, Aim::Messages), Some(31));
    assert_eq!(most("bellman-ford-bfs", 4, Aim::Messages), Some(4 * 3 * 2 + 2 * 3));
    assert_eq!(most("lakshmanan-dfs", 4, Aim::Time), Some(6));
    assert_eq!(most("segall-echo", 4, Aim::Time), Some(5));
}

#[test]
fn a_search_that_runs_out_of_budget_says_so() {
    let (entry, graph) = (find("layered-bfs").unwrap(), complete(5));
    let (finding, states) =
        Space::new(entry, &graph, &Setup::default()).search(Aim::Messages, &mut Lenient(500));
    assert!(matches!(finding, Conclusion::Unfinished { has_cycle: false }) && (500..2000).contains(&states));
}
