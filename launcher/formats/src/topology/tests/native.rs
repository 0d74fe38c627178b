use super::*;

#[test]
fn a_file_names_its_root_and_may_describe_its_nodes() {
    let file = "format = 1\nroot = 3\nlinks = [['z', 3, 1.5], ['3', 'a', 2]]\n\
        [nodes]\na = { label = 'A', position = [1, 2.5] }\nz = {}\n3 = {}\n[nodes.alone]\n";
    let topology = read("-", file);
    assert_eq!((links(&topology).as_str(), topology.root), ("z-3:1.5 3-a:2", 1));
    assert_eq!((ids(&topology), labels(&topology)), (vec!["z", "3", "a", "alone"], vec!["", "", "A", ""]));
    assert_eq!(topology.positions, [None, None, Some([1.0, 2.5]), None]);
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (file, cause) in [
        ("links = [[1, 2]]\nrot = 1", "line 2: expected one each of the keys"),
        ("colors = 1\nformat = 2", "expected format 1"),
        ("links = [[1, 2]]\nroot = 3", "as the root, found `3`"),
        ("links = [[1]]", "expected a link such as"),
        ("links = [[1, 2, 'x']]", "a finite number"),
        ("links = [[1, 2.5]]", "a string or a whole number"),
        ("links = [[a, b]]", "line 1"),
        ("links = [[1, 2]]\n[nodes]\n1 = {}", "that the file lists, found `2`"),
        ("links = []\n[nodes]\n1 = { lable = 'x' }", "`label` or `position`, found `lable`"),
        ("links = []\n[nodes]\n1 = { position = [1, nan] }", "a finite number"),
        ("[nodes]\n1 = {}\nlinks = []", "above [nodes]"),
        ("[nodes]\n1 = {}", "expected `links"),
    ] {
        assert_refused("a.toml", file, cause);
    }
}

#[test]
fn the_example_in_the_manual_is_read() {
    let manual = std::fs::read_to_string(repository().join("docs/topologies.md")).unwrap();
    let (example, _) = manual.split_once("```toml").unwrap().1.split_once("```").unwrap();
    assert_eq!(links(&read("-", example)), "gate-hall:3 hall-lib:2.5 lib-gate:4");
}
