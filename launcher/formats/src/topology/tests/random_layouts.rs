//! A random graph, written in any layout with any separator, comes back as it was or is refused.

use std::collections::BTreeMap;

use fastrand::Rng;
use spanlab_proto::{Graph, Id};

use super::*;
use crate::topology::plain::is_same_graph;
use crate::topology::write::{self, Target};

/// The graphs for each layout. `SPANLAB_TEST_CASES` asks for more.
const CASES: u64 = 30;

/// A connected graph, and how this file names and separates things.
struct Sheet {
    graph: Graph,
    root: usize,
    separator: &'static str,
    no_link: &'static str,
}

impl Sheet {
    /// Without `has_ids`, the layout gives none, and they are the numbers from 0.
    fn random(rng: &mut Rng, has_ids: bool, has_weights: bool) -> Sheet {
        // With two nodes, most layouts are letter for letter an edge list of another graph.
        let count = if rng.bool() { rng.u32(3..6) } else { rng.u32(6..20) };
        let mut links: Vec<[u32; 2]> = (1..count).map(|node| [rng.u32(..node), node]).collect();
        let density = rng.f64().powi(2);
        let others: Vec<_> = (0..count)
            .flat_map(|b| (0..b).map(move |a| [a, b]))
            .filter(|link| !links.contains(link))
            .collect();
        links.extend(others.into_iter().filter(|_| rng.f64() < density));
        links.sort_unstable();
        if rng.bool() {
            rng.shuffle(&mut links);
            links.iter_mut().for_each(|link| rng.shuffle(link));
        }
        let style = if has_ids { rng.u8(..5) } else { 0 };
        let id = |node: u32| match style {
            0 | 1 => (node + u32::from(style)).to_string(),
            2 => (node * 37 % 101 + 23).to_string(),
            3 => char::from(b'A' + node as u8).to_string(),
            _ => format!("r{node}"),
        };
        let scale = rng.choice([1.0, 1.0, 0.5]).unwrap();
        let weights = links.iter().map(|_| f64::from(rng.u8(2..20)) * scale).collect();
        let graph = Graph::new((0..count).map(|node| Id::from(&*id(node))).collect(), links);
        Sheet {
            graph: if has_weights { graph.with_weights(weights) } else { graph },
            root: if has_ids { rng.usize(..count as usize) } else { 0 },
            separator: rng.choice([" ", "  ", "\t", ",", ", ", ";", "|"]).unwrap(),
            no_link: if has_weights { rng.choice(["0", "-1", "inf", "-", "99999"]).unwrap() } else { "0" },
        }
    }

    fn n(&self) -> usize {
        self.graph.node_count()
    }

    fn row<T: ToString>(&self, cells: impl IntoIterator<Item = T>) -> String {
        cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(self.separator) + "\n"
    }

    /// A line for each link. `form` has `U` and `V` for its ends, and `_` for the separator.
    fn links(&self, form: &str, weight: &str) -> String {
        let line = |(link, ends): (usize, &[u32; 2])| {
            let [a, b] = ends.map(|end| self.graph.id(end as usize).as_str());
            let weight = if self.graph.is_weighted() {
                weight.replace('W', &self.graph.weight(link).to_string())
            } else {
                "".into()
            };
            let line =
                form.replace('W', &weight).replace('#', &link.to_string()).replace('_', self.separator);
            line.replace('U', a).replace('V', b) + "\n"
        };
        self.graph.links().iter().enumerate().map(line).collect()
    }

    fn each(&self, line: impl Fn(usize, &Id) -> String) -> String {
        self.graph.ids().iter().enumerate().map(|(node, id)| line(node, id)).collect()
    }

    fn matrix(&self, has_labels: bool) -> String {
        self.each(|node, id| {
            let cell = |other| match self.graph.port_to(node, other) {
                Some(port) => self.graph.weight(self.graph.link(node, port)).to_string(),
                None if other == node && self.n().is_multiple_of(2) => "0".into(),
                None => self.no_link.into(),
            };
            self.row(has_labels.then(|| id.to_string()).into_iter().chain((0..self.n()).map(cell)))
        })
    }

    /// `start` has `U` for the node, and `form` has `V` for a neighbor.
    fn lists(&self, start: &str, form: &str) -> String {
        self.each(|node, id| {
            let entry = |port| {
                let weight = self.graph.weight(self.graph.link(node, port)).to_string();
                let form = if self.graph.is_weighted() { form.replace('W', &weight) } else { "V".into() };
                form.replace('V', self.graph.id(self.graph.neighbor(node, port)).as_str())
            };
            (start.replace('U', id.as_str()) + &self.row(self.graph.ports(node).map(entry)))
                .replace('_', self.separator)
        })
    }

