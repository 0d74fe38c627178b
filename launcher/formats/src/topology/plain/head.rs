//! The lines at the top of a file that state its numbers of nodes and links, and its root.

use std::ops::RangeInclusive;

use super::keywords;
use super::stated::Stated;
use crate::topology::attributes::number;
use crate::topology::lines::{Lines, whole_number, words};

/// The most lines of title.
const TITLE_LINES: usize = 4;

/// The most values in a first line of settings.
const SETTINGS: usize = 12;

/// Alone above a short table, such a number is a title.
const YEARS: RangeInclusive<usize> = 1900..=2100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Empty,
    /// One line of two or three values, which could be a link.
    Row,
    /// Lines that cannot be links.
    Sure,
    /// The number of nodes, then a program's own settings. Only a table of hosts can confirm it.
    Settings,
}

pub(super) struct Head<'a> {
    pub(super) kind: Kind,
    pub(super) title: Option<&'a str>,
    pub(super) at: usize,
    /// Its first line.
    pub(super) line: &'a str,
    /// `5 2` may be nodes and links, or nodes and root. The likeliest comes first.
    pub(super) meanings: Vec<Stated<'a>>,
    pub(super) below: Lines<'a>,
}

impl<'a> Head<'a> {
    /// Every way to take none, one, two or three lines as the head, with or without a title above.
    pub(super) fn all(lines: &Lines<'a>) -> Vec<Head<'a>> {
        let mut heads = Head::below(None, lines.clone());
        let mut below = lines.clone();
        let is_title = |line: &&str| {
            words(line).next().is_some_and(|word| number(word).is_none())
                && !line.trim_end().trim_end_matches(':').contains(':')
                && !keywords::is_caption(line)
        };
        for _ in 0..TITLE_LINES {
            let is_open = heads.last().is_some_and(|head| head.kind == Kind::Empty);
            let Some(line) = below.next().filter(is_title).filter(|_| is_open) else { break };
            let title = &lines.text[lines.here()..lines.at(line) + line.len()];
            let mut titled = Head::below(Some(title), below.clone());
            // Below what may be a link, a lone number may be a damaged link.
            if words(line).count() == 2 {
                titled
                    .iter_mut()
                    .filter(|head| head.kind == Kind::Sure)
                    .for_each(|head| head.kind = Kind::Row);
            }
            heads.extend(titled);
        }
        heads
    }

    fn below(title: Option<&'a str>, mut lines: Lines<'a>) -> Vec<Head<'a>> {
        let first = keywords::below_captions(&lines);
        let at = first.here();
        let line = first.peek().unwrap_or("");
        let head = |kind, meanings, below| Head { kind, title, at, line, meanings, below };
        let mut heads = vec![head(Kind::Empty, vec![Stated::default()], lines.clone())];
        let mut named = Stated::default();
        let mut values = Vec::new();
        for index in 0..if lines.is_bracketed { 0 } else { 3 } {
            let caption = lines.peek().and_then(keywords::caption);
            lines = keywords::below_captions(&lines);
            let Some(line) = lines.next() else { break };
            let row: Vec<&str> = words(line).take(SETTINGS + 1).collect();
            if let Some(stated) = keywords::statement(line, caption) {
                let Some(both) = named.and(stated) else { break };
                named = both;
            } else if row.len() == 1 || index == 0 && row.len() <= SETTINGS && !line.contains([':', '(']) {
                values.extend(&row);
            } else {
                break;
            }
            let meanings: Vec<Stated> = meanings(&values).filter_map(|meaning| meaning.and(named)).collect();
            let Some(Stated { nodes, links, .. }) = meanings.first().copied() else { break };
            let is_letter = row.first().is_some_and(|word| word.len() == 1 && whole_number(word).is_none());
            let is_year = |year| YEARS.contains(&year) && lines.clone().nth(year / 4).is_none();
            let kind = match values.len() {
                // `root a` is as likely a link, and so is `n 4` without `m 5`.
                0 if nodes.or(links).is_none() && !line.contains([':', '=']) => continue,
                0 if nodes.and(links).is_none() && is_letter && !line.contains([':', '=']) => continue,
                4.. if index > 0 => break,
                4.. => Kind::Settings,
                2.. if index == 0 => Kind::Row,
                1 if index == 0 && nodes.is_some_and(is_year) => Kind::Row,
                _ => Kind::Sure,
            };
            heads.push(head(kind, meanings, lines.clone()));
        }
        heads
    }

    pub(super) fn nodes(&self) -> Option<usize> {
        self.meanings[0].nodes
    }
}

/// What values without a word of explanation can mean. In an order, `n` is the count of nodes, `m` that
/// of links, `r` the root, and `-` the count of nodes again, as in the size of a matrix.
fn meanings<'a>(values: &[&'a str]) -> impl Iterator<Item = Stated<'a>> {
    let orders: &[&str] = match values {
        [] => &[""],
        [first, ..] if whole_number(first).is_none() => &[],
        [_] => &["n", "m", "r"],
        [_, _] => &["nm", "nr", "rn"],
        [rows, columns, _] if rows == columns => &["nmr", "n-m", "nrm"],
        [_, _, _] => &["nmr", "nrm"],
        _ => &["n"],
    };
    orders.iter().filter_map(move |order| {
        let value = |letter: char| order.find(letter).map(|index| values[index]);
        let count = |letter: char| value(letter).map_or(Some(None), |value| whole_number(value).map(Some));
        Some(Stated { nodes: count('n')?, links: count('m')?, root: value('r') })
    })
}
