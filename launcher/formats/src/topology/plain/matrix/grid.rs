//! Splits the rows of a matrix into labels and numbers.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

use crate::topology::attributes::{doubtful_point, is_any, not_a_number, number, with_decimal_comma};
use crate::topology::lines::Lines;
use crate::topology::problem::{Problem, Result};

/// The most rows. All cells are held at once, at eight bytes each.
pub(in crate::topology) const NODES: usize = 5_000;

/// The most cells in a row, with labels and a spreadsheet's empty columns.
const CELLS: usize = 2 * NODES;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// Two in a row have an empty cell between them.
    Mark(char),
    Spaces,
    /// As in `0110`.
    Nothing,
}

impl Separator {
    /// Those that occur in the last row.
    pub(super) fn all(rows: &[&str]) -> impl Iterator<Item = Separator> {
        let last = rows.last().copied().unwrap_or("");
        let marks =
            ['\t', ';', ',', '|'].into_iter().filter(|&mark| last.contains(mark)).map(Separator::Mark);
        let is_bits = last.trim().len() > 2 && last.trim().chars().all(|c| c == '0' || c == '1');
        marks.chain((!rows.is_empty()).then_some(if is_bits {
            Separator::Nothing
        } else {
            Separator::Spaces
        }))
    }

    pub(super) fn cells(self, row: &str) -> Vec<Cow<'_, str>> {
        let separates = |c: char| match self {
            Separator::Mark(mark) => c == mark,
            _ => c.is_whitespace() || c == '|' || c == ',',
        };
        let mut is_quoted = false;
        let cells: Box<dyn Iterator<Item = &str>> = match self {
            Separator::Nothing => Box::new(row.trim().split_inclusive(|_| true)),
            _ => Box::new(row.split(move |c: char| {
                is_quoted ^= c == '"';
                !is_quoted && separates(c)
            })),
        };
        let cells =
            cells.map(str::trim).filter(|cell| self != Separator::Spaces || !matches!(*cell, "" | ":"));
        let cells = cells.take(CELLS).map(|cell| {
            match cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')) {
                Some(inner) => inner.trim().replace("\"\"", "\"").into(),
                None if self == Separator::Mark('|') => cell.trim_matches(['*', '`']).into(),
                None => cell.strip_suffix(':').unwrap_or(cell).into(),
            }
        });
        cells.collect()
    }

    /// A cell that says "nothing" is NaN.
    fn value(self, cell: &str) -> Option<f64> {
        cell.parse().ok().or_else(|| match cell {
            "" | "-" | "–" | "—" | "." | "_" | "x" | "X" => Some(f64::NAN),
            _ if is_any(cell, &["∞", "oo", "int_max", "max", "math.inf", "np.inf"]) => Some(f64::INFINITY),
            _ if is_any(cell, &["na", "n/a", "none", "null", "nil"]) => Some(f64::NAN),
            _ if is_any(cell, &["true", "false"]) => Some(f64::from(is_any(cell, &["true"]))),
            // Spreadsheets separate by semicolons where the comma is the decimal mark.
            _ if self == Separator::Mark(';') && !cell.contains('.') => with_decimal_comma(cell),
            _ => number(cell),
        })
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Labels {
    pub(super) top: bool,
    left: bool,
}

impl Labels {
    pub(super) const NONE: Labels = Labels { top: false, left: false };
    pub(super) const ALL: [Labels; 4] = [
        Labels { top: true, left: true },
        Labels::NONE,
        Labels { top: true, left: false },
        Labels { top: false, left: true },
    ];

    pub(super) fn has_both(self) -> bool {
        self.top && self.left
    }
}

#[derive(Default)]
pub(super) struct Grid<'a> {
    pub(super) size: usize,
    pub(super) labels: Labels,
    /// By row, or empty if there are no labels.
    pub(super) ids: Vec<Cow<'a, str>>,
    pub(super) has_number_in_corner: bool,
    /// Row by row, with the columns in the order of the rows.
    pub(super) values: Vec<f64>,
    /// Where each row is in the file.
    pub(super) places: Vec<usize>,
    /// A doubt about how its numbers are written.
    pub(super) note: Option<String>,
}

