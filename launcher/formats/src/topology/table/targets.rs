//! Cells that hold several targets, as in `a,"b, c"`.

use std::collections::HashSet;

use super::ends::columns_option;
use super::rows::Row;
use crate::topology::problem::{Problem, Result};

/// What separates several targets in one cell, if anything does. `Frankfurt, Main` is one node.
pub(super) fn separator(body: &[Row], [source, target]: [usize; 2], is_plural: bool) -> Result<Option<char>> {
    let sources: HashSet<&str> = body.iter().map(|row| row.cell(source)).collect();
    let targets: HashSet<&str> = body.iter().map(|row| row.cell(target)).collect();
    let is_known = |id: &str| sources.contains(id) || targets.contains(id);
    for separator in [',', ';', '|', ' '] {
        let lists = || body.iter().filter(|row| row.cell(target).contains(separator));
        if lists().next().is_none() || sources.iter().any(|id| id.contains(separator)) {
            continue;
        }
        let is_bracketed = body.iter().all(|row| row.cell(target).starts_with('['));
        if is_plural || is_bracketed || lists().any(|row| several(row.cell(target), separator).all(is_known))
        {
            return Ok(Some(separator));
        }
        // A node that has links of its own, but that no row leads to unless a cell is split.
        let is_unreached =
            |id: &str| sources.contains(id) && !targets.contains(id) && id != body[0].cell(source);
        let has_unreached = |row: &&Row| {
            several(row.cell(target), separator).any(|id| id != row.cell(source) && is_unreached(id))
        };
        if let Some(row) = lists().find(has_unreached).filter(|_| separator != ' ') {
            let problem = Problem::expected(
                row.at,
                "one node, or clearly several, as the target",
                Some(row.cell(target)),
            );
            let columns = columns_option(body, [source, target]);
            return Err(problem.with_hint(&format!(
                "name the column `targets` if they are several; {columns} takes the cell for one"
            )));
        }
        break;
    }
    Ok(None)
}

/// The ids in such a cell, which may be a list as Python prints it.
pub(super) fn several(cell: &str, separator: char) -> impl Iterator<Item = &str> {
    let ids = cell.trim_matches(['[', ']']).split(separator).map(|id| id.trim().trim_matches(['\'', '"']));
    ids.filter(|id| !id.is_empty())
}
