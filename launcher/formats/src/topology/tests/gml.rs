use super::*;

#[test]
fn what_the_zoo_writes_is_read() {
    let zoo = r#"graph [ label "Net" Source "a map" multigraph 1
        node [ id 7 label "C&W &amp; Z&#252;rich &eacute;" Longitude -7.5 Latitude 4.0E1 geocode_id "9" ]
        node [ id 3 label "None" hyperedge 1 ]
        edge [ source 7 target 3 id "e0" Source "a survey" LinkLabel "[#1]" ] ]"#;
    let topology = read("-", zoo);
    assert_eq!((links(&topology).as_str(), labels(&topology)), ("7-3", vec!["C&W & Zürich é", "None"]));
    assert_eq!(topology.positions, [Some([-7.5, 40.0]), None]);
}

#[test]
fn graphics_are_screen_coordinates_except_from_gephi() {
    let node =
        "node\n[\nid 0\ngraphics [ x 1 y 2 Line [ point [ x 9 y 9 ] ] ] LabelGraphics [ text \"A\" x 8 ] ]";
    let yed = read("-", format!("Creator \"yFiles\"\ngraph\n[\n{node}]"));
    assert_eq!((labels(&yed), yed.positions[0]), (vec!["A"], Some([1.0, -2.0])));
    assert_eq!(read("-", format!("graph [ Creator \"Gephi\" {node}]")).positions, [Some([1.0, 2.0])]);
}

#[test]
fn what_networkx_and_igraph_write_is_read() {
    let topology = read(
        "-",
        "graph[node[id 0 name \"a\" pos 1.5 pos 2]node[id 1 lat NaN lon NaN]edge[source 0 target 1 value 3]]",
    );
    assert_eq!((links(&topology).as_str(), labels(&topology)), ("0-1:3", vec!["a", ""]));
    assert_eq!(topology.positions, [Some([1.5, 2.0]), None]);
}

#[test]
fn an_edge_may_come_before_its_nodes() {
    assert_eq!(
        ids(&read("-", "graph [ edge [ source 2 target 1 ] node [ id 1 ] node [ id 2 ] ]")),
        ["2", "1"]
    );
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (body, cause) in [
        ("node [ id 1 ]\nnode [ id 1 ]", "line 2: a second node has the id `1`"),
        (
            "node [ id 1 ]\nedge [ source 1 target 2 ]",
            "line 2: expected the id of a node that the file lists, found `2`",
        ),
        ("node [ label \"a\" ]", "expected an `id`"),
        ("node [ id 1 id 2 ]", "a second `id`"),
        ("node [ id ]", "expected a value"),
        ("node [ id 1 label New York City ] 5", "expected a key, found `5`"),
        ("node [ id 1 ] edge [ source 1 ]", "a `source` and a `target`"),
        ("node [ id 1 node [ id 2 ] ]", "directly inside"),
        ("node [ id 1 ] ] node [ id 2", "directly inside"),
        ("node [ id 1 ] ] graph [", "a second graph"),
        ("node [ id 1 x INF ]", "finite coordinate"),
        ("node [ id 1 label \"a ]", "close this string"),
    ] {
        assert_refused("a.gml", format!("graph [ {body} ]"), cause);
    }
}
