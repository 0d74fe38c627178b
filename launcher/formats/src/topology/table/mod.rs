//! Edge lists and CSV: one link on each row.
//!
//! This reader finds the separator, the header and the columns, and refuses rows that do not fit
//! them. Whether the file is a table of links at all is for `plain` to weigh.

mod arrows;
mod ends;
mod layout;
mod lookalikes;
mod names;
mod pieces;
mod punctuation;
pub(super) mod rows;
mod separator;
mod targets;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use layout::{Layout, Survey};
use rows::{Row, Rows, SPACES, is_spreadsheet_error};
use unicode_normalization::UnicodeNormalization;

use super::Reading;
use super::attributes::{Weight, doubtful_point, is_any, is_number};
use super::builder::Builder;
use super::lines::SAMPLE_ROWS;
use super::problem::{Problem, Result, line_of, quoted};

/// The ids that are searched for two spellings of one name.
const SAMPLE_IDS: usize = 100_000;

#[derive(Default)]
pub(super) struct Summary {
    /// Those that hold links.
    pub(super) rows: usize,
    pub(super) has_header: bool,
    /// Whether a header, even one in a comment, says `source` and `target` or the like.
    pub(super) names_its_ends: bool,
}

/// Reads all of the text, or the section of it that begins at this offset.
pub(super) fn read(
    text: &str,
    section: Option<usize>,
    reading: &Reading,
    builder: &mut Builder,
) -> Result<Summary> {
    let mut rows = separator::rows(text, section.unwrap_or(0), reading.columns.as_ref().map(Vec::len))?;
    let sample: Vec<Row> = rows.ahead().take(SAMPLE_ROWS).collect();
    let mut row = Row::default();
    if sample.is_empty() {
        return rows.read(&mut row).map(|_| Summary::default());
    }
    let is_guessing = reading.columns.is_none();
    let is_section = section.is_some();
    let layout =
        Survey { rows: &rows, sample: &sample, reading, is_section, notes: &mut builder.notes }.layout()?;
    let body = &sample[layout.first..];
    let checks_shape = is_guessing && layout.header.is_none();
    let names_its_ends = layout.header.as_ref().and_then(names::plain_ends).is_some();
    if is_guessing && !names_its_ends {
        lookalikes::check(body, layout.header.as_ref(), layout.ends)?;
    }
    let is_plural =
        layout.header.as_ref().is_some_and(|header| names::plain(header.cell(layout.ends[1])) == "targets");
    let target_separator = match layout.header.is_some() && is_guessing || is_plural {
        true => targets::separator(body, layout.ends, is_plural)?,
        // In `1 2,5` the comma may come before a weight.
        false if is_guessing && rows.separator == ',' => targets::separator(body, layout.ends, false)?,
        false => None,
    };
    builder
        .notes
        .extend(target_separator.map(|mark| format!("took cells with `{mark}` in them for several targets")));
    for _ in 0..layout.first {
        rows.read(&mut row)?;
    }
    rows.doubtful_comment = None;

    let first_ids: HashSet<&str> =
        body.iter().flat_map(|row| layout.ends.map(|column| row.cell(column))).collect();
    let has_whole_ids = first_ids.iter().all(|id| is_integer(&whole(id)));
    // Spreadsheets separate by semicolons where the comma is the decimal mark.
    let column = layout.weight.map(|(column, _)| column).filter(|_| rows.separator == ';');
    let weights = || body.iter().filter_map(|row| Some(row.cell(column?)));
    let has_decimal_commas = weights().any(|weight| weight.rfind(',') > weight.rfind('.'));
    builder.notes.extend(doubtful_point(weights()));
    let mut table = Table {
        rows,
        layout: &layout,
        body,
        first_ids,
        has_whole_ids,
        has_decimal_commas,
        checks_shape,
        is_guessing,
        target_separator,
        builder,
    };
    let mut count = 0;
    while table.rows.read(&mut row)? {
        // Files that were joined repeat their header.
        if layout.header.as_ref().is_none_or(|header| header.cells != row.cells) {
            table.check_width(&row)?;
            table.link(&row, count)?;
            count += 1;
        }
    }
    table.check_stated_size(count)?;
    table.check_ids()?;
    let has_header =
        layout.header.as_ref().is_some_and(|header| sample.iter().any(|row| row.at == header.at));
    Ok(Summary { rows: count, has_header, names_its_ends })
}

/// Whether the first line is Excel's `sep=;`.
pub(super) fn states_separator(text: &str) -> bool {
    separator::stated_for_excel(text).is_some()
}

/// Whether the first row says `source` and `target` or the like.
pub(super) fn names_its_ends(text: &str) -> bool {
    let first = separator::rows(text, 0, Some(2)).ok().and_then(|rows| rows.ahead().next());
    first.is_some_and(|row| names::plain_ends(&row).is_some())
}

