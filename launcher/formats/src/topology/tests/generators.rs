use std::collections::HashSet;

use super::*;

#[test]
fn small_members_have_these_links_in_this_order() {
    for (spec, expected) in [
        ("path:3", "0-1 1-2"),
        ("ring:4", "0-1 1-2 2-3 3-0"),
        ("ring:2", "0-1"),
        ("star:4", "0-1 0-2 0-3"),
        ("complete:4", "0-1 0-2 0-3 1-2 1-3 2-3"),
        ("grid:2x3", "0-1 0-3 1-2 1-4 2-5 3-4 4-5"),
        ("Grid: 2 X 2", "0-1 0-2 1-3 2-3"),
        ("torus:2x3", "0-1 0-3 1-2 1-4 2-0 2-5 3-4 4-5 5-3"),
        ("hypercube:2", "0-1 0-2 1-3 2-3"),
        ("tree:6", "0-1 0-2 1-3 1-4 2-5"),
        ("lollipop:5", "0-1 1-2 2-3 2-4 3-4"),
        ("ruler:9", "0-1 1-2 2-3 3-4 4-5 5-6 6-7 7-8 2-7"),
    ] {
        assert_eq!(links(&generate(spec, 0)), expected, "{spec}");
    }
}

#[test]
fn a_grid_node_orders_its_neighbors_up_left_right_down() {
    let grid = generate("grid:3x4", 0);
    assert_eq!(grid.graph.neighbors(6).collect::<Vec<_>>(), [2, 5, 7, 10]);
    assert_eq!(grid.positions[6], Some([2.0, -1.0]));
}

#[track_caller]
fn assert_simple_and_connected(topology: &Topology) {
    let links = topology.graph.links();
    let distinct: HashSet<_> = links.iter().map(|&[a, b]| (a.min(b), a.max(b))).collect();
    assert_eq!((distinct.len(), shape(topology).components), (links.len(), 1), "{}", topology.name);
}

#[test]
fn every_family_is_simple_connected_and_near_the_size_asked_for() {
    for name in Generator::usages().iter().map(|usage| usage.split_once(':').unwrap().0) {
        for nodes in 1..40 {
            let topology = Generator::of_family(name, nodes).unwrap().generate(7);
            assert_simple_and_connected(&topology);
            let count = topology.graph.node_count();
            assert!(count <= 2 * nodes && nodes <= 2 * count, "{} for {nodes}", topology.name);
            assert_eq!(topology, generate(&topology.name, 7));
            let places: HashSet<_> =
                topology.positions.iter().map(|at| at.unwrap().map(f64::to_bits)).collect();
            assert_eq!(places.len(), if ["random", "hypercube"].contains(&name) { 0 } else { count });
        }
    }
    assert!(Generator::of_family("mesh", 9).unwrap_err().to_string().contains("choose from path, ring"));
}

#[test]
fn a_random_graph_has_exactly_its_links_and_depends_on_the_seed() {
    for count in 19..=190 {
        let topology = generate(&format!("random:20:{count}"), 0);
        assert_eq!(topology.graph.links().len(), count);
        assert_simple_and_connected(&topology);
    }
    assert_ne!(generate("random:20:30", 1), generate("random:20:30", 2));
}

#[test]
fn a_bad_generator_is_refused_with_its_cause() {
    for (spec, cause) in [
        ("grid", "expected grid:RxC"),
        ("grid:4", "expected grid:RxC"),
        ("ring:-1", "expected ring:N"),
        ("random:5", "expected random:N:M"),
        ("path:0", "no nodes"),
        ("random:5:3", "4 to 10 links"),
        ("random:5:11", "4 to 10 links"),
        ("mesh:3", "is no generator"),
        ("path:11000001", "more than 11000000 nodes"),
        ("path:99999999999999999999999", "more than 11000000 nodes"),
        ("grid:4294967296x4294967296", "more than 11000000 nodes"),
        ("hypercube:64", "more than 11000000 nodes"),
        ("hypercube:21", "more than 22000000 links"),
        ("complete:100000", "more than 22000000 links"),
        ("lollipop:100000", "more than 22000000 links"),
        ("random:100000:22000001", "more than 22000000 links"),
    ] {
        let error = format!("{:#}", Generator::parse(spec).unwrap_err());
        assert!(error.contains(cause), "{spec}: {error}");
    }
}
