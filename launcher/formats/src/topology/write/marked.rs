//! The formats that have a grammar, and so can hold any id, with labels and positions.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::numerals::{is_integer, numeral};
use crate::topology::Topology;
use crate::topology::native::TOML_BYTES;

/// `text` of the value, if there is one.
fn optional<T>(value: Option<T>, text: impl FnOnce(T) -> String) -> String {
    value.map(text).unwrap_or_default()
}

/// A string as JSON and TOML write it.
fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// Ids are numbers if all can be, since that is what students' programs expect.
fn id_writer(topology: &Topology, string: fn(&str) -> String) -> impl Fn(&str) -> String {
    let are_integers = topology.graph.ids().iter().all(|id| is_integer(id.as_str()));
    move |id| if are_integers { id.to_owned() } else { string(id) }
}

/// NetworkX's node-link form. Its `x` and `y` are the screen's, as in d3.
pub(super) fn json(topology: &Topology) -> String {
    let id = id_writer(topology, string);
    let nodes = topology.nodes_from_root().map(|node| {
        let label = optional(topology.label(node), |label| format!(", \"label\": {}", string(label)));
        let place = optional(topology.position(node), |[x, y]| {
            format!(", \"x\": {}, \"y\": {}", numeral(x), numeral(0.0 - y))
        });
        format!("\n    {{\"id\": {}{label}{place}}}", id(topology.id(node)))
    });
    let links = topology.named_links().map(|([a, b], weight)| {
        let weight = optional(weight, |weight| format!(", \"weight\": {}", numeral(weight)));
        format!("\n    {{\"source\": {}, \"target\": {}{weight}}}", id(a), id(b))
    });
    format!(
        "{{\n  \"directed\": false,\n  \"multigraph\": false,\n  \"graph\": {{}},\n  \"nodes\": [{}\n  ],\n  \"edges\": [{}\n  ]\n}}\n",
        nodes.collect::<Vec<_>>().join(","),
        links.collect::<Vec<_>>().join(","),
    )
}

/// NetworkX names nodes by `label`, so that is the id again, and our label goes under `name`.
pub(super) fn gml(topology: &Topology) -> String {
    let string = |text: &str| format!("\"{}\"", with_entities(text, |c| !c.is_ascii()));
    let id = id_writer(topology, string);
    let mut text = String::from("graph [\n");
    for node in topology.nodes_from_root() {
        let name = optional(topology.label(node), |label| format!(" name {}", string(label)));
        let place = optional(topology.position(node), |[x, y]| format!(" x {} y {}", numeral(x), numeral(y)));
        text += &format!(
            "  node [ id {} label {}{name}{place} ]\n",
            id(topology.id(node)),
            string(topology.id(node))
        );
    }
    for ([a, b], weight) in topology.named_links() {
        let weight = optional(weight, |weight| format!(" weight {}", numeral(weight)));
        text += &format!("  edge [ source {} target {}{weight} ]\n", id(a), id(b));
    }
    text + "]\n"
}

pub(super) fn graphml(topology: &Topology) -> String {
    let escaped = |text: &str| with_entities(text, |_| false);
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (name, owner, kind) in [
        ("label", "node", "string"),
        ("x", "node", "double"),
        ("y", "node", "double"),
        ("weight", "edge", "double"),
    ] {
        text +=
            &format!("  <key id=\"{name}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n");
    }
    text += "  <graph edgedefault=\"undirected\">\n";
    let data = |key: &str, value: String| format!("<data key=\"{key}\">{value}</data>");
    for node in topology.nodes_from_root() {
        let label = optional(topology.label(node), |label| data("label", escaped(label)));
        let place =
            optional(topology.position(node), |[x, y]| data("x", numeral(x)) + &data("y", numeral(y)));
        text += &format!("    <node id=\"{}\">{label}{place}</node>\n", escaped(topology.id(node)));
    }
    for ([a, b], weight) in topology.named_links() {
        let weight = optional(weight, |weight| data("weight", numeral(weight)));
        text += &format!("    <edge source=\"{}\" target=\"{}\">{weight}</edge>\n", escaped(a), escaped(b));
    }
    text + "  </graph>\n</graphml>\n"
}

