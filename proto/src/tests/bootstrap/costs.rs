//! What runs cost, and that the claims can fail. docs/awerbuch-gallager.md gives these figures.

use super::*;
use crate::Claim;

fn ring(nodes: u32) -> Graph {
    graph(nodes as usize, &(0..nodes).map(|node| [node, (node + 1) % nodes]).collect::<Vec<_>>())
}

fn grid(rows: u32, columns: u32) -> Graph {
    let nodes = rows * columns;
    let right = |node: u32| (node % columns + 1 < columns).then_some([node, node + 1]);
    let down = |node: u32| (node + columns < nodes).then_some([node, node + columns]);
    graph(
        nodes as usize,
        &(0..nodes).flat_map(|node| [right(node), down(node)]).flatten().collect::<Vec<_>>(),
    )
}

/// Of the bootstrap algorithm and of the recursive one, under unit delays from an end or a corner.
fn messages(graph: &Graph) -> [u64; 2] {
    [false, true].map(|recursive| checked_run(recursive, graph, Setup::default()).messages.total())
}

#[test]
fn messages_on_4096_nodes() {
    let measured = [path(4096), ring(4096), grid(2048, 2), grid(64, 64)].map(|graph| messages(&graph));
    assert_eq!(measured, [[806_778, 217_062], [552_832, 208_884], [565_108, 237_528], [235_578, 198_326]]);
}

#[test]
fn messages_on_a_path_grow_as_v_to_the_1_55_and_1_35_at_most() {
    let [small, large] = [256, 4096].map(|nodes| messages(&path(nodes)));
    for (which, most) in [1.55, 1.35].into_iter().enumerate() {
        let exponent = (large[which] as f64 / small[which] as f64).log(16.0);
        assert!(exponent <= most, "{exponent}");
    }
}

#[test]
fn counting_v_costs_2m() {
    let graph = grid(5, 7);
    let sent = checked_run(false, &graph, Setup::default()).messages;
    assert_eq!([sent.of("COUNT") + sent.of("COUNTED"), sent.of("COUNTED")], [2 * 58, 34]);
}

fn failing(recursive: bool, facts: &Facts) -> Vec<&'static str> {
    let claims = (entry(recursive).about().claims)(facts);
    claims.into_iter().filter(|claim| !claim.holds()).map(|Claim { what, .. }| what).collect()
}

#[test]
fn the_cost_of_layered_bfs_on_512_nodes_fails_both_orders_of_growth() {
    let (_, layered) = run(find("layered-bfs").unwrap(), &path(512), Setup::default());
    for recursive in [false, true] {
        assert_eq!(failing(recursive, &layered), ["messages", "time units", "counters reported"]);
        assert_eq!(failing(recursive, &checked_run(recursive, &path(512), Setup::default())), [""; 0]);
    }
}

#[test]
fn a_level_that_sent_as_many_waves_as_layered_bfs_would_fail_its_own_claim() {
    let graph = path(512);
    let waves = 2 * run(find("layered-bfs").unwrap(), &graph, Setup::default()).1.messages.of("WAVE");
    let facts = checked_run(true, &graph, Setup { parameters: strips(&[64, 8]), ..Setup::default() });
    for (level, claim) in ["waves of level 0", "waves of level 1", "multi-source waves"].iter().enumerate() {
        let mut facts = facts.clone();
        facts.counters.iter_mut().find(|(name, _)| *name == format!("sync_{level}")).unwrap().1 = waves;
        assert_eq!(failing(true, &facts), [*claim]);
    }
}

#[test]
fn exploring_twice_or_running_ghs_without_a_collision_would_fail() {
    let facts = checked_run(false, &complete(12), Setup::default());
    for (kind, more, claim) in [("EXPLORE", 121, "multi-source exploration"), ("TEST", 1, "GHS messages")] {
        let mut facts = facts.clone();
        (0..more).for_each(|_| facts.messages.count(kind, 0));
        assert_eq!(failing(false, &facts), [claim]);
    }
}
