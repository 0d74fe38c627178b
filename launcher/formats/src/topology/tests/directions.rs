//! Directions, for the one algorithm that takes notice of them.

use spanlab_proto::Direction;

use super::*;

fn arcs(file: &str, content: &str) -> (String, String) {
    let reading = Reading::default().keeping_directions(true);
    let Topology { graph, notes, .. } = reading.read(content.into(), file).unwrap();
    let arc = |&[a, b]: &[u32; 2]| {
        let (a, b) = (a as usize, b as usize);
        let sign = match graph.direction(a, graph.port_to(a, b).unwrap()) {
            Direction::Outward => ">",
            Direction::Inward => "<",
            Direction::Both => "=",
        };
        format!("{}{sign}{}", graph.id(a), graph.id(b))
    };
    (graph.links().iter().map(arc).collect::<Vec<_>>().join(" "), notes.join("; "))
}

#[test]
fn every_format_that_has_arcs_keeps_them_and_merges_opposite_ones() {
    let gml = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] \
               edge [ source 2 target 3 ] edge [ source 3 target 2 ] directed 1 ]";
    let nodes = r#"<node id="1"/><node id="2"/><node id="3"/>"#;
    let graphml = format!(
        r#"<graphml><graph edgedefault="directed">{nodes}<edge source="1" target="2"/>
           <edge source="2" target="3" directed="false"/></graph></graphml>"#
    );
    let gexf = format!(
        r#"<gexf><graph><nodes>{nodes}</nodes><edges><edge source="1" target="2" type="directed"/>
           <edge source="2" target="3"/></edges></graph></gexf>"#
    );
    let json = r#"{"directed": true, "nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [
        {"source": 1, "target": 2}, {"source": 2, "target": 3}, {"source": 3, "target": 2}]}"#;
    for (file, content) in [
        ("a.dot", "digraph { 1 -> 2 -> 3 -> 2; 1 -> 2 }"),
        ("a.gml", gml),
        ("a.graphml", &graphml),
        ("a.gexf", &gexf),
        ("a.json", json),
        ("a.json", r#"{"1": ["2"], "2": ["3"], "3": ["2"]}"#),
        ("a.mmd", "graph LR\n1 --> 2\n2 <--> 3\n"),
        ("a.net", "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n"),
        ("a.gr", "p sp 3 3\na 1 2 1\na 2 3 1\na 3 2 1\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 2\n"),
        ("a.tgf", "1\n2\n3\n#\n1 2\n2 3\n3 2\n"),
        ("a.csv", "source,target\n1,2\n2,3\n3,2\n"),
        ("a.txt", "1 -> 2\n2 -- 3\n"),
        ("a.txt", "1->2\n2<->3\n"),
        ("a.txt", "1: 2\n2: 3\n3: 2\n"),
    ] {
        assert_eq!(arcs(file, content).0, "1>2 2=3", "{content}");
        assert!(!read(file, content).graph.is_directed(), "{content}");
    }
    assert_eq!(arcs("a.txt", "a <- b\nb -> c\n").0, "a<b b>c");
    assert_eq!(arcs("a.txt", "a<-b\nb->c\n").0, "a<b b>c");
    assert_eq!(arcs("a.txt", "(a, b, 4)\n(b, c, -2)\n").0, "a>b b>c");
    assert_eq!(arcs("a.txt", "0 1 0\n0 0 1\n0 1 0\n").0, "0>1 1=2");
}

#[test]
fn an_arrow_needs_no_spaces() {
    let arrows = [(">", "-> --> => ==> →"), ("<", "<- <-- ←"), ("=", "<-> <--> <=> ↔ --")];
    for (sign, arrow) in arrows.iter().flat_map(|(sign, all)| all.split(' ').map(move |arrow| (sign, arrow)))
    {
        for spaced in ["_", " _", "_ ", " _ "].map(|form| form.replace('_', arrow)) {
            for (file, expected, plain) in [
                ("a_b\n", "a_b", "a-b"),
                ("a_b\nb_c\n", "a_b b_c", "a-b b-c"),
                ("a_b 4\nb_c 5\n", "a_b b_c", "a-b:4 b-c:5"),
                ("a_b: 4\nb_c: 5\n", "a_b b_c", "a-b:4 b-c:5"),
            ] {
                let file = file.replace('_', &spaced);
                assert_eq!(links(&read("-", &file)), plain, "{file}");
                assert_eq!(arcs("-", &file).0, expected.replace('_', sign), "{file}");
            }
        }
    }
    assert_eq!(arcs("-", "a->b\nb -> c\nc <-d\nd-> \"e f\"\n").0, "a>b b>c c<d d>e f");
    assert_eq!(ids(&read("-", "a \"->b\"\nxn--c a\na -1\n")), ["a", "->b", "xn--c", "-1"]);
}

#[test]
fn a_directed_file_may_give_every_link_both_ways() {
    for (file, content) in [
        ("a.gr", "p sp 3 4\na 1 2 5\na 2 1 5\na 2 3 7\na 3 2 7\n"),
        ("a.json", r#"{"directed": true, "adjacency": {"1": ["2"], "2": ["1", "3"], "3": ["2"]}}"#),
    ] {
        assert_eq!(arcs(file, content).0, "1=2 2=3", "{content}");
    }
}

#[test]
fn a_file_without_arcs_is_read_as_it_must_be_and_a_note_says_how() {
    for (file, content, expected, note) in [
        ("a.txt", "a b\nb c\n", "a>b b>c", "as an arc from its first node"),
        ("a.txt", "a - b\nb - c\n", "a=b b=c", "each goes both ways"),
        ("a.dot", "graph { a -- b -- c }", "a=b b=c", "each goes both ways"),
        ("a.col", "p edge 3 2\ne 1 2\ne 2 3\n", "1=2 2=3", "each goes both ways"),
        ("a.toml", r#"links = [["a", "b"], ["b", "c"]]"#, "a=b b=c", "each goes both ways"),
    ] {
        let (found, notes) = arcs(file, content);
        assert!(found == expected && notes.contains(note), "{content}: {found}; {notes}");
    }
}