struct Table<'t, 'a> {
    rows: Rows<'a>,
    layout: &'t Layout<'a>,
    /// The first links.
    body: &'t [Row<'a>],
    first_ids: HashSet<&'t str>,
    /// Whether those are all whole numbers, however written.
    has_whole_ids: bool,
    has_decimal_commas: bool,
    /// Whether neither a header nor the user has said what the columns are.
    checks_shape: bool,
    is_guessing: bool,
    /// What stands between several targets in one cell.
    target_separator: Option<char>,
    builder: &'t mut Builder,
}

impl Table<'_, '_> {
    fn link(&mut self, row: &Row, index: usize) -> Result<()> {
        let [a, b] = self.layout.ends.map(|column| row.cell(column));
        let is_last = || self.rows.ahead().next().is_none();
        if index > 0
            && is_any(row.cell(0), &["total", "sum"])
            && self.builder.get(row.cell(0)).is_none()
            && is_last()
        {
            return Err(Problem::at(row.at, "expected a link, found a row of totals; remove it"));
        }
        if index == 0 && self.layout.header.is_some() && self.body.len() > 2 && !is_number(a) && !is_number(b)
        {
            let is_numbered = |row: &Row| self.layout.ends.iter().all(|&column| is_number(row.cell(column)));
            if self.body[1..].iter().all(is_numbered) {
                return Err(Problem::at(row.at, "expected a link, found a second row of header; remove it"));
            }
        }
        if index > 1 && a == b && matches!(a, "0" | "-1") && self.builder.get(a).is_none() && is_last() {
            return Err(Problem::at(
                row.at,
                "expected a link, found a mark for the end of the file; remove it",
            ));
        }
        let source = self.end(a, row)?;
        let mut weight = Weight::default();
        if let Some((column, name)) = self.layout.weight {
            let cell = row.cell(column);
            let cell: Cow<str> = match cell.rsplit_once([',', '.']) {
                Some((whole, fraction)) if self.has_decimal_commas && cell.contains(',') => {
                    format!("{}.{fraction}", whole.replace(['.', ','], " ")).into()
                }
                Some((_, fraction)) if self.has_decimal_commas && fraction.len() == 3 => {
                    return Err(Problem::expected(
                        row.at,
                        "a decimal comma, as on other rows, or no mark at all",
                        Some(cell),
                    ));
                }
                _ => cell.into(),
            };
            weight.offer(name, &cell, row.at)?;
        }
        // A CSV writer quotes the dictionary, which makes it a cell.
        let quoted_data = row.cells.get(2).map(|cell| &**cell).filter(|cell| cell.starts_with("{'"));
        if let Some(data) = row.data.or(quoted_data) {
            let inner = data[1..].strip_suffix('}');
            let inner = inner
                .ok_or_else(|| Problem::at(row.at, "expected `}` at the end; is the file truncated?"))?;
            for (key, value) in inner.split(',').filter_map(|entry| entry.split_once(':')) {
                // NumPy's numbers print as `np.float64(2.5)`.
                let value = value.rsplit('(').next().unwrap_or(value).trim_matches([' ', ')', '\'', '"']);
                weight.offer(key.trim_matches([' ', '\'', '"']), value, row.at)?;
            }
        }
        (self.builder.direction, self.builder.may_be_directed) = (row.direction, true);
        let separator = self.target_separator;
        let mut link = |id: &str| {
            let target = self.end(id, row)?;
            self.builder.link([source, target], weight, row.at)
        };
        match separator {
            Some(separator) => targets::several(b, separator).try_for_each(link),
            None => link(b),
        }
    }

    fn end(&mut self, id: &str, row: &Row) -> Result<u32> {
        if id.is_empty() {
            let [a, b] = self.layout.ends.map(|column| column + 1);
            let problem =
                Problem::at(row.at, format!("expected the two ends of a link in columns {a} and {b}"));
            return Err(match () {
                () if self.rows.at > self.rows.text.len() => problem.with_hint("is the file truncated?"),
                () if self.checks_shape => {
                    problem.with_hint("to have a node without links, list all nodes first")
                }
                () => problem,
            });
        } else if is_spreadsheet_error(id) {
            return Err(Problem::expected(row.at, "an id in place of a spreadsheet's error", Some(id)));
        } else if matches!(id, ".." | "...") {
            return Err(Problem::at(
                row.at,
                "rows were left out here when the table was printed; save it as CSV",
            ));
        } else if self.rows.separator == SPACES && id.ends_with([',', ';']) {
            return Err(Problem::expected(
                row.at,
                "white space between the ends, as on other rows",
                Some(id),
            ));
        }
        self.builder.mention(&if self.has_whole_ids { whole(id) } else { id.into() }, row.at)
    }

