//! METIS graph files: `n m [fmt [ncon]]`, then the neighbors of each node from 1 on a line of its own.

use super::arcs::Arcs;
use super::attributes::finite;
use super::builder::Builder;
use super::lines::{Lines, whole_number};
use super::problem::{Problem, Result};

struct Header {
    nodes: usize,
    links: usize,
    /// The numbers before a node's neighbors: its size and its weights.
    skipped: usize,
    has_weights: bool,
}

fn header(line: &str) -> Option<Header> {
    let values: Vec<usize> = line.split_whitespace().take(5).map(whole_number).collect::<Option<_>>()?;
    let (nodes, links, flags, constraints) = match values[..] {
        [nodes, links] => (nodes, links, 0, 1),
        [nodes, links, flags] => (nodes, links, flags, 1),
        [nodes, links, flags, constraints] => (nodes, links, flags, constraints),
        _ => return None,
    };
    let skipped = (flags / 100).saturating_add(if flags / 10 % 10 == 1 { constraints } else { 0 });
    [0, 1, 10, 11, 100, 101, 110, 111].contains(&flags).then_some(Header {
        nodes,
        links,
        skipped,
        has_weights: flags % 10 == 1,
    })
}

/// Whether a file without the ending is worth trying. Among fewer nodes, lists look like links.
pub(super) fn has_shape(text: &str) -> bool {
    let mut lines = Lines::new(text);
    lines.next().and_then(header).is_some_and(|header| {
        (4..text.len()).contains(&header.nodes) && header.links > 1 && lines.nth(header.nodes).is_none()
    })
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut lines = Lines::new(text);
    let top = lines.require("the numbers of nodes and links")?;
    let header =
        header(top).ok_or_else(|| lines.expected("`nodes links`, and perhaps METIS's flags", top))?;
    builder.number_nodes(1, header.nodes, lines.at(top))?;
    let mut rows = lines.with_empty();
    let mut arcs = Arcs::default();
    for node in 0..header.nodes as u32 {
        // An editor may have trimmed the empty lines of the last nodes. The count of links shows any other loss.
        let Some(row) = rows.next() else { break };
        let at = lines.at(row);
        let mut words = row.split_whitespace().skip(header.skipped);
        while let Some(word) = words.next() {
            let weight = header.has_weights.then(|| finite(words.next().unwrap_or(""), at)).transpose()?;
            arcs.push([node, builder.numbered(word, at)?], weight, at)?;
        }
    }
    if let Some(more) = rows.find(|row| !row.trim().is_empty()) {
        return Err(lines.expected(&format!("no more than {} rows of neighbors", header.nodes), more));
    }
    let pairing = arcs.add_to(builder)?;
    match pairing.unpaired {
        _ if pairing.arcs / 2 != header.links => {
            Err(Problem::miscounted(lines.at(top), header.links, pairing.arcs / 2, "link"))
        }
        Some(at) => Err(Problem::at(
            at,
            "a neighbor on this line does not list this node in turn, with the same weight",
        )),
        None if pairing.loops > 0 => Err(Problem::at(lines.at(top), "METIS allows no node to list itself")),
        None => Ok(()),
    }
}
