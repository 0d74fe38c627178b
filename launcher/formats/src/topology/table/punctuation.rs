//! Recognizes links with more than one kind of separator: `(1,2) 5`, `(a, b, 5)`, `A-B,5`, `a -> b: 5`.

use std::collections::HashSet;

use super::pieces::pieces;
use super::rows::{Row, Rows};
use crate::topology::attributes::is_number;
use crate::topology::lines::{SAMPLE_ROWS, words};
use crate::topology::problem::{Problem, Result};

/// Whether to split at all punctuation, in place of at the separator of these rows.
pub(super) fn is_needed(rows: &Rows, has_three_columns: bool) -> Result<bool> {
    let sample: Vec<Row> = rows.ahead().take(SAMPLE_ROWS).collect();
    let line = |row: &Row| rows.text[row.at..].lines().next().unwrap_or("");
    let is_link = |row: &&Row| match pieces(line(row))[..] {
        [_, _] => true,
        [_, _, weight] => is_number(weight),
        _ => false,
    };
    let is_unchanged = |row: &Row| row.filled().eq(pieces(line(row)));
    // The first row may be a title or a header.
    let skipped = usize::from(sample.len() > 1 && (!is_link(&&sample[0]) || is_unchanged(&sample[0])));
    let body = &sample[skipped..];
    // A colon after the first word begins a list of neighbors, and quotes keep a cell whole.
    let is_excluded = |row: &Row| {
        let first = line(row).split_whitespace().next().unwrap_or("");
        first.ends_with(':') && words(first).count() == 1 && pieces(first).len() == 1
            || line(row).trim_start().starts_with('"')
            || row.data.is_some()
                && row.cells.iter().take(2).eq(&pieces(line(row))[..2.min(pieces(line(row)).len())])
    };
    if body.is_empty() || !body.iter().all(|row| is_link(&row) && !is_unchanged(row) && !is_excluded(row)) {
        return Ok(false);
    }
    let fine: Vec<Vec<&str>> = body.iter().map(|row| pieces(line(row))).collect();
    let fine_ends = [0, 1].map(|side| fine.iter().map(|pieces| pieces[side]).collect::<HashSet<_>>());
    let plain_ends =
        [0, 1].map(|side| body.iter().filter_map(|row| row.filled().nth(side)).collect::<HashSet<_>>());
    let is_unbalanced = |cell: &str| cell.contains('(') != cell.contains(')') || cell.ends_with([':', ',']);
    let is_missplit = |row: &Row| row.filled().count() == 1 || row.filled().take(2).any(is_unbalanced);
    let has_same_ends =
        body.iter().zip(&fine).all(|(row, pieces)| row.filled().take(2).eq(pieces[..2].iter().copied()));
    let has_weights = fine.iter().all(|pieces| pieces.len() == 3);
    let shares_ids = |[a, b]: &[HashSet<&str>; 2]| !a.is_disjoint(b);
    if has_same_ends {
        return Ok(has_weights && body.iter().all(|row| !row.filled().nth(2).is_some_and(is_number)));
    } else if body.iter().all(|row| row.filled().count() == 1) {
        // One word on each row may be a list of names such as `leaf-1`.
        return Ok(shares_ids(&fine_ends)
            || body.len() > 1 && !fine_ends[1].iter().any(|end| is_number(end))
            || are_alike(&fine)
            || body.iter().all(|row| line(row).contains(['(', '>'])));
    } else if body.iter().all(is_missplit) {
        return Ok(true);
    } else if shares_ids(&plain_ends) || !has_weights {
        return Ok(false);
    } else if shares_ids(&fine_ends) || are_alike(&fine) || has_three_columns {
        return Ok(true);
    }
    let is_marked = |row: &Row| line(row).trim_start().starts_with('(') || line(row).contains('>');
    let is_star = fine_ends.iter().any(|ends| ends.len() == 1) && plain_ends[1].len() > 1;
    if body.iter().all(is_marked) {
        Ok(true)
    } else if is_star
        && !fine_ends[1].iter().any(|end| is_number(end))
        && body.iter().all(|row| !row.cell(0).contains(' '))
    {
        let message = "the first cell may be one node, or both ends of a link before its weight";
        Err(Problem::at(body[0].at, message).with_choice("--columns 1,2,3 for two ends, or --columns 1,2"))
    } else {
        Ok(false)
    }
}

/// Whether both ends are single letters, or differ only in their digits.
fn are_alike(rows: &[Vec<&str>]) -> bool {
    let stem = |id: &str| match id.chars().count() {
        1 if !is_number(id) => "?".to_owned(),
        _ => id.replace(|c: char| c.is_ascii_digit(), ""),
    };
    rows.iter().all(|pieces| stem(pieces[0]) == stem(pieces[1]))
}