    /// Fills in a layout's pieces, which stand between `/`.
    fn write(&self, layout: &str) -> String {
        let (n, m, root) = (self.n(), self.graph.links().len(), self.graph.id(self.root));
        let piece = |piece: &str| match piece {
            "n" => self.row([n]),
            "m" => self.row([m]),
            "root" => self.row([root]),
            "n m" => self.row([n, m]),
            "n root" => self.row([Id::from(n), root.clone()]),
            "n m root" => self.row([Id::from(n), Id::from(m), root.clone()]),
            "words" => format!("nodes: {n}\nedges: {m}\n"),
            "ids" => self.row(self.graph.ids()),
            "corner ids" => format!("{}{}", self.separator, self.row(self.graph.ids())),
            "nodes" => self.each(|_, id| format!("{id}\n")),
            "hosts" => self.each(|node, id| {
                self.row([id.to_string(), format!("pc{node}"), (5000 + node * 7).to_string()])
            }),
            "header" => {
                self.row(&["source", "target", "weight"][..2 + usize::from(self.graph.is_weighted())])
            }
            "links" => self.links("U_VW", "_W"),
            "pairs" => self.links("(U,V)W", " W"),
            "tuples" => self.links("(U, VW)", ", W"),
            "dashes" => self.links("U-VW", ",W"),
            "keyword rows" => self.links("edge_U_VW", "_W"),
            "frame" => format!("  source target weight\n{}", self.links("# U V W", "W"))
                .replace(" weight", if self.graph.is_weighted() { " weight" } else { "" }),
            "markdown" => {
                format!("| From | To | Cost |\n|---|---|---|\n{}", self.links("| U | V | W |", "W"))
            }
            "mermaid" => format!("graph LR\n{}", self.links("U ---W V", "|W|")),
            "tgf" => format!(
                "{}#\n{}",
                self.each(|node, id| format!("{id} Room{node}\n")),
                self.links("U VW", " W")
            ),
            "matrix" => self.matrix(false),
            "labelled matrix" => self.matrix(true),
            "colon lists" => self.lists("U: ", "V(W)"),
            "lists" => self.lists("U_", "V_W"),
            "neighbors" => self.lists("", "V_W"),
            _ => panic!("no piece is called {piece}"),
        };
        layout.split('/').map(piece).collect()
    }
}

/// Each layout, and whether it gives ids.
const LAYOUTS: [(&str, bool); 34] = [
    ("links", true),
    ("header/links", true),
    ("pairs", true),
    ("tuples", true),
    ("dashes", true),
    ("keyword rows", true),
    ("frame", true),
    ("markdown", true),
    ("mermaid", true),
    ("tgf", true),
    ("n/links", true),
    ("n/tuples", true),
    ("n/dashes", true),
    ("n m/links", true),
    ("n/m/links", true),
    ("n m root/links", true),
    ("n/m/root/links", true),
    ("words/links", true),
    ("nodes/links", true),
    ("n/nodes/links", true),
    ("n/hosts/links", true),
    ("n/hosts/pairs/root", true),
    ("n/hosts/neighbors", true),
    ("matrix", false),
    ("n/matrix", false),
    ("n root/matrix", false),
    ("n/ids/matrix", true),
    ("n/root/ids/matrix", true),
    ("corner ids/labelled matrix", true),
    ("colon lists", true),
    ("n/colon lists", true),
    ("lists", true),
    ("n/lists", true),
    ("n/neighbors", false),
];

#[test]
fn no_layout_gives_another_graph() {
    let (mut wrong, mut refused) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
    let cases = std::env::var("SPANLAB_TEST_CASES").map_or(CASES, |cases| cases.parse().unwrap());
    for (index, (layout, has_ids)) in (0..).zip(LAYOUTS) {
        for seed in index * cases..(index + 1) * cases {
            let sheet = Sheet::random(&mut Rng::with_seed(seed), has_ids, seed % 2 == 0);
            let text = sheet.write(layout);
            match try_read("-", &text) {
                Ok(read)
                    if is_same_graph(&read.graph, &sheet.graph)
                        && (!layout.contains("root")
                            || read.graph.id(read.root) == sheet.graph.id(sheet.root)) => {}
                Ok(read) => wrong.push((
                    text.len(),
                    format!("{layout}, seed {seed}: {text:?} gave {} {:?}", links(&read), read.notes),
                )),
                Err(error) => refused.entry(layout).or_default().push(format!("{text:?}: {error:#}")),
            }
        }
    }
    // Only the smallest graphs can be mistaken, so a reader that refuses often is broken.
    refused.retain(|_, files| files.len() as u64 > cases / 10);
    refused.values_mut().for_each(|files| files.truncate(3));
    wrong.sort();
    let shortest: Vec<_> = wrong.iter().take(30).map(|(_, case)| &**case).collect();
    assert!(
        wrong.is_empty() && refused.is_empty(),
        "{} wrong:\n{}\n{refused:#?}",
        wrong.len(),
        shortest.join("\n")
    );
}

#[test]
fn what_convert_writes_is_read_back() {
    use Target::*;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let awkward = round_trip::random_topology(&mut rng);
        let Sheet { graph, root, .. } = Sheet::random(&mut rng, true, seed % 2 == 0);
        for topology in [awkward, Topology::bare(String::new(), "", graph, root)] {
            let topology = Topology { root: rng.usize(..topology.graph.node_count()), ..topology };
            for target in [Edges, Csv, Matrix, Json, Gml, Graphml, Dot, Toml] {
                let text = match write::text(&topology, target) {
                    Err(error) if target == Csv && error.to_string().contains("cannot hold") => continue,
                    text => {
                        text.unwrap_or_else(|error| panic!("seed {seed}, {target:?}: {error}\n{topology:?}"))
                    }
                };
                let back = read("-", &text);
                assert!(is_same_graph(&back.graph, &topology.graph), "seed {seed}:\n{text}");
                assert_eq!(
                    back.graph.id(back.root),
                    topology.graph.id(topology.root),
                    "seed {seed}:\n{text}"
                );
                assert!(target == Matrix || links(&back) == links(&topology), "seed {seed}:\n{text}");
                for (node, id) in
                    ids(&topology).into_iter().enumerate().filter(|_| ![Edges, Csv, Matrix].contains(&target))
                {
                    let same = back.find(id).unwrap();
                    assert_eq!(
                        back.label(same).unwrap_or(id),
                        topology.label(node).unwrap_or(id),
                        "seed {seed}:\n{text}"
                    );
                    assert_eq!(
                        back.positions.get(same),
                        topology.positions.get(node),
                        "seed {seed}:\n{text}"
                    );
                }
            }
        }
    }
}
