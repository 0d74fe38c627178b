//! Random graphs, written as GML and as DOT in random styles, come back as they were.

use fastrand::Rng;
use spanlab_proto::{Graph, Id};

use super::*;

const CASES: u64 = 400;

/// Ids and labels are made of what is special in one format or the other.
pub(super) fn random_topology(rng: &mut Rng) -> Topology {
    const PIECES: [&str; 18] = [
        "a", "Z9", "é", "網", "\"", "&", "[", "]", "{", "#", "//", "/*", "--", "<", "a b", "node", ";", "-1",
    ];
    let text = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| rng.choice(PIECES).unwrap()).collect::<String>();
    let real = |rng: &mut Rng| (rng.f64() - 0.5) * 10f64.powi(rng.i32(-3..9));
    let count = rng.u32(1..12);
    let ids = (0..count)
        .map(|node| if rng.bool() { format!("{}_{node}", text(rng)) } else { (node * 7).to_string() });
    let ids: Vec<Id> = ids.map(|id| Id::from(&*id)).collect();
    let mut links: Vec<[u32; 2]> = (0..count).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    rng.shuffle(&mut links);
    links.truncate(rng.usize(..=links.len()));
    links.iter_mut().for_each(|link| rng.shuffle(link));
    let weights = links.iter().map(|_| real(rng)).collect();
    let graph = Graph::new(ids, links);
    let graph = if rng.bool() { graph.with_weights(weights) } else { graph };
    Topology {
        labels: (0..count).map(|node| (node == 0 || rng.bool()).then(|| text(rng))).collect(),
        positions: (0..count).map(|node| (node == 0 || rng.bool()).then(|| [real(rng), real(rng)])).collect(),
        ..Topology::bare("-".to_owned(), "", graph, 0)
    }
}

fn join(tokens: Vec<String>, gaps: &[&str], rng: &mut Rng) -> String {
    tokens.into_iter().map(|token| token + rng.choice(gaps).unwrap()).collect()
}

fn write_gml(topology: &Topology, rng: &mut Rng) -> String {
    let string = |text: &str, rng: &mut Rng| {
        let encode = |c: char| match c {
            '"' => "&quot;".to_owned(),
            '&' => "&amp;".to_owned(),
            _ if rng.u8(..4) == 0 => format!("&#{};", u32::from(c)),
            _ => c.to_string(),
        };
        format!("\"{}\"", text.chars().map(encode).collect::<String>())
    };
    let graph = &topology.graph;
    let id = |node: usize, rng: &mut Rng| match graph.id(node).as_str() {
        id if id.parse::<u32>().is_ok() && rng.bool() => id.to_owned(),
        id => string(id, rng),
    };
    let mut tokens = vec!["Version 1".to_owned(), "graph".to_owned(), "[".to_owned()];
    let mut list = |key: &str, mut pairs: Vec<String>, rng: &mut Rng| {
        pairs.push("extra [ id 5 source 6 deep [ label \"]\" ] ]".to_owned());
        rng.shuffle(&mut pairs);
        tokens.extend([vec![key.to_owned(), "[".to_owned()], pairs, vec!["]".to_owned()]].concat());
    };
    for node in 0..graph.node_count() {
        let mut pairs = vec![format!("id {}", id(node, rng))];
        pairs.extend(topology.label(node).map(|label| format!("label {}", string(label, rng))));
        pairs.extend(topology.positions[node].map(|[x, y]| match rng.bool() {
            true => format!("Latitude {y:E} Longitude {x}"),
            false => format!("graphics[x {x} y {}]", -y),
        }));
        list("node", pairs, rng);
    }
    for (link, &[a, b]) in graph.links().iter().enumerate() {
        let mut pairs =
            vec![format!("source {}", id(a as usize, rng)), format!("target {}", id(b as usize, rng))];
        pairs.extend(graph.is_weighted().then(|| format!("weight {}", graph.weight(link))));
        list("edge", pairs, rng);
    }
    tokens.push("]".to_owned());
    join(tokens, &[" ", "\t", "\n", "\r\n", "\n# node [ \"\n"], rng)
}

fn write_dot(topology: &Topology, rng: &mut Rng) -> String {
    let string = |text: &str, rng: &mut Rng| {
        let breaks = ["", "", "", "\\\n", "\" + \""];
        let encode = |c: char| c.to_string().replace('"', "\\\"") + rng.choice(breaks).unwrap();
        format!("\"{}\"", text.chars().map(encode).collect::<String>())
    };
    let graph = &topology.graph;
    let id = |node: usize, rng: &mut Rng| match graph.id(node).as_str() {
        id if id.chars().all(|c| c.is_alphanumeric() || c == '_') && rng.bool() => id.to_owned(),
        id if !id.contains('<') && rng.u8(..4) == 0 => format!("<{id}>"),
        id => string(id, rng),
    };
    let mut tokens = vec![rng.choice(["graph {", "strict GRAPH g{", "graph \"{\" {"]).unwrap().to_owned()];
    for node in 0..graph.node_count() {
        tokens.push(id(node, rng));
        tokens.extend(
            topology
                .label(node)
                .map(|label| format!("[label={}]", string(&label.replace('&', "&amp;"), rng))),
        );
        tokens.extend(topology.positions[node].map(|[x, y]| format!("[shape=box; pos=\"{x},{y}\"]")));
    }
    let mut last = None;
    for (link, &[a, b]) in graph.links().iter().enumerate() {
        let end = |node: u32, rng: &mut Rng| {
            let (before, after) =
                rng.choice([("", ""), ("", ":p:n"), ("{", "}"), ("subgraph {{", "};}")]).unwrap();
            format!("{before}{}{after}", id(node as usize, rng))
        };
        if graph.is_weighted() || last != Some(a) {
            tokens.extend([rng.choice(["", ";", "node [label=x]", "k=v"]).unwrap().to_owned(), end(a, rng)]);
        }
        tokens.extend(["--".to_owned(), end(b, rng)]);
        tokens.extend(graph.is_weighted().then(|| format!("[weight={}]", graph.weight(link))));
        last = Some(b);
    }
    tokens.push("}".to_owned());
    join(tokens, &[" ", "\t", "\n", "\r\n", " /* a -- \" */", " // }\n", "\n# 1\n"], rng)
}

fn assert_round_trips(write: fn(&Topology, &mut Rng) -> String, format: &'static str) {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let topology = Topology { format, ..random_topology(&mut rng) };
        let text = write(&topology, &mut rng);
        assert_eq!(read("-", &text), topology, "seed {seed}:\n{text}");
    }
}

#[test]
fn gml_round_trips() {
    assert_round_trips(write_gml, "GML");
}

#[test]
fn dot_round_trips() {
    assert_round_trips(write_dot, "DOT");
}
