//! Adjacency matrices: a square of weights, or of zeros and ones, with or without labels.

mod grid;
mod no_link;

pub(in crate::topology) use grid::NODES;
use grid::{Grid, Labels, Separator};

use super::choice::{Evidence, Outcome};
use super::head::Kind;
use super::keywords;
use super::parts::Parts;
use crate::topology::Reading;
use crate::topology::attributes::{Weight, number};
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::lines::{Lines, counts_up, offset, whole_number, words};
use crate::topology::problem::{Problem, Result};

pub(super) fn read(parts: &Parts) -> Vec<Outcome> {
    let body = keywords::below_captions(&parts.body);
    let rows: Vec<&str> = body.clone().take(NODES + 2).collect();
    if rows.len() > NODES + 1 {
        let is_wide = Separator::all(&rows).any(|separator| separator.cells(rows[1]).len() > NODES);
        let problem = Problem::over_limit(body.here(), NODES, "rows in a matrix");
        return vec![Err(if is_wide { Evidence::Certain.despite(problem) } else { problem.into() })];
    }
    let mut outcomes = Vec::new();
    for separator in Separator::all(&rows) {
        // Where an empty cell means no link, a row of them is a node without links.
        let is_row = |row: &&str| !row.trim().is_empty() || row.contains('\t');
        let with_empty: Vec<&str> = body.with_empty().filter(is_row).take(NODES + 2).collect();
        let sparse =
            (with_empty.len() > rows.len()).then(|| Grid::read(&body, &with_empty, separator, Labels::NONE));
        if let Some(Ok(grid)) = sparse.filter(|grid| grid.as_ref().is_ok_and(Grid::has_empty_diagonal)) {
            return vec![fit(parts, &grid)];
        }
        for labels in Labels::ALL {
            match Grid::read(&body, &rows, separator, labels) {
                Ok(grid) => outcomes.push(fit(parts, &grid)),
                Err(problem) if Grid::begins_as_matrix(&rows, separator, labels) => {
                    outcomes.push(Err(Evidence::Certain.despite(problem)));
                }
                Err(problem) => outcomes.push(Err(problem.into())),
            }
        }
        if outcomes.iter().flatten().any(|fit| fit.evidence == Evidence::Certain) {
            break;
        }
    }
    outcomes
}

/// A matrix that is a list inside a JSON document. Its rows belong to the nodes that the builder has.
pub(in crate::topology) fn read_within(
    text: &str,
    list: &str,
    reading: &Reading,
    builder: &mut Builder,
) -> Result<()> {
    let start = offset(text, list);
    let body = &Lines::bracketed(text, &text[start..start + list.len()]);
    let rows: Vec<&str> = body.clone().take(NODES + 1).collect();
    if rows.len() > NODES {
        return Err(Problem::over_limit(body.here(), NODES, "rows in a matrix"));
    }
    let grid = Grid::read(body, &rows, Separator::Mark(','), Labels::NONE)?;
    if builder.ids().is_empty() {
        builder.number_nodes(reading.first_id.map_or(0, usize::from), grid.size, body.here())?;
    } else if builder.ids().len() != grid.size {
        return Err(Problem::at(body.here(), "expected one row for each node"));
    }
    add_links(&grid, reading, builder).map(drop)
}

fn fit(parts: &Parts, grid: &Grid) -> Outcome {
    let evidence = evidence(parts, grid);
    if evidence == Evidence::Weak && parts.format != Format::Matrix {
        return Err(parts.problem("expected a matrix with an empty diagonal").into());
    }
    let claim = |problem| evidence.if_strong().despite(problem);
    let mut builder = parts.builder()?;
    let mut doubt = None;
    if !parts.nodes.ids.is_empty() {
        if parts.nodes.ids.len() != grid.size {
            let message =
                format!("expected a row for each of {} nodes, found {}", parts.nodes.ids.len(), grid.size);
            return Err(evidence.min(Evidence::Counted).despite(parts.problem(message)));
        } else if !grid.ids.is_empty() && !grid.ids.iter().eq(&parts.nodes.ids) {
            return Err(parts.problem("expected the nodes in the order in which they are listed").into());
        }
    } else if grid.ids.is_empty() {
        // Those who state a root other than 0 mostly count from 1.
        let mut meanings: Vec<_> = parts.meanings().collect();
        meanings.sort_by_key(|stated| stated.links.is_some());
        let root = meanings.iter().find(|stated| stated.nodes.is_none_or(|nodes| nodes == grid.size));
        let root =
            root.and_then(|stated| whole_number(stated.root?)).filter(|root| (1..=grid.size).contains(root));
        let first = parts.reading.first_id.map_or(usize::from(root.is_some()), usize::from);
        builder.number_nodes(first, grid.size, grid.places[0])?;
        doubt = root.filter(|&root| root < grid.size && parts.reading.first_id.is_none());
    } else {
        for (id, &at) in grid.ids.iter().zip(&grid.places) {
            builder
                .declare(id, at)
                .map_err(|problem| if grid.labels.has_both() { claim(problem) } else { problem.into() })?;
        }
    }
    let links = add_links(grid, parts.reading, &mut builder).map_err(claim)?;
    let stated = parts.agree(&mut builder, [links, 2 * links], Format::Matrix).map_err(claim)?;
    if doubt.is_some() {
        builder
            .notes
            .push("numbered the rows from 1; if the root counts from 0, pass --first-id 0".to_owned());
    }
    let mut fit = parts.fit(builder, Format::Matrix, evidence, stated);
    fit.has_header = grid.labels.top || parts.nodes.share_a_row;
    Ok(fit)
}