fn with_entities(text: &str, also: fn(char) -> bool) -> String {
    let entity =
        |c: char| if "&<>\"".contains(c) || also(c) { format!("&#{};", u32::from(c)) } else { c.to_string() };
    text.chars().map(entity).collect()
}

pub(super) fn dot(topology: &Topology) -> String {
    let mut text = String::from("graph {\n");
    for node in topology.nodes_from_root() {
        let label = topology.label(node).map(|label| format!("label={}", dot_label(label)));
        let place = topology.position(node).map(|[x, y]| format!("pos=\"{},{}\"", numeral(x), numeral(y)));
        let attributes: Vec<String> = [label, place].into_iter().flatten().collect();
        let attributes =
            if attributes.is_empty() { String::new() } else { format!(" [{}]", attributes.join(", ")) };
        text += &format!("  {}{attributes}\n", dot_id(topology.id(node)));
    }
    // To Graphviz a `weight` is how short to draw a link, and `dot` fails on large or negative ones.
    let is_drawable = |weight: f64| weight.fract() == 0.0 && (0.0..=10_000.0).contains(&weight);
    let key = if topology.named_links().filter_map(|(_, weight)| weight).all(is_drawable) {
        "weight"
    } else {
        "cost"
    };
    for ([a, b], weight) in topology.named_links() {
        let weight =
            optional(weight.map(numeral), |weight| format!(" [{key}=\"{weight}\", label=\"{weight}\"]"));
        text += &format!("  {} -- {}{weight}\n", dot_id(a), dot_id(b));
    }
    text + "}\n"
}

/// Any text as one DOT id. Graphviz unescapes only `\"`, and keeps every other backslash, so none
/// is doubled. One that would hide a quote is joined on as an HTML string, which has no escapes.
pub fn dot_id(text: &str) -> String {
    let quoted = |part: &str| match (part.len() - part.trim_end_matches('\\').len()) % 2 {
        0 => part.to_owned(),
        _ => format!("{}\" + <\\> + \"", &part[..part.len() - 1]),
    };
    format!("\"{}\"", text.split('"').map(quoted).collect::<Vec<_>>().join("\\\""))
}

/// Text that Graphviz shows as it is. In a label it reads entities, and escapes such as `\N`.
pub fn dot_label(text: &str) -> String {
    dot_id(&text.replace('\\', "\\\\").replace('&', "&amp;").replace('\n', "\\n"))
}

pub(super) fn toml(topology: &Topology) -> Result<String> {
    let id = id_writer(topology, string);
    let mut nodes = String::new();
    for node in topology.nodes_from_root() {
        let label = topology.label(node).map(|label| format!(" label = {}", string(label)));
        let place =
            topology.position(node).map(|[x, y]| format!(" position = [{}, {}]", numeral(x), numeral(y)));
        let fields: Vec<String> = [label, place].into_iter().flatten().collect();
        nodes += &format!("{} = {{{} }}\n", id(topology.id(node)), fields.join(","));
    }
    let links = topology.named_links().map(|([a, b], weight)| {
        format!("  [{}, {}{}],\n", id(a), id(b), optional(weight, |weight| format!(", {}", numeral(weight))))
    });
    let root = id(topology.id(topology.root));
    let links = links.collect::<String>();
    let text = format!("format = 1\nroot = {root}\n\nlinks = [\n{links}]\n\n[nodes]\n{nodes}");
    ensure!(
        text.len() <= TOML_BYTES,
        "TOML is read only up to {} MiB, and this is more; try --to json",
        TOML_BYTES >> 20
    );
    Ok(text)
}
