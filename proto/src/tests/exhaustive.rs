//! Our exhaustive search, against stateright's and against maxima that are known.

use super::interleavings::{self, Ends, small_graphs};
use super::support::*;
use crate::algorithm::Algorithm;
use crate::algorithms::{awerbuch, bellman_ford, chang, cheung, lakshmanan, layered, segall};
use crate::search::{Aim, Conclusion, Oracle, Space};
use crate::sim::{Delivery, Scheduler, Scheduling, Setup};
use crate::{Entry, Graph, Output, find};

/// Accepts every tree, within so many states.
struct Lenient(usize);

impl Oracle for Lenient {
    fn is_right(&mut self, _: &[Output]) -> bool {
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
        Space::new(entry, graph, &setup, false).search(aim, &mut Lenient(usize::MAX))
    else {
        panic!()
    };
    let replay = |script: Vec<Delivery>| {
        let mut simulation =
            entry.scheduled(graph, setup.clone(), Scheduling { script, ..Scheduler::Script.into() });
        let cost = settle(&mut *simulation);
        (simulation.outputs(), if aim == Aim::Time { cost.time_units as u64 } else { cost.messages.total() })
    };
    let end = |pair: [Vec<Delivery>; 2]| {
        let [(outputs, least), (same, most)] = pair.map(replay);
        assert_eq!(outputs, same);
        (outputs, [least, most])
    };
    (scripts.into_iter().map(end).collect(), states)
}

fn agrees_with_stateright<A: Algorithm + Send + Sync>()
where
    A::Message: Send + Sync,
{
    let entry = find(A::ABOUT.name).unwrap();
    for graph in small_graphs() {
        for root in 0..graph.node_count() {
            let theirs = interleavings::ends::<A>(&graph, root);
            for aim in [Aim::Messages, Aim::ShortestFailure] {
                assert_eq!(
                    ends(entry, &graph, root, aim).0,
                    theirs,
                    "{} from {root} on {:?}",
                    A::ABOUT.name,
                    graph.links()
                );
            }
        }
    }
}

#[test]
fn the_end_states_and_their_costs_are_stateright_s_on_all_graphs_of_four_nodes() {
    agrees_with_stateright::<cheung::Cheung>();
    agrees_with_stateright::<awerbuch::Awerbuch>();
    agrees_with_stateright::<lakshmanan::ThreeKinds>();
    agrees_with_stateright::<lakshmanan::TwoKinds>();
    agrees_with_stateright::<layered::Layered>();
    agrees_with_stateright::<segall::Segall>();
    agrees_with_stateright::<chang::Chang>();
    agrees_with_stateright::<bellman_ford::BellmanFord>();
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
        Space::new(entry, &graph, &Setup::default(), false).search(Aim::Messages, &mut Lenient(500));
    assert!(matches!(finding, Conclusion::Unfinished { has_cycle: false }) && (500..2000).contains(&states));
}
