//! Whole files: our examples, and published ones that are not ours to ship.

use super::*;

/// The folder's `expected.tsv` has a heading, and then for each file its name, its numbers of nodes, links and
/// components, its root, the nodes that the root reaches, and their greatest distance from it.
#[test]
#[ignore = "needs files that are not ours to ship, in the folder that SPANLAB_TEST_TOPOLOGIES names"]
fn published_files_match_their_known_figures() {
    let folder = std::env::var_os("SPANLAB_TEST_TOPOLOGIES").expect("SPANLAB_TEST_TOPOLOGIES names a folder");
    let folder = Path::new(&folder);
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = expected.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let path = folder.join(row[0]);
        let topology = load(&path);
        let Shape { components, reachable, bfs_depth } = shape(&topology);
        let nodes = topology.graph.node_count();
        let links = topology.graph.links().len();
        let root = topology.graph.id(topology.root);
        assert_eq!(
            format!("{nodes} {links} {components} {root} {reachable} {bfs_depth}"),
            row[1..7].join(" "),
            "{}",
            row[0]
        );
        let unnamed = read("-", std::fs::read(&path).unwrap());
        assert_eq!(unnamed.graph, topology.graph, "{} by its content", row[0]);
    }
}

#[test]
fn campus_is_as_its_comment_says() {
    let campus = load(&repository().join("deploy/topologies/campus.toml"));
    let graph = &campus.graph;
    assert_eq!((graph.node_count(), graph.links().len(), graph.id(campus.root).as_str()), (12, 17, "gate"));
    let components_without = |is_gone: &dyn Fn(&[u32; 2]) -> bool| {
        let links = graph.links().iter().filter(|link| !is_gone(link)).copied().collect();
        let graph = spanlab_proto::Graph::new(graph.ids().to_vec(), links);
        shape(&Topology::bare(String::new(), "", graph, 0)).components
    };
    let cut_nodes: Vec<u32> =
        (0..12).filter(|node| components_without(&|link| link.contains(node)) > 2).collect();
    let bridges: Vec<_> =
        graph.links().iter().filter(|&gone| components_without(&|link| link == gone) > 1).collect();
    let [lib, obs] = ["Library", "obs"].map(|name| campus.find(name).unwrap() as u32);
    assert_eq!((cut_nodes, bridges), (vec![lib], vec![&[lib, obs]]));
    let weights: std::collections::HashSet<u64> = (0..17).map(|link| graph.weight(link).to_bits()).collect();
    assert_eq!(weights.len(), 17);
    assert!(campus.positions.iter().all(Option::is_some) && campus.notes.is_empty());
}

#[test]
fn every_example_is_connected_and_needs_no_note() {
    let files: Vec<_> = std::fs::read_dir(repository().join("deploy/topologies")).unwrap().collect();
    assert!(files.len() >= 5);
    for file in files {
        let topology = load(&file.unwrap().path());
        assert_eq!((shape(&topology).components, topology.notes), (1, vec![]), "{}", topology.name);
    }
}
