//! Works out where an edge list's links begin, and which columns hold them.

use super::rows::{Row, Rows, SPACES, TITLE_ROWS};
use super::{ends, lookalikes, names};
use crate::topology::Reading;
use crate::topology::attributes::is_number;
use crate::topology::lines::{is_rule, whole_number};
use crate::topology::problem::{Problem, Result, line_of, quoted};
use crate::words::count;

const CHOOSE_COLUMNS: &str = "name the two ends with --columns, by name or by number from 1";

pub(super) struct Layout<'a> {
    pub(super) header: Option<Row<'a>>,
    /// The index of the first link in the sample.
    pub(super) first: usize,
    pub(super) ends: [usize; 2],
    /// The column, and the attribute that it counts as.
    pub(super) weight: Option<(usize, &'static str)>,
}

/// Looks at the first rows of a table, of which there is at least one.
pub(super) struct Survey<'s, 'a> {
    pub(super) rows: &'s Rows<'a>,
    pub(super) sample: &'s [Row<'a>],
    pub(super) reading: &'s Reading,
    /// Whether counts or a list of nodes stand above the table, and will check what is taken for links.
    pub(super) is_section: bool,
    pub(super) notes: &'s mut Vec<String>,
}

impl<'a> Survey<'_, 'a> {
    pub(super) fn layout(&mut self) -> Result<Layout<'a>> {
        let sample = self.sample;
        let titles = sample.iter().take(TITLE_ROWS).take_while(|row| row.filled().count() == 1).count();
        let titles = if titles == sample.len() || self.is_section { 0 } else { titles };
        let header = match self.reading.header.filter(|_| !self.is_section) {
            Some(false) => None,
            Some(true) => self.named_header().or(Some(titles)),
            None => {
                match self.named_header().or_else(|| self.is_underlined(&sample[titles]).then_some(titles)) {
                    None => self.unnamed_header(titles)?,
                    named => named,
                }
            }
        };
        let skipped = header.unwrap_or(titles);
        if skipped > 0 && self.is_section {
            return Err(Problem::expected(sample[0].at, "a link", Some(self.line(&sample[0]))));
        } else if skipped > 0 {
            let rows = count(skipped, "row");
            let first = quoted(self.line(&sample[0]));
            self.notes.push(format!("skipped {rows} of title, beginning {first}"));
        }
        let first = header.map_or(titles, |row| row + 1);
        let header = header.map(|row| sample[row].clone()).or_else(|| self.commented_header(&sample[first]));
        let body = &sample[first..];
        let header = header.map(|header| self.aligned(header, body));
        let (ends, weight) = match (&self.reading.columns, &header) {
            (Some(columns), _) => chosen_columns(columns, header.as_ref())?,
            (None, Some(header)) => self.named_columns(header, body)?,
            (None, None) => self.unnamed_columns(body)?,
        };
        Ok(Layout { header, first, ends, weight })
    }

    fn line(&self, row: &Row) -> &'a str {
        self.rows.text[row.at..].lines().next().unwrap_or("").trim()
    }

    /// As the header of a Markdown table is.
    fn is_underlined(&self, row: &Row) -> bool {
        self.rows.text[row.at..].lines().nth(1).is_some_and(|line| is_rule(line) && !line.contains('`'))
    }

    /// R and pandas print row numbers, and nothing above them.
    fn aligned(&self, mut header: Row<'a>, body: &[Row]) -> Row<'a> {
        let is_wider =
            |row: &Row| row.cells.len() == header.cells.len() + 1 && whole_number(row.cell(0)).is_some();
        let starts_with = |row: &Row, mark: char| self.rows.text[row.at..].starts_with(mark);
        let are_numbered = body.first().is_some_and(|first| {
            starts_with(&header, ' ')
                && self.rows.separator == SPACES
                && !self.rows.text[..header.at].ends_with('#')
                || starts_with(first, '"') && ends::counts_rows(body, 0)
                || ends::counts_rows(body, 0) && ends::columns(body, [0, 1]).is_ok_and(|ends| ends == [1, 2])
        });
        if body.iter().all(is_wider) && are_numbered {
            header.cells.insert(0, "".into());
        }
        header
    }

    /// The row that names the columns of the ends.
    fn named_header(&self) -> Option<usize> {
        let chosen = self.reading.columns.iter().flatten().filter(|name| name.parse::<usize>().is_err());
        let ends_in = |row: &Row| match chosen.clone().next() {
            Some(name) => column_named(row, name).map(|column| [column; 2]),
            None => names::plain_ends(row),
        };
        let mut candidates = self.sample.iter().enumerate().take(TITLE_ROWS + 1).filter(|&(index, row)| {
            // Below a link such as `source a`, `source target` is one more link.
            let is_known = |column: usize| {
                let mut above =
                    self.sample[..index].iter().filter(|above| above.cells.len() == row.cells.len());
                above.any(|above| above.filled().take(2).any(|cell| cell == row.cell(column)))
            };
            ends_in(row).is_some_and(|ends| !ends.into_iter().any(is_known))
        });
        // A title such as `Links from A to B` is not as wide as the row below it.
        let width = |index: usize| self.sample.get(index).map(|row| row.cells.len());
        let fitting = candidates.clone().find(|&(index, _)| width(index) == width(index + 1));
        fitting.or_else(|| candidates.next()).map(|(index, _)| index)
    }

    /// A header in words of its own. As a link it would join two nodes that occur nowhere else, so
    /// a row is taken for one only if that holds and something else sets it apart.
    fn unnamed_header(&mut self, titles: usize) -> Result<Option<usize>> {
        let rows = &self.sample[titles..];
        let [first, second, ..] = rows else {
            if rows.iter().any(has_marked_words) {
                self.notes.push("took the only row as a link, though it reads like a header".to_owned());
            }
            return Ok(None);
        };
        // pandas and R leave the column of row numbers unnamed.
        if first.cell(0).is_empty() && rows[1..].iter().all(|row| !row.cell(0).is_empty()) {
            return Ok(Some(titles));
        }
        let is_apart = |index: usize| is_set_apart(&rows[index], &rows[index + 1..]);
        let is_worded = |row: &Row| !row.filled().take(2).all(is_number);
        let isolated = rows.iter().take(TITLE_ROWS.min(rows.len() - 1));
        let isolated = isolated.take_while(|row| is_worded(row) && self.is_isolated(row)).count();
        let line = quoted(self.line(first));
        if isolated > 0 && rows.len() > 2 && first.filled().map(names::plain).take(2).eq(["u", "v"]) {
            self.notes.push(format!("took {line} as a header; if it is a link, pass --header no"));
            return Ok(Some(titles));
        } else if let Some(index) = (0..isolated).rfind(|&index| is_apart(index)) {
            if !has_marked_words(&rows[index]) || is_worded(&rows[index + 1]) {
                let line = quoted(self.line(&rows[index]));
                self.notes.push(format!("took {line} as a header; if it is a link, pass --header no"));
            }
            return Ok(Some(titles + index));
        }
        let is_pandas = first.filled().take(2).eq(["0", "1"]) && is_worded(second) && self.is_isolated(first);
        let shape = |row: &Row| {
            let letters = |cell: &str| cell.replace(|c: char| c.is_ascii_digit(), "");
            row.filled()
                .take(2)
                .map(letters)
                .map(|stem| if stem.len() > 1 { stem } else { String::new() })
                .collect::<Vec<_>>()
        };
        let is_like_the_rest = first.filled().any(is_number)
            || has_marked_words(second)
            || rows[1..].iter().any(|row| shape(row) == shape(first));
        let is_letters =
            isolated > 0 && rows.len() > 3 && first.filled().all(|cell| cell.len() == 1 && !is_number(cell));
        if !self.is_section && (is_pandas || isolated > 0 && !is_like_the_rest || is_letters) {
            let doubt = format!("the names in {line} occur in no other row");
            if self.rows.separator != SPACES && (is_pandas || !is_like_the_rest) {
                let message = format!("{doubt}, so it may be a header or a link");
                return Err(Problem::at(first.at, message).with_choice("--header yes or --header no"));
            }
            self.notes.push(format!("{doubt}; took it as a link, so if it is a header pass --header yes"));
        }
        Ok(None)
    }

    /// Whether the first two cells of a row occur in no other row of the whole file.
    fn is_isolated(&self, row: &Row) -> bool {
        let names: Vec<&str> = row.filled().take(2).collect();
        let shares =
            |other: &Row| other.at != row.at && other.filled().take(2).any(|cell| names.contains(&cell));
        let Some(last) = self.sample.last().filter(|_| !self.sample.iter().any(shares)) else { return false };
        // Searching the text is much quicker than splitting it, and nearly always settles the matter.
        let rest = &self.rows.text[last.at..];
        !names.iter().any(|name| rest.contains(name))
            || !self.rows.starting_at(last.at).ahead().any(|other| shares(&other))
    }

    /// A header such as `# source target weight`, as NumPy and SNAP write it.
    fn commented_header(&self, first: &Row) -> Option<Row<'a>> {
        let above = self.rows.text[..first.at].trim_end();
        let comment = above.rsplit('\n').next()?.trim_start().strip_prefix(['#', '%'])?;
        let header = Rows::new(above, above.len() - comment.len(), self.rows.separator).ahead().next()?;
        let fits = header.cells.len() == first.cells.len() && self.reading.header != Some(false);
        (fits && names::plain_ends(&header).is_some()).then_some(header)
    }

    fn named_columns(&mut self, header: &Row, body: &[Row]) -> Result<Columns> {
        let named: Vec<usize> =
            (0..header.cells.len()).filter(|&column| !header.cell(column).is_empty()).collect();
        if names::plain_ends(header).is_none() && header.filled().any(names::is_list_of_neighbors) {
            return Err(lookalikes::refusal(header.at, "an adjacency list"));
        }
        let ends = match (names::plain_ends(header), &names::marked_ends(header)[..], &named[..]) {
            (Some(ends), ..) | (None, &[(ends, _)], _) => ends,
            (None, marked, &[a, b, ref more @ ..])
                if (marked.is_empty() || marked[0].0 == [a, b])
                    && !names::names_an_end(header)
                    && ![a, b].iter().any(|&column| names::is_no_end(header.cell(column))) =>
            {
                let ends = if marked.is_empty() { ends::columns(body, [a, b])? } else { [a, b] };
                if !more.is_empty() {
                    let [a, b] = ends.map(|column| quoted(header.cell(column)));
                    self.notes
                        .push(format!("took the columns {a} and {b} as the ends; --columns chooses others"));
                }
                ends
            }
            _ => {
                let problem =
                    Problem::expected(header.at, "columns named source and target", Some(self.line(header)));
                return Err(problem.with_hint(&format!("if this is a table of links, {CHOOSE_COLUMNS}")));
            }
        };
        let weight = names::weight(header, ends);
        if weight.is_none() && named.iter().any(|column| !ends.contains(column) && is_numeric(body, *column))
        {
            self.notes
                .push("no column is named weight, so links have none; --columns chooses one".to_owned());
        }
        Ok((ends, weight))
    }

    fn unnamed_columns(&mut self, body: &[Row]) -> Result<Columns> {
        let width = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        // A sheet's table need not begin in its first column.
        let mut used = (0..width).filter(|&column| body.iter().any(|row| !row.cell(column).is_empty()));
        let source = used.next().unwrap_or(0);
        // Tabs may only align the second column. Any other gap is an end that was left out.
        let is_aligned = |column: usize| {
            self.rows.separator == '\t' && is_numeric(body, column) == is_numeric(body, source)
        };
        let usual = [source, used.next().filter(|&column| is_aligned(column)).unwrap_or(source + 1)];
        let ends = ends::columns(body, usual)?;
        let third = used.find(|&column| ends == usual || column > ends[1]);
        let weight = third.filter(|&column| is_numeric(body, column));
        self.notes.extend(ends::doubt(body, usual).filter(|_| ends == usual && !self.is_section));
        if ends != usual || third.is_some() && (weight.is_none() || used.next().is_some()) {
            let a = ends[0] + 1;
            let b = ends[1] + 1;
            let line = line_of(self.rows.text, body[0].at);
            let weight = weight.map_or(String::new(), |column| format!(" and {} as the weight", column + 1));
            self.notes.push(format!(
                "no header above line {line}, so took columns {a} and {b} as the ends{weight}; --columns chooses others"
            ));
        }
        Ok((ends, weight.map(|column| (column, "weight"))))
    }
}

