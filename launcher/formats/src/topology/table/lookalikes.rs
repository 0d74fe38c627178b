//! Rows that are surely no links. They are damaged files of another layout, which its own reader
//! has turned down.

use std::collections::HashSet;

use super::pieces::pieces;
use super::rows::Row;
use crate::topology::attributes::number;
use crate::topology::problem::{Problem, Result};

/// The rows that are searched for the diagonal of a matrix.
const DIAGONAL_ROWS: usize = 8;

pub(super) fn refusal(at: usize, what: &str) -> Problem {
    Problem::at(at, format!("this looks like {what}; expected one link on each row"))
}

/// For a table with no source and target by name, where only the cells can say what they mean.
pub(super) fn check(body: &[Row], header: Option<&Row>, ends: [usize; 2]) -> Result<()> {
    let Some(first) = body.first() else { return Ok(()) };
    let heads_list = |row: &Row| {
        let cell = row.cell(0);
        cell.ends_with(':') || cell.contains(": ") || cell.contains(" -> ") || row.cell(1) == ":"
    };
    let wide: Vec<&Row> = body.iter().filter(|row| row.filled().count() > 2).collect();
    let is_bit = |cell: &str| matches!(number(cell), Some(0.0 | 1.0));
    let is_bits = |row: &&Row| row.filled().skip(usize::from(row.filled().count() > 3)).all(is_bit);
    let has_diagonal = |labels: usize| {
        let is_no_link = |(index, row): (usize, &&Row)| {
            row.filled().nth(labels + index).and_then(number).is_some_and(|value| value <= 0.0)
        };
        wide.len() > 3
            && wide
                .iter()
                .take(DIAGONAL_ROWS)
                .enumerate()
                .take(first.filled().count() - labels)
                .all(is_no_link)
    };
    let is_pair = |cell: &str| pieces(cell).len() == 2;
    let is_unpaired = |cell: &str| cell.matches(['(', '[']).count() != cell.matches([')', ']']).count();
    let is_missplit = |row: &Row| ends.iter().any(|&end| is_unpaired(row.cell(end)));
    let labels: HashSet<&str> =
        body.iter().flat_map(|row| [row.filled().next(), row.filled().last()]).flatten().collect();
    let is_name = |cell: &str| number(cell).is_none();
    let is_labelled = |header: &Row| {
        let is_named_row =
            |row: &Row| is_name(row.cell(0)) && !row.cell(0).is_empty() && !row.filled().skip(1).any(is_name);
        header.filled().filter(|name| is_name(name) && labels.contains(name)).count() > 2
            || header.cell(0).is_empty() && body.iter().all(is_named_row)
    };
    // A third column that names nodes is more likely one more neighbor than an attribute.
    let sources: HashSet<&str> = body.iter().map(|row| row.cell(ends[0])).collect();
    if header.is_none()
        && sources.len() == body.len()
        && body.iter().all(|row| row.filled().all(is_name) && row.filled().count() > 2)
        && ends == [0, 1]
        && body.iter().any(|row| sources.contains(row.cell(2)))
    {
        let options = "--format lists if each row is a node and its neighbors, or --columns 1,2";
        return Err(Problem::at(first.at, "the third column names nodes too").with_choice(options));
    }
    let what = match () {
        () if body.iter().all(is_missplit) => "lists in brackets",
        () if header.is_some_and(is_labelled) => "a matrix that is damaged, or whose rows and columns differ",
        () if body.iter().all(heads_list) => "an adjacency list",
        () if wide.len() > 2 && wide[1..].iter().all(is_bits) => {
            "an incidence matrix, or a damaged adjacency matrix"
        }
        () if first.filled().count() > 3
            && (has_diagonal(0) || has_diagonal(1) && first.filled().count() > 4) =>
        {
            "a damaged adjacency matrix"
        }
        () if body.iter().all(|row| row.filled().count() > 2 && row.filled().all(is_pair)) => {
            "several links on a row"
        }
        () => return Ok(()),
    };
    Err(refusal(first.at, what))
}