    /// A row that is wider or narrower than the rest may not have its ends where they do.
    fn check_width(&self, row: &Row) -> Result<()> {
        let Some(model) = self.layout.header.as_ref().or(self.body.first()) else { return Ok(()) };
        let width = row.cells.len();
        let expected = model.cells.len();
        let is_unfinished = self.rows.at > self.rows.text.len();
        let lacks_data = row.data.is_none() && self.body.iter().take(2).all(|row| row.data.is_some());
        if is_unfinished && (lacks_data || width < expected && self.all_above_are(expected, row)) {
            return Err(Problem::expected(row.at, "as many columns as on the rows above", None));
        }
        // With --columns, every row may be wider than the header.
        let is_usual = !self.is_guessing && self.body.first().is_some_and(|first| first.cells.len() == width);
        if self.layout.header.is_some()
            && !is_usual
            && row.cells.iter().skip(expected).any(|cell| !cell.is_empty())
        {
            let problem =
                Problem::at(row.at, format!("found {width} columns; expected {expected}, as in the header"));
            let shifted = ends::columns_option(self.body, self.layout.ends.map(|column| column + 1));
            return Err(match ends::counts_rows(self.body, 0) && self.all_above_are(expected + 1, row) {
                true => {
                    problem.with_hint(&format!("if the first column only numbers the rows, pass {shifted}"))
                }
                false => problem.with_hint("name every column, and quote a cell that holds the separator"),
            });
        }
        if !self.checks_shape {
            return Ok(());
        }
        let filled = row.filled().count();
        let usual = model.filled().count();
        if row.data.is_some() && filled > 2 {
            return Err(Problem::at(row.at, "expected two ids before `{`; quote an id that has spaces"));
        }
        let (wider, common) = if filled > usual { (row, usual) } else { (model, filled) };
        let could_be_id = |cell: &str| match self.has_whole_ids {
            true => is_integer(cell),
            false if width == expected => self.first_ids.contains(cell),
            false => !is_number(cell) || is_number(row.cell(self.layout.ends[1])),
        };
        let is_shifted = || {
            !self.has_whole_ids && wider.filled().skip(2).any(|cell| !is_number(cell)) && width != expected
        };
        if filled != usual && common > 1 && (wider.filled().skip(common).any(could_be_id) || is_shifted()) {
            let line = line_of(self.rows.text, model.at);
            let what = format!(
                "an adjacency list, or ids with unquoted spaces: {filled} columns here, {usual} on line {line}"
            );
            return Err(lookalikes::refusal(row.at, &what));
        }
        Ok(())
    }

    fn all_above_are(&self, width: usize, row: &Row) -> bool {
        self.body.iter().all(|above| above.at == row.at || above.cells.len() == width)
    }

    /// SNAP's files begin by saying how large the graph is.
    fn check_stated_size(&self, count: usize) -> Result<()> {
        let Some(first) = self.body.first() else { return Ok(()) };
        let above = &self.rows.text[..first.at];
        let by_snap = above.find("# Nodes:").and_then(|at| {
            let (_, links) = above[at..].lines().next()?.split_once("Edges:")?;
            Some((at, links.trim().parse::<usize>().ok()?))
        });
        if let Some((at, stated)) = by_snap.filter(|&(_, stated)| stated > count) {
            let message =
                format!("expected {stated} links as this line says, found {count}; is the file truncated?");
            return Err(Problem::at(at, message).with_hint("if it was cut on purpose, remove this line"));
        }
        Ok(())
    }

    /// No list of nodes catches a typo here, so point out what looks like one.
    fn check_ids(self) -> Result<()> {
        let ids = self.builder.ids();
        if let Some(at) = self.rows.doubtful_comment
            && let Some(id) = ids.iter().find(|id| id.as_str().starts_with('#'))
        {
            let message = format!("this may be a comment or a link, as {} is an id", quoted(id.as_str()));
            return Err(Problem::at(at, message)
                .with_hint("quote ids that begin with #, or put a space after a comment's #"));
        }
        let words: Vec<&str> =
            ids.iter().map(|id| id.as_str()).filter(|id| !is_integer(id)).take(SAMPLE_IDS).collect();
        let mut spellings = HashMap::new();
        let alike = words.iter().find_map(|&id| Some([spellings.insert(folded(id), id)?, id].map(quoted)));
        let note = match (alike, &words[..]) {
            (Some([a, b]), _) => format!("{a} and {b} are two nodes, though they are spelled almost alike"),
            (None, [word]) if ids.len() > 4 => {
                format!("{} is the only id that is not a number", quoted(word))
            }
            _ => return Ok(()),
        };
        self.builder.notes.push(note);
        Ok(())
    }
}

/// An id without its letter case, spacing, final full stop and choice among Unicode's forms.
fn folded(id: &str) -> String {
    id.trim_end_matches('.').nfkc().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

fn is_integer(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// pandas writes the id 7 as `7.0` and NumPy as `7.000e+00`, sometimes in one column only.
fn whole(id: &str) -> Cow<'_, str> {
    let value = id.contains(['.', '+']).then(|| id.parse::<f64>().ok()).flatten();
    match value.filter(|value| value.fract() == 0.0 && (0.0..1e15).contains(value)) {
        Some(value) => value.to_string().into(),
        None => id.into(),
    }
}
