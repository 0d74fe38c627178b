//! The counts and times of the three one-shot DFS papers, written out apart from the registry's.

use super::support::*;
use crate::find;
use crate::model::Facts;
use crate::simulator::{Schedule, Setup};

fn for_runs_of(name: &str, mut check: impl FnMut(&Facts)) {
    let entry = find(name).unwrap();
    for_random_runs(entry, 1200, 30, |graph, setup| {
        if graph.node_count() > 1 {
            check(&run(entry, graph, setup).1);
        }
    });
}

#[test]
fn cheung_takes_2m_messages_and_2m_time() {
    for_runs_of("cheung-dfs", |run| {
        assert_eq!(run.messages.total(), 2 * run.m);
        assert!(run.unit_time.is_none_or(|time| time == 2 * run.m));
    });
}

#[test]
fn awerbuch_takes_4m_messages_and_never_discovers_twice() {
    for_runs_of("awerbuch-dfs", |run| {
        let (tree, announced) = (run.n - 1, 2 * run.m - (run.n - 1));
        let counts = ["DISCOVER", "RETURN", "VISITED", "ACK"].map(|kind| run.messages.of(kind));
        assert_eq!(counts, [tree, tree, announced, announced]);
        assert_eq!(run.messages.total(), 4 * run.m);
        assert!(run.unit_time.is_none_or(|time| time == 4 * run.n - 2 - 2 * run.ends));
    });
}

#[test]
fn awerbuch_waits_at_a_root_of_degree_one() {
    let (_, facts) = run(find("awerbuch-dfs").unwrap(), &path(2), Setup::default());
    assert_eq!(facts.unit_time, Some(4));
}

#[test]
fn lakshmanan_is_time_optimal_and_within_its_message_bounds() {
    for name in ["lakshmanan-dfs", "lakshmanan-two-kind-dfs"] {
        let mut with_a_wrong_discover = 0;
        for_runs_of(name, |run| {
            let (fewest, most) = (2 * run.m + run.leaves - 1, 4 * run.m - 2 * (run.n - 1) + run.ends - 1);
            assert!((fewest..=most).contains(&run.messages.total()));
            if let Some(time) = run.unit_time {
                assert_eq!((run.messages.total(), time), (fewest, 2 * run.n - 2));
            }
            assert_eq!(run.messages.of("RETURN"), if name == "lakshmanan-dfs" { run.n - 1 } else { 0 });
            with_a_wrong_discover += u32::from(run.messages.of("DISCOVER") > run.n - 1);
        });
        assert!(with_a_wrong_discover > 100, "recovery ran in only {with_a_wrong_discover} runs");
    }
}

#[test]
fn lakshmanan_can_terminate_with_a_message_in_flight() {
    let triangle = graph(3, &[[0, 1], [1, 2], [2, 0]]);
    let late = (0..50).any(|seed| {
        let setup = Setup { schedule: Schedule::HeavyTail, seed, ..Setup::default() };
        let mut simulation = find("lakshmanan-dfs").unwrap().simulate(&triangle, setup);
        settle(&mut simulation).time_units < simulation.now()
    });
    assert!(late);
}

#[test]
fn tarry_may_leave_a_cross_link() {
    let graph = graph(4, &[[0, 1], [0, 2], [0, 3], [1, 3], [2, 3]]);
    let (outputs, facts) = run(find("tarry-traversal").unwrap(), &graph, Setup::default());
    assert_eq!(fathers(&graph, &outputs), [None, Some(0), Some(0), Some(1)]);
    assert_eq!(facts.messages.total(), 10);
}

#[test]
fn the_visited_set_saves_messages_by_making_them_long() {
    let (_, facts) = run(find("visited-set-dfs").unwrap(), &complete(10), Setup::default());
    // Each message has a kind and a length, and each of the 135 ids a length and a digit.
    assert_eq!((facts.messages.total(), facts.messages.bytes()), (18, 2 * 18 + 2 * 135));
}

#[test]
fn cidon_costs_what_lakshmanan_does_and_can_exceed_3m() {
    let [cidon, lakshmanan] = ["cidon-dfs", "lakshmanan-dfs"].map(|name| find(name).unwrap());
    for_random_runs(cidon, 600, 24, |graph, setup| {
        let [ours, theirs] = [cidon, lakshmanan].map(|entry| run(entry, graph, setup.clone()).1);
        assert_eq!((ours.messages.total(), ours.unit_time), (theirs.messages.total(), theirs.unit_time));
    });
    let graph = complete(16);
    let mut simulation = cidon.simulate(&graph, Setup { schedule: Schedule::LoudFirst, ..Setup::default() });
    assert_eq!(settle(&mut simulation).messages.total(), 449);
}
