//! Messages under unit delays, from an end or a corner. docs/awerbuch-gallager.md gives these figures.

use super::*;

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

/// Of the bootstrap algorithm, and of the recursive one.
fn messages(graph: &Graph) -> [u64; 2] {
    [false, true].map(|recursive| checked_run(recursive, graph, Setup::default()).messages.total())
}

#[test]
fn messages_on_4096_nodes() {
    let measured = [path(4096), ring(4096), grid(2048, 2), grid(64, 64)].map(|graph| messages(&graph));
    assert_eq!(measured, [[806_778, 352_215], [552_832, 294_879], [565_108, 311_247], [235_578, 166_445]]);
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
