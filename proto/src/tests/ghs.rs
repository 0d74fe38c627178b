//! Gallager, Humblet and Spira's algorithm on its own. `assert_tree` holds it against Kruskal's.

use fastrand::Rng;

use super::every_algorithm::run_with_forgeries;
use super::interleavings::explore;
use super::support::*;
use crate::algorithms::ghs::Mst;
use crate::model::Facts;
use crate::simulator::{Schedule, Setup};
use crate::{Damage, Graph, find};

fn checked_run(graph: &Graph, setup: Setup) -> Facts {
    let entry = find("ghs-mst").unwrap();
    let (outputs, facts) = run(entry, graph, setup.clone());
    assert_tree(entry, graph, &Damage::none(graph), setup.root, &outputs);
    for claim in (entry.about().claims)(&facts) {
        assert!(claim.holds(), "{claim:?}");
    }
    facts
}

#[test]
fn finds_the_minimum_tree_within_2m_plus_5n_log_n_whatever_the_weights() {
    const AWKWARD: [f64; 8] = [f64::MIN, -2.5, -1.0, -0.0, 0.0, f64::MIN_POSITIVE, 1.0, f64::MAX];
    let mut root_changes = 0;
    for_random_runs(find("ghs-mst").unwrap(), seeds(2000), 48, |graph, setup| {
        let mut rng = Rng::with_seed(setup.seed);
        let kind = rng.u8(..3);
        let weight = |_| [1.0, rng.f64() - 0.5, AWKWARD[rng.usize(..AWKWARD.len())]][kind as usize];
        let graph = graph.clone().with_weights(graph.links().iter().map(weight).collect());
        root_changes += checked_run(&graph, setup).messages.of("CHANGE-ROOT");
    });
    assert!(root_changes > 0);
}

/// On a path weighted like the marks of a ruler, fragments pair off at every level.
#[test]
fn the_bound_holds_when_fragments_reach_level_log_n() {
    let ruler = path(256).with_weights((1..256u32).map(|link| link.trailing_zeros().into()).collect());
    for &schedule in Schedule::NAMED {
        let facts = checked_run(&ruler, Setup { schedule, ..Setup::default() });
        assert_eq!(facts.messages.of("INITIATE"), 256 * 8);
    }
}

#[test]
fn no_forged_message_causes_a_panic_at_any_level() {
    let (entry, mut refused) = (find("ghs-mst").unwrap(), 0);
    for_random_runs(entry, seeds(200), 24, |graph, setup| {
        let from = Rng::with_seed(setup.seed).u32(..20 * graph.node_count() as u32);
        refused += run_with_forgeries(entry, graph, &setup, from..from + 200);
    });
    assert!(refused > 0);
}

#[test]
fn every_interleaving_on_up_to_four_nodes() {
    assert_eq!(explore::<Mst>(), 245_131);
}

/// One long fragment is searched again at every level, as ever larger ones join its end.
#[test]
fn the_time_can_come_within_half_of_its_claim() {
    let (long, levels) = (386, 6);
    let mut weights: Vec<_> = (1..long).map(f64::from).collect();
    for level in 1..=levels {
        weights.push(f64::from(long + level));
        weights.extend((1..1u32 << level).map(|link| f64::from(link.trailing_zeros())));
    }
    let facts = checked_run(&path(weights.len() + 1).with_weights(weights), Setup::default());
    let claims = (find("ghs-mst").unwrap().about().claims)(&facts);
    let time = claims.iter().find(|claim| claim.what == "time units").unwrap();
    assert!(2 * time.measured > time.expected, "{time:?}");
}
