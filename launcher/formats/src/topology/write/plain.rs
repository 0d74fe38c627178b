//! Edge lists and matrices. They have no mark, so each is read back, and the simplest form is taken
//! that gives the same graph.

use anyhow::{Result, bail, ensure};

use super::numerals::numeral;
use crate::topology::format::Format;
use crate::topology::plain::{MATRIX_NODES, is_same_graph};
use crate::topology::{Reading, Topology};

pub(super) fn edges(topology: &Topology) -> Result<String> {
    let (rows, header) = (rows(topology, ' '), format!("# {}\n", header(topology).join(" ")));
    let nodes = || topology.nodes_from_root().map(|node| cell(topology.id(node)) + "\n").collect::<String>();
    let count = topology.graph.node_count();
    let forms = (0..4).map(|form| match form {
        0 => rows.clone(),
        1 => format!("{header}{rows}"),
        // For a node without links, or a root that the first link does not begin with.
        2 => format!("{count}\n{}{rows}", nodes()),
        _ => format!("nodes: {count}\nlinks: {}\n{}{header}{rows}", topology.graph.links().len(), nodes()),
    });
    first_that_reads_back(topology, forms, Format::Edges)
}

pub(super) fn csv(topology: &Topology) -> Result<String> {
    let text = format!("{}\n{}", header(topology).join(","), rows(topology, ','));
    let first = topology.graph.links().first().map(|&[source, _]| source as usize);
    let is_linked = (0..topology.graph.node_count()).all(|node| topology.graph.degree(node) > 0);
    ensure!(is_linked, "CSV cannot hold a node without links; try --to edges");
    ensure!(
        first == Some(topology.root),
        "CSV cannot hold a root that is not in its first row; try --to edges"
    );
    first_that_reads_back(topology, [text], Format::Edges)
}

fn header(topology: &Topology) -> &'static [&'static str] {
    &["source", "target", "weight"][..2 + usize::from(topology.graph.is_weighted())]
}

fn rows(topology: &Topology, separator: char) -> String {
    let row = |([a, b], weight): ([&str; 2], Option<f64>)| {
        let weight = weight.map_or(String::new(), |weight| format!("{separator}{}", numeral(weight)));
        format!("{}{separator}{}{weight}\n", cell(a), cell(b))
    };
    topology.named_links().map(row).collect()
}

/// Bare if the ids are the numbers of the rows, and else CSV with labels.
pub(super) fn matrix(topology: &Topology) -> Result<String> {
    let graph = &topology.graph;
    let order = topology.nodes_from_root().collect::<Vec<_>>();
    ensure!(order.len() <= MATRIX_NODES, "a matrix has at most {MATRIX_NODES} rows; try --to edges");
    let by_number = order.iter().map(|&node| Some((topology.id(node).parse::<usize>().ok()?, node)));
    let mut by_number: Vec<_> = by_number.collect::<Option<_>>().unwrap_or_default();
    by_number.sort_unstable();
    let by_number: Vec<usize> = by_number.into_iter().map(|(_, node)| node).collect();
    let is_numbered = by_number.first() == Some(&topology.root)
        && by_number.iter().enumerate().all(|(row, &node)| topology.id(node) == row.to_string());
    let order = if is_numbered { by_number } else { order };
    let write = |(is_labelled, no_link): (bool, &str)| {
        let separator = if is_labelled { "," } else { " " };
        let top = order.iter().map(|&node| format!(",{}", cell(topology.id(node))));
        let mut text = if is_labelled { top.collect::<String>() + "\n" } else { String::new() };
        for &node in &order {
            let mut weights = vec![None; order.len()];
            for port in graph.ports(node) {
                weights[graph.neighbor(node, port)] = Some(numeral(graph.weight(graph.link(node, port))));
            }
            let label = is_labelled.then(|| cell(topology.id(node)));
            let values = order.iter().map(|&other| weights[other].as_deref().unwrap_or(no_link));
            text += &label.as_deref().into_iter().chain(values).collect::<Vec<_>>().join(separator);
            text.push('\n');
        }
        text
    };
    let forms = [(false, "0"), (false, "inf"), (true, "0"), (true, "inf")];
    let forms = forms.into_iter().filter(|&(is_labelled, _)| is_labelled || is_numbered);
    first_that_reads_back(topology, forms.map(write), Format::Matrix)
}

fn cell(id: &str) -> String {
    let is_plain =
        id.starts_with(char::is_alphanumeric) && id.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c));
    if is_plain { id.to_owned() } else { format!("\"{}\"", id.replace('"', "\"\"")) }
}

fn first_that_reads_back(
    topology: &Topology,
    forms: impl IntoIterator<Item = String>,
    format: Format,
) -> Result<String> {
    for text in forms {
        if let Ok(read) = Reading::default().parse(&text, "")
            && read.format == format.name()
            && read.id(read.root) == topology.id(topology.root)
            && is_same_graph(&read.graph, &topology.graph)
        {
            return Ok(text);
        }
    }
    bail!("as {}, these ids would be read back as another graph; try --to json", format.described())
}
