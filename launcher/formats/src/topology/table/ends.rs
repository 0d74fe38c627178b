//! Tables whose first two columns are not the ends: one of them numbers the rows, or never changes.
//! The ends show themselves in that the same ids occur in both.

use std::collections::{HashMap, HashSet};

use super::rows::Row;
use crate::topology::attributes::{is_any, is_number};
use crate::topology::lines::{SAMPLE_ROWS, whole_number};
use crate::topology::problem::{Problem, Result};

/// The columns of the ends, given the first two that are in use.
pub(super) fn columns(body: &[Row], [first, second]: [usize; 2]) -> Result<[usize; 2]> {
    let third = second + 1;
    if body.is_empty() || body.iter().any(|row| row.cell(third).is_empty()) {
        return Ok([first, second]);
    }
    let [a, b, c] =
        [first, second, third].map(|column| body.iter().map(|row| row.cell(column)).collect::<HashSet<_>>());
    let are_names = |cells: &HashSet<&str>| !cells.iter().any(|cell| is_number(cell));
    let ask = |[source, target]: [usize; 2]| {
        let theirs = columns_option(body, [source, target]);
        let ours = columns_option(body, [first, second]);
        let message =
            format!("the ends of the links seem to be in columns {} and {}", source + 1, target + 1);
        Err(Problem::at(body[0].at, message).with_choice(format!("{theirs}, or else {ours}")))
    };
    let is_apart = a.is_disjoint(&b);
    let is_constant = a.len() == 1;
    // A relation in the middle, as in `a knows b`.
    if is_apart && are_names(&b) && !a.is_disjoint(&c) {
        return if b.len() == 1 && body.len() > 2 { Ok([first, third]) } else { ask([first, third]) };
    }
    let is_keyword =
        is_constant && is_any(body[0].cell(first), &["e", "edge", "link", "arc", "connect", "add"]);
    let shares_ids = !b.is_disjoint(&c);
    let is_numbering = counts_rows(body, first);
    let are_both_names = are_names(&b) && are_names(&c);
    let is_graph = || {
        shares_ids
            && body.len() > 2
            && is_simple(body, [second, third])
            && is_connected(body, [second, third])
    };
    match () {
        () if is_apart
            && is_keyword
            && are_names(&b) == are_names(&c)
            && (body.len() > 1 && (shares_ids || !are_both_names) || body[0].cell(first).len() > 1) =>
        {
            Ok([second, third])
        }
        () if is_apart && are_both_names && shares_ids && (is_constant || a.len() == body.len()) => {
            Ok([second, third])
        }
        () if is_apart && is_numbering && is_graph() && b.len() > 1 => Ok([second, third]),
        () if body.len() < 2 => Ok([first, second]),
        () if is_apart && is_numbering && are_both_names => ask([second, third]),
        () if is_apart
            && are_names(&a)
            && !are_names(&b)
            && (is_constant || a.len() == body.len())
            && is_graph() =>
        {
            ask([second, third])
        }
        () if (is_numbering || is_constant) && !is_simple(body, [first, second]) && is_graph() => {
            ask([second, third])
        }
        () => Ok([first, second]),
    }
}

/// A note, if the first column may number the rows although it makes a sound graph too.
pub(super) fn doubt(body: &[Row], [first, second]: [usize; 2]) -> Option<String> {
    let others = [second, second + 1];
    let is_filled = body.iter().all(|row| whole_number(row.cell(second + 1)).is_some());
    let is_sound = || is_simple(body, others) && is_connected(body, others);
    let repeats = body.iter().any(|row| body.iter().any(|other| other.cell(second) == row.cell(second + 1)));
    (body.len() > 2 && counts_rows(body, first) && is_filled && repeats && is_sound())
        .then(|| format!("if the first column only numbers the rows, pass {}", columns_option(body, others)))
}

/// The option that takes these ends, and the numbers after them as weights.
pub(super) fn columns_option(body: &[Row], [source, target]: [usize; 2]) -> String {
    let has_weights = body.iter().all(|row| is_number(row.cell(target + 1)));
    let weight = if has_weights { format!(",{}", target + 2) } else { String::new() };
    format!("--columns {},{}{weight}", source + 1, target + 1)
}

/// Whether a column runs 0, 1, 2 or 1, 2, 3.
pub(super) fn counts_rows(body: &[Row], column: usize) -> bool {
    (0..2).any(|first| {
        body.iter()
            .zip(first..)
            .all(|(row, number): (_, u32)| row.cell(column).parse() == Ok(f64::from(number)))
    })
}

/// Whether there are no self-loops, and no link is given twice in the same direction.
fn is_simple(body: &[Row], [source, target]: [usize; 2]) -> bool {
    let mut seen = HashSet::new();
    body.iter().map(|row| (row.cell(source), row.cell(target))).all(|(a, b)| a != b && seen.insert((a, b)))
}

fn is_connected(body: &[Row], [source, target]: [usize; 2]) -> bool {
    let mut neighbors: HashMap<&str, Vec<&str>> = HashMap::new();
    for (a, b) in body.iter().map(|row| (row.cell(source), row.cell(target))) {
        neighbors.entry(a).or_default().push(b);
        neighbors.entry(b).or_default().push(a);
    }
    let mut next = vec![body[0].cell(source)];
    while let Some(node) = next.pop() {
        next.extend(neighbors.remove(node).unwrap_or_default());
    }
    // The first rows of a long table need not hang together.
    neighbors.is_empty() || body.len() >= SAMPLE_ROWS - 1
}
