//! Works out what separates an edge list's cells.

use std::collections::HashSet;

use super::names;
use super::pieces::PUNCTUATION;
use super::punctuation;
use super::rows::{COLUMNS, Row, Rows, SPACES, TITLE_ROWS};
use crate::topology::lines::SAMPLE_ROWS;
use crate::topology::problem::Result;

/// Of two that fit equally well the earlier wins: a name or a number may hold a later one.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', SPACES];

/// The rows from `start` on. `columns` is how many the user chose, if any.
pub(super) fn rows(text: &str, start: usize, columns: Option<usize>) -> Result<Rows<'_>> {
    if let Some(rows) = stated_for_excel(text).filter(|_| start == 0) {
        return Ok(rows);
    }
    let fits = SEPARATORS.map(|separator| Fit::of(&Rows::new(text, start, separator)));
    let most = fits.iter().map(|fit| fit.rows).max().unwrap_or(0);
    let candidates = SEPARATORS.into_iter().zip(fits).filter(|(_, fit)| fit.rows > 0 && 2 * fit.rows >= most);
    let (separator, fit) = candidates
        .rev()
        .max_by_key(|(_, fit)| (fit.has_header, fit.shared_ids, !fit.cuts_quotes))
        .unwrap_or((SPACES, Fit::default()));
    // Rows with too many columns count for no fit, but must be refused as what they are.
    let is_too_wide = |&mark: &char| {
        text[start..].lines().take(TITLE_ROWS).any(|line| line.split(mark).nth(COLUMNS).is_some())
    };
    if let Some(mark) =
        SEPARATORS.into_iter().find(is_too_wide).filter(|&mark| mark != SPACES && separator == SPACES)
    {
        return Ok(Rows::new(text, start, mark));
    }
    let rows = Rows::new(text, start, separator);
    let is_punctuated = match punctuation::is_needed(&rows, columns == Some(3)) {
        Err(_) if columns.is_some() => false,
        // The counts above a section will tell.
        Err(_) if start > 0 => true,
        is_needed => !fit.has_header && is_needed?,
    };
    Ok(if is_punctuated { Rows::new(text, start, PUNCTUATION) } else { rows })
}

/// A first line such as `sep=;`.
pub(super) fn stated_for_excel(text: &str) -> Option<Rows<'_>> {
    let line = text.lines().next()?;
    let (key, value) = line.trim_start_matches('"').split_once('=')?;
    let separator = value.chars().next().filter(|_| key.eq_ignore_ascii_case("sep"))?;
    Some(Rows::new(text, line.len() + 1, separator))
}

/// How much the first rows look like links when they are split one way.
#[derive(Default)]
struct Fit {
    /// Those with two cells or more.
    rows: usize,
    has_header: bool,
    /// Ids that occur in both of the first two columns. A wrong split seldom has any.
    shared_ids: usize,
    /// Whether it splits what another separator would leave in quotes, as a comma does `a "b, c"`.
    cuts_quotes: bool,
}

impl Fit {
    fn of(rows: &Rows) -> Fit {
        let sample: Vec<Row> = rows.ahead().take(SAMPLE_ROWS).collect();
        let by_spaces = rows.separator == SPACES;
        let is_missplit = |cell: &str| by_spaces && !cell.starts_with('(') && cell.contains([',', ';', '|']);
        let has_bare_mark = |row: &Row| {
            let line = rows.text[row.at..].lines().next().unwrap_or("");
            line.split('"').step_by(2).any(|unquoted| unquoted.contains([',', ';', '|']))
        };
        let opens_quote = |cell: &str| {
            cell.matches('"').count() % 2 == 1
                && cell.split('"').next().is_some_and(|start| start.ends_with(SEPARATORS))
        };
        let ends = |row| Some([Row::filled(row).next()?, Row::filled(row).nth(1)?]);
        let links: Vec<[&str; 2]> = sample.iter().filter_map(ends).collect();
        // Tabs on some lines and spaces on others are all just white space.
        let mut body = sample.iter().skip_while(|row| row.cells.len() < 2);
        let is_spaced = |row: &Row| row.cells.len() == 1 && row.cell(0).contains(' ');
        if rows.separator == '\t'
            && body.any(is_spaced)
            && !links.as_flattened().iter().any(|end| end.contains(' '))
        {
            return Fit::default();
        }
        let column = |side: usize| links.iter().map(|ends| ends[side]).collect::<HashSet<_>>();
        let shared_ids = column(0).intersection(&column(1)).count();
        Fit {
            rows: sample
                .iter()
                .filter(|row| row.filled().nth(1).is_some())
                .filter(|row| {
                    shared_ids > 0 || !(row.filled().take(2).any(is_missplit) && has_bare_mark(row))
                })
                .count(),
            has_header: !by_spaces
                && sample.iter().take(TITLE_ROWS + 1).any(|row| names::plain_ends(row).is_some()),
            shared_ids,
            cuts_quotes: sample.iter().any(|row| row.filled().any(opens_quote)),
        }
    }
}
