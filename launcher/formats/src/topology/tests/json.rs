use super::*;

/// Node-link JSON from the nodes' ids and the links' ends, as JSON.
fn file(nodes: &[&str], links: &[[&str; 2]]) -> String {
    let nodes: Vec<_> = nodes.iter().map(|id| format!(r#"{{"id": {id}}}"#)).collect();
    let links: Vec<_> = links.iter().map(|[a, b]| format!(r#"{{"source": {a}, "target": {b}}}"#)).collect();
    format!("{{\"nodes\": [{}],\n\"edges\": [{}]}}", nodes.join(","), links.join(","))
}

#[test]
fn ends_are_ids_or_else_indices() {
    for (json, expected) in [
        (file(&["1", "0", "2"], &[["0", "2"]]), "0-2"),
        (file(&["1", "2"], &[["\"1\"", "\"2\""]]), "1-2"),
        (file(&["\"1\"", "\"2\""], &[["1", "2.0"]]), "1-2"),
        (file(&["\"a\"", "\"\\u00e9\""], &[["1", "0"]]), "é-a"),
        (file(&["10", "20"], &[["0", "1"]]), "10-20"),
        (file(&["[0, 0]", "[0, 1]"], &[["[0,0]", "[ 0, 1 ]"]]), "[0,0]-[0,1]"),
        (file(&["\"a\"", "\"b\""], &[[r#"{"id": "b", "index": 1}"#, r#"{"id": "a"}"#]]), "b-a"),
    ] {
        assert_eq!(links(&read("-", &json)), expected, "{json}");
    }
    assert_noted(&read("-", file(&["1", "2"], &[["0", "1"]])), "taken as indices");
}

#[test]
fn numbers_that_fit_both_ways_need_the_option() {
    let json = file(&["\"2\"", "\"0\"", "\"1\""], &[["0", "1"]]);
    assert_refused("-", &json, "pass --ends id or --ends index");
    assert_eq!(links(&read("- --ends id", &json)), "0-1");
    assert_eq!(links(&read("- --ends index", &json)), "2-0");
}

#[test]
fn d3_nodes_without_ids_go_by_index_or_by_name() {
    let nodes = r#""nodes": [{"name": "A", "x": 1, "y": 2}, {"name": "B", "pos": [3, 4]}]"#;
    let topology = read("-", format!(r#"{{"links": [{{"source": 1, "target": 0, "value": 5}}], {nodes}}}"#));
    assert_eq!((links(&topology).as_str(), labels(&topology)), ("1-0:5", vec!["A", "B"]));
    assert_eq!(topology.positions, [Some([1.0, -2.0]), Some([3.0, 4.0])]);
    assert_eq!(
        links(&read("-", format!(r#"{{{nodes}, "links": [{{"source": "B", "target": "A"}}]}}"#))),
        "B-A"
    );
}

#[test]
fn what_other_tools_write_is_read() {
    for json in [
        r#"{"graph": {"nodes": 9, "links": 9}, "nodes": ["a", "b"], "links": [["a", "b", 2]]}"#,
        r#"{"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "weight": "2"}]}"#,
        r#"{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]}"#,
        r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
            "edges": [{"data": {"source": "a", "target": "b", "weight": 2}}]}}"#,
        r#"[{"source": "a", "target": "b", "weight": 2}]"#,
    ] {
        assert_eq!(links(&read("-", json)), "a-b:2", "{json}");
    }
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (json, cause) in [
        (
            &*file(&["1", "2"], &[["1", "3"]]),
            "line 2: expected the id of a node that the file lists, found `3`",
        ),
        (&file(&["\"a\"", "\"b\""], &[["0", "2"]]), "an index into `nodes`"),
        (&file(&["1", "1"], &[]), "a second node"),
        (&file(&["true"], &[]), "a string or a number"),
        (&file(&["1", "null"], &[]), "in every node or in none"),
        (&file(&["1"], &[["1", "null"]]), "a `source` and a `target`"),
        (&file(&["1"], &[["1", "1,,"]]), "line 2: not valid JSON"),
        (&file(&["NaN"], &[]), "write null"),
        (r#"{"nodes": [1]}"#, "expected `links` or `edges`"),
        (r#"{"nodes": true, "links": []}"#, "a list of nodes"),
        (r#"{"nodes": 2, "links": [[0, 1], [1, 2]]}"#, "promises 2 nodes"),
        (r#"{"server": {"port": 80}, "client": {"retries": 3}}"#, "expected `nodes` and `links`"),
        (r#"{"nodes": [1, 2], "links": [[1, 2]], "edges": [[2, 1]]}"#, "a second list of links"),
    ] {
        assert_refused("a.json", json, cause);
    }
}
