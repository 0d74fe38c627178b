//! NIST's Matrix Market exchange format, as SuiteSparse, the Network Repository and SciPy write it.

use super::arcs::Arcs;
use super::attributes::finite;
use super::builder::Builder;
use super::lines::{Lines, whole_number};
use super::problem::{Problem, Result};

/// The first line in lower case, if it is the banner.
pub(super) fn banner(text: &str) -> Option<String> {
    let line = text.trim_start().strip_prefix('%')?.lines().next()?.trim_start_matches('%');
    line.get(..12)?.eq_ignore_ascii_case("MatrixMarket").then(|| line.to_lowercase())
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let banner = banner(text).unwrap_or_default();
    let says = |word: &str| banner.split_whitespace().any(|said| said == word);
    if says("complex") {
        return Err(Problem::at(0, "expected real, integer or pattern entries; a weight cannot be complex"));
    }
    let mut lines = Lines::new(text);
    let top = lines.require("the size of the matrix")?;
    let sizes: Option<Vec<usize>> = top.split_whitespace().take(4).map(whole_number).collect();
    let (size, columns, stated) = match (sizes.as_deref(), says("array")) {
        (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
        (Some(&[rows, columns]), true) => (rows, columns, None),
        _ => return Err(lines.expected("the numbers of rows, columns and entries", top)),
    };
    if size != columns {
        return Err(lines.expected("a square matrix, whose rows and columns are the same nodes", top));
    }
    builder.number_nodes(1, size, lines.at(top))?;
    // An array gives each cell, column by column, or only those of the lower triangle.
    let first_row = |column: usize| match () {
        () if says("symmetric") => column,
        () if says("skew-symmetric") => column + 1,
        () => 0,
    };
    let mut cells =
        (0..size).flat_map(|column| (first_row(column)..size).map(move |row| [row as u32, column as u32]));
    let expected = stated.unwrap_or_else(|| (0..size).map(|column| size - first_row(column)).sum());
    let mut arcs = Arcs::default();
    let mut found = 0;
    let is_pattern = says("pattern");
    for row in lines.clone() {
        let at = lines.at(row);
        found += 1;
        match (&row.split_whitespace().take(4).collect::<Vec<_>>()[..], stated) {
            (&[value], None) => {
                let value = finite(value, at)?;
                if let Some(ends) = cells.next().filter(|_| value != 0.0) {
                    arcs.push(ends, Some(value), at)?;
                }
            }
            (&[a, b, ref value @ ..], Some(_))
                if value.len() == 1 || value.is_empty() && (is_pattern || banner.is_empty()) =>
            {
                let weight = value.first().map(|value| finite(value, at)).transpose()?;
                arcs.push([builder.numbered(a, at)?, builder.numbered(b, at)?], weight, at)?;
            }
            _ => return Err(lines.expected("an entry of the kind that the first line names", row)),
        }
    }
    if found != expected {
        return Err(Problem::miscounted(lines.at(top), expected, found, "value"));
    }
    let is_one_way = arcs.add_to(builder)?.unpaired.is_some();
    builder.directed |= is_one_way && says("general");
    builder.may_be_directed = false;
    Ok(())
}
