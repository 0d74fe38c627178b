//! The formats of published data sets and of other tools, plain and gzipped.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;
use crate::topology::text::FILE_BYTES;

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

const GEXF: &str = r#"<?xml version="1.0"?>
<gexf xmlns:viz="urn:viz"><meta><creator>x</creator></meta><graph defaultedgetype="undirected">
<attributes class="edge"><attribute id="0" title="weight"/></attributes>
<nodes><node id="1" label="Gate"><viz:position x="1" y="2"/></node>
<node id="2"><nodes><node id="3"/></nodes></node><node id="4"/></nodes>
<edges><edge source="1" target="2" weight="5"/>
<edge source="2" target="3"><attvalues><attvalue for="0" value="7"/></attvalues></edge></edges>
</graph></gexf>"#;

const LAB: &str = "name: lab\ntopology:\n  kinds: &k {linux: {image: x}}\n  nodes:\n    1: *k\n    2:\n    3: {}\n    4:\n  \
    links:\n    - endpoints: [\"1:eth1\", \"2:eth1\"]\n    - type: veth\n      endpoints:\n        \
    - {node: 2, interface: e2}\n        - {node: 3, interface: e1}\n    - endpoints: [3:e2, host:e3]\n";

/// Each has the nodes 1 to 4, of which the last has no link.
const FILES: [(&str, &str, &str, &str); 15] = [
    (
        "a.mtx",
        "Matrix Market",
        "2-1:5 3-2:7",
        "%%MatrixMarket matrix coordinate real symmetric\n% x\n4 4 2\n2 1 5\n3 2 7e0\n",
    ),
    (
        "a.mtx",
        "Matrix Market",
        "1-2 2-3",
        "%%MatrixMarket matrix coordinate pattern general\n4 4 4\n1 2\n2 1\n2 3\n3 2\n",
    ),
    (
        "a.mtx",
        "Matrix Market",
        "2-1:5 3-2:7",
        "%%MatrixMarket matrix array integer symmetric\n4 4\n0\n5\n0\n0\n0\n7\n0\n0\n0\n0\n",
    ),
    ("a.col", "DIMACS", "1-2 2-3", "c a graph\nc\np edge 4 2\ne 1 2\ne 2 3\n"),
    ("a.gr", "DIMACS", "1-2:5 2-3:7", "p sp 4 4\na 1 2 5\na 2 1 5\nc more\na 2 3 7\na 3 2 7\n"),
    ("a.gr", "DIMACS", "1-2 2-3", "p tw 4 2\n1 2\n2 3\n"),
    ("a.metis", "METIS", "1-2 2-3", "% x\n4 2\n2\n1 3\n2\n\n"),
    ("a.graph", "METIS", "1-2:5 2-3:7", "4 2 011 2\n9 9 2 5\n9 9 1 5 3 7\n9 9 2 7\n9 9\n"),
    (
        "a.net",
        "Pajek",
        "1-2:5 2-3:7",
        "*Network x\n*Vertices 4\n1 \"Main gate\" 0.1 0.2\n*Arcs\n*Edges\n1 2 5 c Blue\n2 3 7\n",
    ),
    ("a.net", "Pajek", "2-1 2-3", "*vertices 4\n*Edgeslist\n2 1 3\n"),
    ("a.net", "Pajek", "1-2:5 2-3:7", "*Vertices 4\n*Matrix\n0 5 0 0\n5 0 7 0\n0 7 0 0\n0 0 0 0\n"),
    ("a.gexf", "GEXF", "1-2:5 2-3:7", GEXF),
    ("a.tgf", "Trivial Graph Format", "1-2:5 2-3:7", "1 Main gate\n2 Hall\n3 Lab\n4\n#\n1 2 5\n2 3 7\n"),
    (
        "a.mmd",
        "Mermaid",
        "1-2:5 2-3:7",
        "%% x\nflowchart LR\n1[Gate; \"x]\"] -->|5| 2((Hall)) -- 7 --- 3:::red\n4\n",
    ),
    ("a.clab.yml", "containerlab", "1-2 2-3", LAB),
];