/// A few rows of a few numbers can be links just as well, so it takes more than a square.
fn evidence(parts: &Parts, grid: &Grid) -> Evidence {
    let size = grid.size;
    let is_symmetric = grid.is_symmetric();
    let has_no_loops = grid.has_no_loops();
    let is_counted = parts.head.kind != Kind::Empty && parts.head.nodes() == Some(size);
    let is_named = grid.ids.iter().any(|id| number(id).is_none());
    let is_bits = grid.values.iter().all(|&value| value == 0.0 || value == 1.0);
    let is_plain = is_symmetric && has_no_loops;
    if grid.labels.has_both() {
        let is_numbered = counts_up(grid.ids.iter().map(|id| &**id));
        return match () {
            () if grid.has_number_in_corner => Evidence::Weak,
            () if size == 1 && (grid.values != [0.0] || parts.head.kind != Kind::Empty) => Evidence::Weak,
            () if is_named || is_plain && is_numbered => Evidence::Certain,
            () if size > 2 && (is_symmetric || has_no_loops) => Evidence::Certain,
            () if size > 2 => parts.evidence_of_links(),
            () if is_plain && !grid.has_empty_diagonal() => Evidence::Certain,
            () => Evidence::Weak,
        };
    }
    // With an empty corner, labels that are numbers look like one more row and column.
    let top = keywords::below_captions(&parts.body).peek().unwrap_or("");
    let has_labels = grid.values[0].is_nan()
        && grid.ids.is_empty()
        && words(top).count() + 1 == size
        && (!grid.has_empty_diagonal() || size > 3 && counts_up(words(top)));
    match () {
        () if has_labels => Evidence::Weak,
        () if size == 2 && is_counted && is_plain => Evidence::Certain,
        () if size < 3 => Evidence::Weak,
        () if is_plain || is_bits && (is_symmetric || has_no_loops) => Evidence::Certain,
        () if has_no_loops && (size > 3 || grid.blank_triangle().is_some()) => Evidence::Certain,
        () if size > 4 && (is_counted || is_symmetric) => Evidence::Certain,
        () if has_no_loops || size > 3 && (is_counted || is_symmetric) || size > 6 => {
            parts.evidence_of_links()
        }
        () => Evidence::Weak,
    }
}

/// Row by row. Gives the number of links.
fn add_links(grid: &Grid, reading: &Reading, builder: &mut Builder) -> Result<usize> {
    builder.notes.extend(grid.note.clone());
    let absent = match &reading.no_link {
        Some(values) => values.clone(),
        None => no_link::values(grid, &mut builder.notes)
            .map_err(|problem| grid.note.iter().fold(problem, |problem, note| problem.with_hint(note)))?,
    };
    let is_symmetric = grid.is_symmetric();
    let blank = grid.blank_triangle();
    let is_link = |row: usize, column: usize| {
        let value = grid.value(row, column);
        value.is_finite()
            && !absent.contains(&value)
            && if row == column { value != 0.0 && value != -1.0 } else { blank != Some(row.cmp(&column)) }
    };
    let is_weighted = grid.cells().any(|(a, b)| a != b && is_link(a, b) && grid.value(a, b) != 1.0);
    builder.directed = !is_symmetric && blank.is_none();
    builder.may_be_directed = !is_symmetric;
    let mut links = 0;
    for (row, column) in grid.cells().filter(|&(row, column)| is_link(row, column)) {
        if row <= column || !is_symmetric {
            let weight = Weight::of(is_weighted.then(|| grid.value(row, column)));
            builder.link([row as u32, column as u32], weight, grid.places[row])?;
            links += usize::from(row < column || row > column && !is_link(column, row));
        }
    }
    Ok(links)
}
