//! Trivial Graph Format: a node and its label on each line, a lone `#`, then a link on each line.

use std::collections::HashSet;

use super::attributes::{Looks, Weight, YAxis};
use super::builder::Builder;
use super::lines::{Lines, SAMPLE_ROWS, counts_up, first_word, offset, whole_number};
use super::problem::{Problem, Result};

/// How much a file is like TGF, and unlike an edge list with an empty comment in it.
pub(super) enum Resemblance {
    Faint,
    Even,
    Strong,
}

/// The text above the first lone `#` that has nodes above it, and the text below.
fn halves(text: &str) -> Option<(&str, &str)> {
    let start = Lines::new(text).here();
    let mut marks = memchr::memmem::find_iter(&text.as_bytes()[start..], "\n#").map(|at| start + at);
    let at = marks.find(|&at| text[at + 2..].lines().next().is_none_or(|rest| rest.trim().is_empty()))?;
    Some((&text[..at], &text[at + 2..]))
}

pub(super) fn resemblance(text: &str) -> Option<Resemblance> {
    let rows: Vec<_> = Lines::new(halves(text)?.0).take(SAMPLE_ROWS).map(first_word).collect();
    let ids = || rows.iter().map(|(id, _)| whole_number(id));
    let is_numbered = counts_up(rows.iter().map(|&(id, _)| id));
    let has_number = |(_, label): &(&str, &str)| whole_number(first_word(label).0).is_some();
    let labels: HashSet<&str> = rows.iter().map(|(_, label)| label.trim()).collect();
    let are_apart = rows.iter().all(|(id, _)| !labels.contains(id));
    let is_count = |(_, rest): &(&str, &str)| rest.trim().is_empty() && !is_numbered;
    Some(match () {
        // `4`, then the hosts or the links of another layout.
        () if ids().next()?.is_some() && is_count(&rows[0]) => return None,
        // An edge list may end with an empty comment.
        () if Lines::new(halves(text)?.1).next().is_none() => return None,
        () if rows.iter().all(|(id, label)| label.trim().is_empty() || label.trim() == *id) => {
            Resemblance::Strong
        }
        () if ids().all(|id| id.is_some()) && !rows.iter().any(has_number) => Resemblance::Strong,
        () if are_apart && labels.len() == rows.len() && rows.len() > 2 => Resemblance::Strong,
        () if are_apart && rows.len() > 1 => Resemblance::Even,
        () if is_numbered && rows.len() > 1 && rows[0].0 == "1" => Resemblance::Even,
        () => Resemblance::Faint,
    })
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let (nodes, links) =
        halves(text).ok_or_else(|| Problem::expected(text.len(), "a line with only `#`", None))?;
    for line in Lines::new(nodes) {
        let (at, (id, label), mut looks) = (offset(text, line), first_word(line), Looks::default());
        let node = builder.declare(id, at)?;
        looks.offer("label", label, YAxis::Up, at)?;
        builder.describe(node, looks);
    }
    builder.may_be_directed = true;
    for line in Lines::new(links) {
        let (at, (source, rest), mut weight) = (offset(text, line), first_word(line), Weight::default());
        let (target, label) = first_word(rest);
        let ends = [builder.mention(source, at)?, builder.mention(target, at)?];
        weight.offer("label", label, at)?;
        builder.link(ends, weight, at)?;
    }
    builder.check_declared()
}
