//! The attributes that we keep, under the names that tools give them in any format.

use unicode_normalization::UnicodeNormalization;

use super::limits::LABEL_CHARS;
use super::problem::{Problem, Result, quoted, shortened};
use crate::words::drives_terminal;

/// The longest number with thousands marks or a decimal comma.
const NUMBER_BYTES: usize = 64;

/// Best first. Any but the first counts only if every link has a number under it.
pub(super) const WEIGHT_NAMES: [&str; 7] = ["weight", "cost", "distance", "dist", "length", "value", "label"];

/// Whether `key` is one of `names` in any letter case.
pub(super) fn is_any(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| key.eq_ignore_ascii_case(name))
}

/// A number as any country writes it. `1,234` could be either of two, and so is none.
pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    text.parse().ok().or_else(|| {
        if text.len() > NUMBER_BYTES || !text.contains(|c: char| matches!(c, '0'..='9' | '０'..='９')) {
            return None;
        }
        let text = if text.is_ascii() { text.to_owned() } else { text.replace('−', "-").nfkc().collect() };
        let (whole, fraction) = text.rsplit_once(['.', ',']).unwrap_or((&text, ""));
        let groups: Vec<&str> = whole.split(|c: char| c.is_whitespace() || ".,'".contains(c)).collect();
        let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
        let mark = text[whole.len()..].chars().next();
        let may_be_thousands = mark == Some(',') && fraction.len() == 3 && groups.len() == 1 && whole != "0";
        let is_clear = is_grouped && !may_be_thousands && mark.is_none_or(|mark| !whole.contains(mark));
        format!("{}.{fraction}", groups.concat()).parse().ok().filter(|_| is_clear)
    })
}

/// Whether a cell has digits, and is a number with either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && number(cell).or_else(|| with_decimal_comma(cell)).is_some()
}

/// What [`number`] would give if a comma were the decimal mark.
pub(super) fn with_decimal_comma(text: &str) -> Option<f64> {
    number(&text.replace(',', "."))
}

/// Says what was expected in place of this text, and why a number with a comma would not do.
pub(super) fn not_a_number(at: usize, expected: &str, text: &str) -> Problem {
    let problem = Problem::expected(at, expected, Some(text));
    match number(text).is_none() && with_decimal_comma(text).is_some() {
        true => problem.with_hint("its comma could be a decimal or a thousands mark"),
        false => problem,
    }
}

/// A note for cells that are separated by semicolons, if every point in them could group thousands,
/// as it does in the countries whose spreadsheets use semicolons.
pub(super) fn doubtful_point(cells: impl Iterator<Item = impl AsRef<str>>) -> Option<String> {
    let mut first = None;
    for cell in cells {
        let cell = cell.as_ref();
        if let Some((whole, fraction)) = cell.split_once('.').filter(|_| cell.parse::<f64>().is_ok()) {
            let is_group = |digits: &str| digits.len() == 3 && digits.parse::<u16>().is_ok();
            if !is_group(fraction) || !matches!(whole.trim_start_matches('-').parse(), Ok(1..=999)) {
                return None;
            }
            first.get_or_insert_with(|| quoted(cell));
        }
    }
    first
        .map(|cell| format!("took the point in {cell} for a decimal mark; if it groups thousands, remove it"))
}

/// A weight that the format requires at this place.
pub(super) fn finite(text: &str, at: usize) -> Result<f64> {
    let found = Some(text).filter(|text| !text.is_empty());
    number(text)
        .filter(|weight| weight.is_finite())
        .ok_or_else(|| Problem::expected(at, "a finite weight", found))
}

/// A link's weight, and which of [`WEIGHT_NAMES`] it stood under.
#[derive(Clone, Copy, Default)]
pub(super) struct Weight(pub(super) Option<(usize, f64)>);

impl Weight {
    pub(super) fn of(weight: Option<f64>) -> Weight {
        Weight(weight.map(|weight| (0, weight)))
    }

    /// Takes note of one attribute of the link.
    pub(super) fn offer(&mut self, key: &str, value: &str, at: usize) -> Result<()> {
        let rank = WEIGHT_NAMES.iter().position(|name| key.eq_ignore_ascii_case(name));
        let Some(rank) = rank.filter(|_| !value.trim().is_empty()) else { return Ok(()) };
        match number(value).filter(|weight| weight.is_finite()) {
            Some(weight) if self.0.is_none_or(|(best, _)| rank <= best) => self.0 = Some((rank, weight)),
            None if rank == 0 => {
                return Err(not_a_number(at, "a finite number such as 1234.5 as the weight", value));
            }
            _ => {}
        }
        Ok(())
    }
}

/// How a node is shown.
#[derive(Clone, Default)]
pub(super) struct Looks {
    label: Option<String>,
    name: Option<String>,
    geographic: [Option<f64>; 2],
    plane: [Option<f64>; 2],
}

/// The way that `y` grows in a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum YAxis {
    Up,
    Down,
}

impl Looks {
    /// Takes note of one attribute of the node.
    pub(super) fn offer(&mut self, key: &str, value: &str, y_axis: YAxis, at: usize) -> Result<()> {
        let is = |names: &[&str]| is_any(key, names);
        if is(&["label"]) {
            self.label = tidy_label(value).or(self.label.take());
        } else if is(&["name"]) {
            self.name = tidy_label(value);
        } else if is(&["longitude", "lon", "lng", "long"]) {
            self.geographic[0] = coordinate(value, at)?;
        } else if is(&["latitude", "lat"]) {
            self.geographic[1] = coordinate(value, at)?;
        } else if is(&["x"]) {
            self.plane[0] = coordinate(value, at)?;
        } else if is(&["y"]) {
            self.plane[1] = coordinate(value, at)?.map(|y| if y_axis == YAxis::Up { y } else { 0.0 - y });
        } else if is(&["pos", "position"]) {
            // Graphviz's `1,2!`, Python's `(1, 2)` or `[1. 2.]`, or a JSON array.
            let separates = |c: char| c.is_whitespace() || ",!()[]".contains(c);
            let mut parts = value.split(separates).filter(|part| !part.is_empty());
            if let (Some(x), Some(y)) = (parts.next(), parts.next()) {
                self.plane = [coordinate(x, at)?, coordinate(y, at)?];
            }
        }
        Ok(())
    }

    pub(super) fn position(&self) -> Option<[f64; 2]> {
        [self.geographic, self.plane].into_iter().find_map(|[x, y]| Some([x?, y?]))
    }

    /// A label that only repeats the id gives way to a name.
    pub(super) fn into_label(self, id: &str) -> Option<String> {
        if self.label.as_deref() == Some(id) { self.name.or(self.label) } else { self.label.or(self.name) }
    }
}

/// igraph and pandas write NaN for a value that is missing.
fn coordinate(value: &str, at: usize) -> Result<Option<f64>> {
    match number(value) {
        Some(number) if number.is_infinite() => {
            Err(Problem::at(at, format!("expected a finite coordinate, found {}", quoted(value))))
        }
        number => Ok(number.filter(|number| !number.is_nan())),
    }
}

/// One line of bounded length that is safe to print.
fn tidy_label(text: &str) -> Option<String> {
    let text = shortened(text.trim(), LABEL_CHARS);
    let words = text.split(|c: char| c.is_whitespace() || drives_terminal(c)).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join(" ")).filter(|label| !label.is_empty())
}