#[test]
fn each_is_read_by_its_ending_or_its_content_and_gzipped() {
    for (name, format, expected, text) in FILES {
        let (packed, plain) = (gzip(text.as_bytes()), text.as_bytes());
        for (name, content) in [
            (name, plain),
            ("-", plain),
            ("a.edges", plain),
            (&format!("{name}.gz"), &packed),
            ("-", &packed),
        ] {
            if (name, format) != ("a.edges", "GEXF") {
                let topology = read(name, content);
                assert_eq!(
                    (topology.format, &*links(&topology), ids(&topology)),
                    (format, expected, vec!["1", "2", "3", "4"]),
                    "{text}"
                );
            }
        }
    }
    assert_eq!((labels(&read("-", GEXF))[0], read("-", GEXF).positions[0]), ("Gate", Some([1.0, 2.0])));
    assert_noted(&read("-", LAB), "left out 1 link");
}

#[test]
fn a_file_that_states_its_size_is_refused_without_its_last_link() {
    for (name, _, _, text) in
        FILES.iter().filter(|(_, format, ..)| ["Matrix Market", "DIMACS", "GEXF"].contains(format))
    {
        assert_refused(name, text.trim_end().rsplit_once('\n').unwrap().0, "truncated");
    }
    assert_refused("a.metis", "4 3\n2\n1 3\n", "truncated");
    let packed = gzip(b"1 2\n2 3\n");
    assert_refused("-", &packed[..packed.len() - 1], "truncated");
}

#[test]
fn gzip_is_bounded_after_unpacking() {
    let mebibyte = gzip(&vec![b'\n'; 1 << 20]);
    assert_refused("-", mebibyte.repeat((FILE_BYTES >> 20) + 1), "larger than 512 MiB when unpacked");
    assert_refused(
        "a.toml.gz",
        mebibyte.repeat(3).into_iter().chain(gzip(b"x")).collect::<Vec<_>>(),
        "larger than 2 MiB",
    );
}

/// The two examples of nauty's description of the formats.
#[test]
fn graph6_and_sparse6_are_read() {
    assert_eq!(links(&read("-", "DQc\n")), "0-2 1-3 0-4 3-4");
    assert_eq!(links(&read("a.g6", ">>graph6<<DQc")), "0-2 1-3 0-4 3-4");
    assert_eq!(links(&read("-", ":Fa@x^\n")), "0-1 0-2 1-2 5-6");
    assert_refused("-", "DQc\nDQc\nDQc\n", "holds 3 graphs");
    assert_refused("a.g6", "DQ", "as long as");
}

#[test]
fn every_kind_of_mermaid_link_is_read() {
    for (body, expected) in [
        ("a-->b---c;c-.->d==>e", "a-b b-c c-d d-e"),
        ("a & b <--> c & d", "a-c a-d b-c b-d"),
        ("a -- text --> b -. more .-> c == yet ==> d", "a-b b-c c-d"),
        ("leaf-1 --o oak x--x box ~~~ z", "leaf-1-oak oak-box"),
        ("subgraph one [First]\ndirection TB\na{{x}} --- b>y] %% c --- d\nend\nstyle a fill:#f9f", "a-b"),
        ("a@{ shape: circle, label: \"A\" } ----> b[(store)]", "a-b"),
    ] {
        assert_eq!(links(&read("-", format!("graph TD\n{body}"))), expected);
    }
    let page =
        "# Lab\n\nThe ring.\n\n```mermaid\n---\ntitle: x\n---\ngraph LR; a[\"A (1)\"] --> b\n```\nThe end.\n";
    assert_eq!(labels(&read("a.md", page)), ["A (1)", ""]);
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (name, text, cause) in [
        ("-", "%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 1\n", "a square matrix"),
        ("-", "%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n", "complex"),
        ("-", "p edge 2 1\ne 0 1\n", "line 2: expected a node from 1 to 2"),
        ("-", "p cnf 2 1\n1 -2 0\n", "a graph's problem line"),
        ("-", "p edge 9999999999 0\n", "more than 11000000 nodes"),
        ("a.metis", "3 2\n2 3\n1\n2\n", "does not list this node"),
        ("-", "*Vertices 2\n*Edges\n1 2\n*Partition x\n", "of one network"),
        ("-", "graph TD\na -> b\n", "a link such as"),
        ("-", "graph TD\nsubgraph s\na\nend\nb --> s\n", "leads to this subgraph"),
        ("a.tgf", "1 a\n#\n1 2\n", "a node that the file lists"),
        (
            "-",
            "topology:\n  nodes: {a: }\n  links:\n    - endpoints: [a:1, b:1]\n",
            "line 4: expected the id of a node",
        ),
        ("-", "x: &x []\ntopology:\n  nodes: {a: }\n  links: *x\n", "written out"),
        ("a.yml", "services:\n  web: {}\n", "YAML other than"),
    ] {
        assert_refused(name, text, cause);
    }
}