impl<'a> Grid<'a> {
    pub(super) fn read(
        lines: &Lines,
        rows: &[&'a str],
        separator: Separator,
        labels: Labels,
    ) -> Result<Grid<'a>> {
        let (top, rows) = rows.split_at(usize::from(labels.top).min(rows.len()));
        let size = rows.len();
        let margin = margin(rows, separator, labels);
        if size == 0 {
            return Err(Problem::expected(lines.text.len(), "the rows of a matrix", None));
        }
        let mut grid = Grid { size, labels, ..Grid::default() };
        let skipped = margin + usize::from(labels.left);
        let is_triangle = size > 2 && separator.cells(rows[0]).len() == skipped + 1;
        for (index, row) in rows.iter().enumerate() {
            let at = lines.at(row);
            let cells = separator.cells(row);
            let width = if is_triangle { index + 1 } else { size };
            let values = cells.get(skipped..).unwrap_or(&[]);
            let is_filled = |cells: &[Cow<str>]| cells.iter().any(|cell| !cell.is_empty());
            if values.len() < width || is_filled(&values[width..]) || is_filled(&cells[..margin]) {
                let found = values.len();
                return Err(Problem::at(
                    at,
                    format!("this matrix has {size} rows, but {found} cells in this one"),
                ));
            }
            for cell in &values[..width] {
                let unknown = || not_a_number(at, "a weight, or 0, -1 or inf for no link", cell);
                grid.values.push(separator.value(cell).ok_or_else(unknown)?);
            }
            grid.values.resize((index + 1) * size, f64::NAN);
            grid.ids.extend(labels.left.then(|| cells[margin].clone()));
            grid.places.push(at);
        }
        let has_crosses =
            || rows.iter().any(|row| separator.cells(row)[skipped..].iter().any(|cell| is_any(cell, &["x"])));
        if grid.values.iter().all(|&value| is_no_link(value)) && has_crosses() {
            return Err(Problem::at(
                grid.places[0],
                "expected 1 or a weight for a link; `x` stands for none",
            ));
        }
        if separator == Separator::Mark(';') {
            let with_points = rows.iter().filter(|row| row.contains('.'));
            grid.note = doubtful_point(with_points.flat_map(|row| separator.cells(row).split_off(skipped)));
        }
        if let [top] = top {
            grid.label_columns(separator.cells(top), lines.at(top))?;
        }
        Ok(grid)
    }

    fn label_columns(&mut self, mut names: Vec<Cow<'a, str>>, at: usize) -> Result<()> {
        names.retain(|name| !name.is_empty());
        if self.labels.left && names.len() == self.size + 1 {
            self.has_number_in_corner = number(&names.remove(0)).is_some();
        }
        let columns: HashMap<&str, usize> = names.iter().map(|name| &**name).zip(0..).collect();
        let is_blank = |name: &Cow<str>| {
            is_any(name, &["-", "–", "—", "∞", "inf"])
                || name.parse().is_ok_and(|value: f64| value.is_finite() && value.fract() != 0.0)
        };
        if names.len() != self.size || columns.len() != self.size || names.iter().any(is_blank) {
            return Err(Problem::at(at, format!("expected {} different names above this matrix", self.size)));
        } else if !self.labels.left {
            self.ids = names;
            return Ok(());
        }
        let column = |(id, &at): (&Cow<str>, &usize)| {
            columns.get(&**id).copied().ok_or_else(|| Problem::expected(at, "the name of a column", Some(id)))
        };
        let order = self.ids.iter().zip(&self.places).map(column).collect::<Result<Vec<_>>>()?;
        for row in self.values.chunks_mut(self.size) {
            let ordered: Vec<f64> = order.iter().map(|&column| row[column]).collect();
            row.copy_from_slice(&ordered);
        }
        Ok(())
    }

