//! The synchronizers: one tree under every schedule, and the shape of γ's clusters.

use super::support::*;
use crate::find;
use crate::model::Facts;
use crate::simulator::{Schedule, Setup};

fn counter(facts: &Facts, name: &str) -> u64 {
    facts.counter(name).unwrap_or(0)
}

#[test]
fn all_three_give_the_tree_of_the_synchronous_run_under_every_schedule() {
    let alpha = find("alpha-bfs").unwrap();
    for_random_runs(alpha, 300, 16, |graph, setup| {
        let tree = |name, setup| fathers(graph, &run(find(name).unwrap(), graph, setup).0);
        let synchronous = tree("alpha-bfs", Setup { schedule: Schedule::Unit, ..setup.clone() });
        for name in ["alpha-bfs", "beta-bfs", "gamma-bfs", "gamma-bfs --k 3"] {
            assert_eq!(tree(name, setup.clone()), synchronous, "{name}");
        }
    });
}

#[test]
fn gamma_sets_up_in_linear_messages_and_prefers_few_links() {
    for k in [2, 3, 5] {
        let entry = find(&format!("gamma-bfs --k {k}")).unwrap();
        for_random_runs(entry, 400, 40, |graph, setup| {
            let (_, run) = run(entry, graph, setup);
            let sent = |kinds: &[&str]| kinds.iter().map(|kind| run.messages.of(kind)).sum::<u64>();
            assert_eq!(sent(&["EXPLORE", "YES", "NO", "NEXT", "BACK"]), 4 * run.m);
            assert!(sent(&["GROW", "COUNT"]) <= 2 * run.n * k / (k - 1));
            let (c, f) = (counter(&run, "clusters"), counter(&run, "preferred_links"));
            assert!(f < (k - 1) * run.n);
            // Every cluster completes the root's P pulses, and none more than d beyond them.
            let per_pulse = 4 * (run.n - c) + 2 * f;
            let pulses = run.last_pulse;
            let spent = sent(&["PULSE", "SAFE", "CLUSTER-SAFE", "NEIGHBOR-SAFE", "READY"]) - (c - 1);
            assert!((pulses * per_pulse..=(pulses + run.depth) * per_pulse).contains(&spent));
            entry.check_claims(run).iter().for_each(|claim| assert!(claim.holds(), "{claim:?}"));
        });
    }
}
