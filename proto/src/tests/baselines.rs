//! The earlier algorithms that the four papers measure themselves against.

use super::interleavings::explore;
use super::support::*;
use crate::algorithms::{chang, frederickson, segall};
use crate::simulator::{Schedule, Setup};
use crate::{Claim, Graph, find};

fn messages(name: &str, graph: &Graph, schedule: Schedule) -> u64 {
    run(find(name).unwrap(), graph, Setup { schedule, ..Setup::default() }).1.messages.total()
}

fn complete(n: u32) -> Graph {
    graph(n as usize, &(0..n).flat_map(|a| (a + 1..n).map(move |b| [a, b])).collect::<Vec<_>>())
}

#[test]
fn segall_takes_2m_messages_of_one_kind_and_chang_4m_minus_2n_plus_2() {
    let [segall, chang] = ["segall-echo", "chang-echo"].map(|name| find(name).unwrap());
    for_random_runs(segall, 600, 30, |graph, setup| {
        let (_, facts) = run(segall, graph, setup.clone());
        assert_eq!((facts.messages.total(), facts.messages.of("MSG")), (2 * facts.m, 2 * facts.m));
        assert_eq!(run(chang, graph, setup).1.messages.total(), 4 * facts.m + 2 - 2 * facts.n);
    });
}

#[test]
fn newest_first_makes_bellman_ford_cubic_on_a_complete_graph() {
    let cost = |n, schedule| messages("bellman-ford-bfs", &complete(n), schedule);
    assert_eq!(cost(40, Schedule::Unit), 2 * 39 * 39);
    assert!(cost(40, Schedule::NewestFirst) > 40 * 40 * 40 / 2);
    assert!(cost(80, Schedule::NewestFirst) > 7 * cost(40, Schedule::NewestFirst));
}

#[test]
fn strips_keep_frederickson_from_both_worst_cases() {
    let (long, dense) = (path(1024), complete(60));
    assert!(
        10 * messages("frederickson-bfs", &long, Schedule::Unit)
            < messages("layered-bfs", &long, Schedule::Unit)
    );
    let [strips, none] =
        ["frederickson-bfs", "bellman-ford-bfs"].map(|name| messages(name, &dense, Schedule::NewestFirst));
    assert!(10 * strips < none, "{strips} against {none}");
}

#[test]
fn frederickson_keeps_its_orders_of_growth_and_layered_bfs_would_not() {
    let [frederickson, layered] = ["frederickson-bfs", "layered-bfs"].map(|name| find(name).unwrap());
    let holding = |facts| (frederickson.about().claims)(&facts).iter().map(Claim::holds).collect::<Vec<_>>();
    for_random_runs(frederickson, 300, 40, |graph, setup| {
        assert_eq!(holding(run(frederickson, graph, setup).1), [true; 3]);
    });
    assert_eq!(holding(run(layered, &path(128), Setup::default()).1), [false; 3]);
}

#[test]
fn every_interleaving_on_small_graphs_ends_well() {
    assert_eq!([explore::<segall::Segall>(), explore::<chang::Chang>()], [18_412, 46_879]);
    // This covers the relaxation too, which alone has 1.6 million states.
    assert_eq!(explore::<frederickson::Frederickson>(), 278_990);
}