type Columns = ([usize; 2], Option<(usize, &'static str)>);

fn chosen_columns(chosen: &[String], header: Option<&Row>) -> Result<Columns> {
    let column = |name: &String| {
        let by_number = name.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        by_number.or_else(|| column_named(header?, name)).ok_or_else(|| {
            let message = format!("no column is named {}; {CHOOSE_COLUMNS}", quoted(name));
            Problem::at(header.map_or(0, |header| header.at), message)
        })
    };
    match chosen.iter().map(column).collect::<Result<Vec<_>>>()?[..] {
        [a, b] if a != b => Ok(([a, b], None)),
        [a, b, weight] if a != b => Ok(([a, b], Some((weight, "weight")))),
        _ => Err(Problem::whole("--columns takes two different columns, and a third for weights if wanted")),
    }
}

fn column_named(header: &Row, name: &str) -> Option<usize> {
    header.cells.iter().position(|cell| cell.to_lowercase() == name.trim().to_lowercase())
}

/// Whether most of what a column holds is numbers.
fn is_numeric(rows: &[Row], column: usize) -> bool {
    let cells = rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
    2 * cells.clone().filter(|cell| is_number(cell)).count() >= cells.count().max(1)
}

/// Words above a column of numbers, or names such as `node1, node2` that no id below resembles.
fn is_set_apart(row: &Row, below: &[Row]) -> bool {
    let heads_numbers = (0..row.cells.len()).any(|column| {
        !row.cell(column).is_empty() && below.iter().all(|other| is_number(other.cell(column)))
    });
    let is_resembled = |stem: &str| {
        let mut ids = below.iter().flat_map(|other| other.filled().take(2)).map(names::plain);
        ids.any(|id| id.starts_with(stem) || id.ends_with(stem))
    };
    let is_marked = names::marked_ends(row).iter().any(|([source, _], stem)| match stem.len() {
        0 => names::plain(row.cell(*source)).len() > 1,
        1 => false,
        _ => !is_resembled(stem) && below.iter().take(TITLE_ROWS).all(|row| !has_marked_words(row)),
    });
    !row.filled().any(is_number)
        && (heads_numbers || is_marked || row.filled().any(names::is_list_of_neighbors))
}

fn has_marked_words(row: &Row) -> bool {
    names::marked_ends(row).iter().any(|(_, stem)| stem.len() > 1)
}
