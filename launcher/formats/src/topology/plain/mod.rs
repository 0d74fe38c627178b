//! Plain text, which has no mark to say what it is.
//!
//! A file is a `head` of counts, a list of `nodes`, and a body: rows of `links`, a `matrix` or
//! adjacency `lists`. Only the body is required. Every way of dividing the file is tried with every
//! reader. A reader must account for each line and agree with the head, and it says how much
//! [`Evidence`] speaks for it. `choice` then takes the best, or stops if there are two.

mod agreement;
mod choice;
mod head;
mod keywords;
mod links;
mod lists;
mod matrix;
mod nodes;
mod parts;
mod stated;

pub(super) use choice::is_same_graph;
use choice::{Evidence, Fit, Outcome};
use head::{Head, Kind};
pub(super) use matrix::{NODES as MATRIX_NODES, read_within as read_matrix};
use nodes::Nodes;
use parts::Parts;

use super::builder::Builder;
use super::format::{Format, is_bracketed};
use super::lines::Lines;
use super::problem::Result;
use super::{Reading, Topology, json, metis, table, tgf};

pub(super) fn read(text: &str, format: Format, reading: &Reading) -> Result<Topology> {
    let mut lines = if is_bracketed(text) { Lines::bracketed(text, text) } else { Lines::new(text) };
    if table::states_separator(text) {
        lines.next();
    }
    if reading.columns.is_some() {
        return choice::choose(vec![whole_table(text, reading)], reading.keeps_directions, text, format);
    }
    let heads = Head::all(&lines);
    let mut outcomes = Vec::new();
    let has_counts = reading.header.is_none() && heads.iter().any(|head| head.kind == Kind::Sure);
    if lines.is_bracketed && format == Format::Text {
        outcomes.push(Fit::read(Format::Json, |builder| {
            json::read(text, reading, builder).map(|()| Evidence::Likely)
        }));
    } else if !has_counts && !lines.is_bracketed && matches!(format, Format::Text | Format::Edges) {
        outcomes.push(whole_table(text, reading));
    }
    if format == Format::Text && reading.header.is_none() {
        outcomes.extend(tgf::resemblance(text).map(|resemblance| {
            let evidence = match resemblance {
                tgf::Resemblance::Faint => Evidence::Unlikely,
                tgf::Resemblance::Even => Evidence::Likely,
                tgf::Resemblance::Strong => Evidence::Certain,
            };
            Fit::read(Format::Tgf, |builder| tgf::read(text, builder).map(|()| evidence))
        }));
        if metis::has_shape(text) {
            outcomes.push(Fit::read(Format::Metis, |builder| {
                metis::read(text, builder).map(|()| Evidence::Certain)
            }));
        }
    }
    for head in heads.iter().filter(|head| reading.header != Some(false) || head.kind == Kind::Empty) {
        for nodes in Nodes::all(head).iter().filter(|nodes| head.kind != Kind::Settings || nodes.are_hosts) {
            for (root, body) in bodies(head, nodes) {
                outcomes.extend(read_body(&Parts { head, nodes, root, body, reading, format }));
            }
        }
    }
    let agrees = |fit: &Fit| reading.header.is_none_or(|header| header == fit.has_header);
    outcomes.retain(|outcome| outcome.as_ref().map_or(true, agrees));
    choice::choose(outcomes, reading.keeps_directions, text, format)
}

/// The whole file as one table of links.
fn whole_table(text: &str, reading: &Reading) -> Outcome {
    let mut builder = Builder::default();
    let table = match table::read(text, None, reading, &mut builder) {
        Ok(table) => table,
        Err(problem) if table::names_its_ends(text) => return Err(Evidence::Certain.despite(problem)),
        Err(problem) => return Err(problem.into()),
    };
    let evidence = if table.names_its_ends { Evidence::Certain } else { Evidence::Likely };
    let fit = Fit::new(builder, Format::Edges, evidence, Lines::new(text).here());
    Ok(Fit { has_header: reading.header.unwrap_or(table.has_header), ..fit })
}

/// What may be the body, with and without a line for the root at either end of it.
fn bodies<'a>(head: &Head<'a>, nodes: &Nodes<'a>) -> Vec<(Option<&'a str>, Lines<'a>)> {
    let mut bodies = vec![(None, nodes.below.clone())];
    if nodes.below.is_bracketed {
        return bodies;
    }
    let mut below = keywords::below_captions(&nodes.below);
    if !nodes.ids.is_empty()
        && let Some(root) = below.next().and_then(keywords::root)
    {
        bodies.push((Some(root), below));
    }
    if (head.kind != Kind::Empty || nodes.are_hosts)
        && let Some((last, above)) = nodes.below.split_last()
        && let Some(root) = keywords::root(last)
    {
        let without_caption = above.split_last().filter(|(line, _)| keywords::is_caption(line));
        bodies.push((Some(root), without_caption.map_or(above, |(_, above)| above)));
    }
    bodies
}

/// What each reader makes of one way to divide the file.
fn read_body(parts: &Parts) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    if parts.allows(Format::Edges) && !parts.body.is_bracketed {
        outcomes.extend(links::read(parts));
    }
    if parts.allows(Format::Matrix) {
        outcomes.extend(matrix::read(parts));
    }
    outcomes.extend(lists::read(parts));
    outcomes.into_iter().map(|outcome| parts.complete(outcome)).collect()
}