    /// Whether the first three rows and columns of wider rows mirror each other, as no links would.
    pub(super) fn begins_as_matrix(rows: &[&str], separator: Separator, labels: Labels) -> bool {
        let has_short_top = labels.top && rows.first().is_some_and(|top| separator.cells(top).len() < 3);
        let top = rows.first().filter(|_| labels.has_both()).map(|top| separator.cells(top));
        let Some(rows) = rows.get(usize::from(labels.top)..).and_then(|rows| rows.get(..3)) else {
            return false;
        };
        let skipped = margin(rows, separator, labels) + usize::from(labels.left);
        let is_labelled = |top: &Vec<Cow<str>>| {
            let label = separator.cells(rows[0]).into_iter().nth(skipped - 1);
            label.is_some_and(|label| top.contains(&label) && (top[0].is_empty() || number(&label).is_none()))
        };
        if top.as_ref().is_some_and(|top| !is_labelled(top)) || has_short_top {
            return false;
        }
        let values = |row: &&str| {
            let cells = separator.cells(row);
            cells.get(skipped..).filter(|cells| cells.len() > 2 + usize::from(top.is_none()))?[..3]
                .iter()
                .map(|cell| separator.value(cell).or_else(|| with_decimal_comma(cell)))
                .collect()
        };
        let Some(values) = rows.iter().map(values).collect::<Option<Vec<Vec<f64>>>>() else { return false };
        let values = values.concat();
        let is_varied = values.iter().any(|&value| value.is_finite() && !is_same(value, values[0]));
        let corner = Grid { size: 3, labels, values, ..Grid::default() };
        is_varied && corner.is_symmetric() && corner.has_no_loops()
    }

    pub(super) fn value(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.size + column]
    }

    /// The row and column of every cell.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size).flat_map(|row| (0..self.size).map(move |column| (row, column)))
    }

    /// The row and column of every cell above the diagonal.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size).flat_map(|row| (row + 1..self.size).map(move |column| (row, column)))
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.pairs().all(|(a, b)| is_same(self.value(a, b), self.value(b, a)))
    }

    /// The value that fills the diagonal, if one does.
    pub(super) fn diagonal(&self) -> Option<f64> {
        (0..self.size).all(|node| is_same(self.value(node, node), self.values[0])).then_some(self.values[0])
    }

    pub(super) fn has_empty_diagonal(&self) -> bool {
        self.diagonal().is_some_and(f64::is_nan)
    }

    /// Whether the diagonal says that no node has a link to itself.
    pub(super) fn has_no_loops(&self) -> bool {
        let is_largest = |value: f64| {
            value >= (if self.size > 3 { 9.0 } else { 99.0 })
                && !self.values.iter().any(|&other| other > value)
        };
        self.diagonal().is_some_and(|value| is_no_link(value) || is_largest(value))
    }

    /// The half that was left blank, if only the other is filled in, as a row compares with a column there.
    pub(super) fn blank_triangle(&self) -> Option<Ordering> {
        let is_blank = |half: &Ordering| {
            let value = |(a, b)| if half.is_lt() { self.value(a, b) } else { self.value(b, a) };
            let first = self.pairs().next().map_or(1.0, value);
            is_no_link(first) && self.pairs().all(|pair| is_same(value(pair), first))
        };
        [Ordering::Greater, Ordering::Less].into_iter().find(is_blank).filter(|_| !self.is_symmetric())
    }
}

/// The empty columns on the left: a sheet's table need not begin in its first.
fn margin(rows: &[&str], separator: Separator, labels: Labels) -> usize {
    let empty = |row: &&str| separator.cells(row).iter().take_while(|cell| cell.is_empty()).count();
    match separator {
        Separator::Mark(_) if labels.left => rows.first().map_or(0, empty),
        Separator::Mark('|') => rows.first().map_or(0, empty).min(1),
        // Unless the empty cell is the first of the diagonal.
        Separator::Mark(mark)
            if rows.iter().all(|row| row.contains(|c: char| c != mark && !c.is_whitespace())) =>
        {
            let mut margins = rows.iter().map(empty);
            let first = margins.next().unwrap_or(0);
            if first > 0 && margins.all(|margin| margin == first) { first } else { 0 }
        }
        _ => 0,
    }
}

fn is_no_link(value: f64) -> bool {
    !value.is_finite() || value == 0.0 || value == -1.0
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan()
}
