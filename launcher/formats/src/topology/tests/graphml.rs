use super::*;

fn document(keys: &str, graph: &str) -> String {
    format!(
        "<!-- a map --><graphml xmlns:y='urn:y'>{keys}<graph edgedefault='undirected'>{graph}</graph></graphml>"
    )
}

#[test]
fn keys_give_labels_positions_and_weights() {
    let keys = "<key id='d0' for='node' attr.name='label'/><key id='d1' attr.name='Latitude'/>\
        <key id='d2' attr.name='Longitude'/><key id='d3' for='edge' attr.name='weight'><default>7</default></key>";
    let graph = "<edge source='a&amp;b' target='c' sourceport='p'><data key='d3'> 2 </data></edge>\
        <node id='c'><port name='p'/><data key='d0'>R&#38;D <![CDATA[<1>]]></data></node><node id='d'/>\
        <node id='a&#38;b'><data key='d1'>50</data><data key='d2'>8</data></node><edge source='c' target='d'/>";
    let topology = read("-", document(keys, graph));
    assert_eq!((links(&topology).as_str(), labels(&topology)), ("a&b-c:2 c-d:7", vec!["", "R&D <1>", ""]));
    assert_eq!(topology.positions, [Some([8.0, 50.0]), None, None]);
}

#[test]
fn yed_groups_labels_and_geometry_are_read() {
    let shape = |label: &str| {
        format!(
            "<data key='g'><y:ShapeNode><y:Geometry x='10' y='20' width='4' height='6'/><y:NodeLabel/>\
             <y:NodeLabel x='9'>{label}<y:LabelModel>no</y:LabelModel></y:NodeLabel></y:ShapeNode></data>"
        )
    };
    let (group, inner) = (shape("Site"), shape("Router"));
    let graph = format!(
        "<node id='n0'>{group}<graph><node id='n0::n0'>{inner}</node></graph></node><node id='n1'/>\
         <edge source='n0::n0' target='n1'><data key='e'><y:Edge><y:EdgeLabel>4</y:EdgeLabel></y:Edge></data></edge>"
    );
    let topology = read("-", document("<key id='g' for='node' yfiles.type='nodegraphics'/>", &graph));
    assert_eq!((links(&topology).as_str(), labels(&topology)), ("n0::n0-n1:4", vec!["Site", "Router", ""]));
    assert_eq!(topology.positions[1], Some([12.0, -23.0]));
}

#[test]
fn entities_that_a_file_defines_are_not_expanded() {
    let file = format!("<!DOCTYPE graphml [<!ENTITY a 'aaaa'>]>{}", document("", "<node id='&a;'/>"));
    assert_eq!(ids(&read("-", file)), ["&a;"]);
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (graph, cause) in [
        ("<node id='a'/>\n<node id='a'/>", "line 2: a second node"),
        ("<node id='a'/><edge source='a' target='b'/>", "that the file lists, found `b`"),
        ("<node/>", "expected an `id`"),
        ("<node id=a/>", "name=\"value\""),
        ("<node id='a' id='b'/>", "each attribute once"),
        ("<edge source='a'/>", "a `source` and a `target`"),
        ("<hyperedge><endpoint node='a'/></hyperedge>", "hyperedge"),
        ("<nodes><node id='a'/></nodes>", "directly inside"),
        ("<node id='a'/>node id='b'/>", "expected an element"),
        ("<node id='a'/></graph><graph>", "a second graph"),
        ("\n<node id='a'></edge>", "line 2: expected well-formed XML"),
    ] {
        assert_refused("a.graphml", document("", graph), cause);
    }
}
