//! Splits an edge list into rows and cells.
//!
//! A CSV parser would not do: runs of spaces separate too, NetworkX leaves commas and spaces
//! unquoted in `(0, 1)` and `{'weight': 2}`, and a quote left open must be an error.

use std::borrow::Cow;

use spanlab_proto::Direction;

use super::arrows::{self, direction, is_arrow};
use super::pieces::{PUNCTUATION, pieces};
use crate::topology::lines::{is_comment, is_rule, offset};
use crate::topology::problem::{Problem, Result};

/// The most columns.
pub(in crate::topology) const COLUMNS: usize = 1_000;

/// The most rows of title above a header.
pub(super) const TITLE_ROWS: usize = 20;

/// The longest line.
const LINE_BYTES: usize = 1 << 20;

/// As a separator, any run of white space.
pub(super) const SPACES: char = ' ';

#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    pub(super) at: usize,
    /// Trimmed and unquoted.
    pub(super) cells: Vec<Cow<'a, str>>,
    /// NetworkX's trailing `{...}`.
    pub(super) data: Option<&'a str>,
    /// What an arrow or a dash between the ends says.
    pub(super) direction: Option<Direction>,
}

impl Row<'_> {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }
}

#[derive(Clone)]
pub(super) struct Rows<'a> {
    pub(super) text: &'a str,
    pub(super) separator: char,
    pub(super) at: usize,
    /// The first comment so far that could be a row whose first id begins with `#`.
    pub(super) doubtful_comment: Option<usize>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, at: usize, separator: char) -> Rows<'a> {
        Rows { text, separator, at, doubtful_comment: None }
    }

    /// The same table, from another row on.
    pub(super) fn starting_at(&self, at: usize) -> Rows<'a> {
        Rows::new(self.text, at, self.separator)
    }

    /// The rows up to the first that is malformed, for a look ahead.
    pub(super) fn ahead(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let mut rows = self.clone();
        std::iter::from_fn(move || {
            let mut row = Row::default();
            rows.read(&mut row).ok()?.then_some(row)
        })
    }

    /// Fills `row` with the next that is neither empty nor a comment. False at the end.
    pub(super) fn read(&mut self, row: &mut Row<'a>) -> Result<bool> {
        while self.at < self.text.len() {
            let line = self.rest_of_line();
            if line.len() > LINE_BYTES {
                return Err(Problem::over_limit(self.at, LINE_BYTES, "bytes in a line"));
            }
            let start = line.trim_start();
            // Excel's `#N/A` and `#REF!` are cells, and are refused as such.
            if is_comment(start) && !is_spreadsheet_error(start) {
                let is_doubtful =
                    start.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
                self.doubtful_comment = self.doubtful_comment.or(is_doubtful.then_some(self.at));
                self.at += line.len() + 1;
            } else if is_rule(start) {
                self.at += line.len() + 1;
            } else {
                self.split(line, row)?;
                if row.filled().next().is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..rest.find('\n').unwrap_or(rest.len())]
    }

    fn split(&mut self, mut line: &'a str, row: &mut Row<'a>) -> Result<()> {
        (row.at, row.data, row.direction) = (self.at, None, None);
        row.cells.clear();
        if self.separator == PUNCTUATION {
            let pieces = pieces(line);
            // A hyphen in an id, or the sign of a weight, is no dash between the ends.
            if let [a, b, ..] = pieces[..] {
                row.direction = direction(&line[offset(line, a) + a.len()..offset(line, b)]);
            }
            row.cells.extend(pieces.into_iter().map(Cow::from));
            self.at += line.len() + 1;
            return Ok(());
        }
        let separator = self.separator;
        let by_spaces = self.separator == SPACES;
        let separates = |c: char| if by_spaces { c.is_whitespace() } else { c == separator };
        let pads = |c: char| c.is_whitespace() && (by_spaces || c != separator);
        // `line` is what remains of the current line, which ends at `end`.
        let mut end = self.at + line.len();
        loop {
            line = line.trim_start_matches(pads);
            let at = end - line.len();
            if row.cells.len() == COLUMNS {
                return Err(Problem::over_limit(at, COLUMNS, "columns"));
            } else if by_spaces && (line.is_empty() || row.cells.len() >= 2 && is_comment(line)) {
                break;
            } else if row.cells.len() >= 2 && is_dictionary(line) {
                row.data = Some(line.trim_end_matches(|c: char| c.is_whitespace() || c == separator));
                break;
            } else if line.starts_with('"') {
                row.cells.push(self.unquote(at)?);
                if self.at > end {
                    end = self.at + self.rest_of_line().len();
                }
                line = &self.text[self.at..end];
                if line.trim_start_matches(pads).starts_with(|c| c != separator)
                    && !line.starts_with(separates)
                {
                    return Err(Problem::expected(
                        self.at,
                        "a separator after the closing quote",
                        Some(line),
                    ));
                }
                line = if by_spaces { line } else { line.trim_start_matches(pads) };
            } else {
                let group = if line.starts_with('(') { tuple_length(line) } else { 0 };
                let length = line[group..].find(separates).map_or(line.len(), |length| group + length);
                let (mut cell, rest) = line.split_at(length);
                if by_spaces && rest.trim_start().is_empty() {
                    cell = cell.trim_end_matches([';', ',']);
                } else if rest.is_empty() && cell.contains('#') {
                    cell = cell.split(" # ").next().unwrap_or(cell);
                }
                if row.cells.len() == 1 && by_spaces && is_arrow(cell) {
                    row.direction = direction(cell);
                } else if by_spaces
                    && row.direction.is_none()
                    && let Some([id, arrow]) = arrows::touching(cell, row.cells.len(), rest)
                {
                    row.cells.extend((!id.is_empty()).then(|| id.into()));
                    row.direction = direction(arrow);
                    line = &line[id.len() + arrow.len()..];
                    continue;
                } else if separator == '|' {
                    row.cells.push(without_emphasis(cell.trim_end()).into());
                } else {
                    row.cells.push(cell.trim_end().into());
                }
                line = rest;
            }
            match line.chars().next() {
                Some(separator) => line = &line[separator.len_utf8()..],
                None => break,
            }
        }
        self.at = end + 1;
        Ok(())
    }

    /// The cell whose opening quote is at `open`. It may span lines.
    fn unquote(&mut self, open: usize) -> Result<Cow<'a, str>> {
        self.at = open + 1;
        loop {
            let unclosed = || Problem::expected(open, "a `\"` to close this cell", None);
            self.at += 1 + self.text[self.at..].find('"').ok_or_else(unclosed)?;
            if !self.text[self.at..].starts_with('"') {
                let cell = self.text[open + 1..self.at - 1].trim();
                return Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() });
            }
            self.at += 1;
        }
    }
}

/// The length of the `(...)` that `line` begins with, or 0.
fn tuple_length(line: &str) -> usize {
    line[1..].find(['(', ')']).filter(|&at| line[1 + at..].starts_with(')')).map_or(0, |at| at + 2)
}

/// Markdown's `**bold**` and `` `code` ``.
fn without_emphasis(cell: &str) -> &str {
    ["**", "`"].iter().find_map(|mark| cell.strip_prefix(mark)?.strip_suffix(mark)).unwrap_or(cell)
}

fn is_dictionary(line: &str) -> bool {
    line.strip_prefix('{').is_some_and(|rest| rest.is_empty() || rest.starts_with(['}', '\'', '"']))
}

pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];
    text.starts_with('#') && ERRORS.iter().any(|error| text.starts_with(error))
}
