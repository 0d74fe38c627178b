use super::*;
use crate::topology::builder::Builder;
use crate::topology::dot::SUBGRAPHS;
use crate::topology::limits::{LABEL_CHARS, LINKS, NESTING, NODES};
use crate::topology::native::TOML_BYTES;
use crate::topology::table::rows::COLUMNS;

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for (name, start, open, close, end, outer) in [
        ("a.gml", "graph [ node [ id 1 ]", " a [", "]", "]", 1),
        ("a.dot", "graph { a", "{", "}", "}", 0),
        ("a.graphml", "<graphml><graph><node id='a'/>", "<a>", "</a>", "</graph></graphml>", 2),
    ] {
        let nested =
            |depth: usize| [start, &open.repeat(depth - outer), &close.repeat(depth - outer), end].concat();
        assert_eq!(read(name, nested(NESTING)).graph.node_count(), 1);
        assert_refused(name, nested(NESTING + 1), "more than 100 levels of nesting");
    }
    let deep = ["[".repeat(100_000), "]".repeat(100_000)].concat();
    assert_refused("a.json", &deep, "expected a link");
    assert_refused("a.toml", format!("links = {deep}"), "recurs");
}

#[test]
fn links_that_dot_would_expand_to_count() {
    let nodes: String = (0..4_700).map(|node| format!("{node} ")).collect();
    assert_refused("-", format!("graph {{ {{{nodes}}} -- {{{nodes}}} }}"), "more than 22000000 links");
}

#[test]
fn subgraphs_that_make_no_links_are_bounded_too() {
    let named: String = (0..=SUBGRAPHS).map(|number| format!("subgraph {number}{{}}")).collect();
    assert_refused("a.dot", format!("graph {{ {named} }}"), "more than 100000 named subgraphs");
}

#[test]
fn too_many_links_are_refused_by_counting_their_marks() {
    assert_refused("a.edges", "1 2\n".repeat(LINKS + 1), "a.edges: more than 22000000 links");
}

#[test]
fn a_large_toml_file_is_refused() {
    assert_refused("a.toml", "#".repeat(TOML_BYTES + 1), "larger than 2 MiB");
}

#[test]
fn the_node_past_the_limit_is_refused() {
    let mut builder = Builder::default();
    (0..NODES).for_each(|node| assert!(builder.mention(&node.to_string(), 0).is_ok()));
    assert!(builder.mention("7", 0).is_ok());
    let error = builder.mention("one more", 0).unwrap_err().report("-", "");
    assert!(error.to_string().contains("more than 11000000 nodes"), "{error}");
}

#[test]
fn wide_rows_are_refused_and_long_labels_cut() {
    assert_refused("-", "0 ".repeat(COLUMNS + 1), "more than 1000 columns");
    for separator in [",", ";", "\t"] {
        let row = |stem: &str| {
            (0..=COLUMNS).map(|column| format!("{stem}{column}")).collect::<Vec<_>>().join(separator)
        };
        assert_refused("a.csv", [row("a"), row("b")].join("\n"), "line 1: more than 1000 columns");
    }
    let topology = read("-", format!("graph [ node [ id 0 label \"{}\" ] ]", "é".repeat(9_999)));
    assert_eq!(labels(&topology), ["é".repeat(LABEL_CHARS) + "..."]);
}
