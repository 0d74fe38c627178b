//! Splits adjacency lists into ids and the words that follow them.

use std::collections::HashSet;

use crate::topology::attributes::{is_any, number};
use crate::topology::format::Format;
use crate::topology::limits::NODES;
use crate::topology::lines::{Lines, SAMPLE_ROWS, is_punctuation, offset, whole_number, words};
use crate::topology::plain::head::Kind;
use crate::topology::plain::keywords::{self, Topic};
use crate::topology::plain::parts::Parts;

/// What sets a row's id apart from its neighbors.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    None,
    /// `a: b c`
    Colon,
    /// `a:b,c`, which may also be one id.
    TightColon,
    /// `a -> b, c`
    Arrow,
    /// Nothing, but a heading or the place of the lists says what they are.
    Heading,
}

pub(super) struct Rows<'a> {
    /// By row, or empty if the rows have none.
    pub(super) ids: Vec<&'a str>,
    pub(super) lists: Vec<&'a str>,
    pub(super) mark: Mark,
    /// The words on every row, with its id, if all rows have as many.
    pub(super) width: Option<usize>,
    pub(super) has_commas: bool,
    /// Whether punctuation, or names beside numbers, show that each neighbor has a weight.
    pub(super) shows_weights: bool,
    /// Whether ids have spaces, so that only punctuation separates them.
    has_spaces: bool,
}

impl<'a> Rows<'a> {
    /// `id host port` and the neighbors, all on one row.
    pub(super) fn beside_hosts(parts: &Parts<'_, 'a>) -> Option<Rows<'a>> {
        let nodes = parts.nodes;
        (nodes.are_hosts
            && parts.body.peek().is_none()
            && nodes.details.iter().any(|list| words(list).next().is_some()))
        .then(|| Rows::new(nodes.ids.clone(), nodes.details.clone(), Mark::Heading))
    }

    pub(super) fn with_ids(parts: &Parts<'_, 'a>) -> Option<Rows<'a>> {
        let body = keywords::below_captions(&parts.body);
        let sample: Vec<&str> = body.clone().take(SAMPLE_ROWS).collect();
        let is_marked = |mark: &Mark| {
            sample.iter().any(|line| split(line, *mark).is_some())
                && sample.iter().all(|line| split(line, *mark).is_some() || words(line).count() == 1)
        };
        let mark =
            [Mark::Colon, Mark::TightColon, Mark::Arrow].into_iter().find(is_marked).unwrap_or(Mark::None);
        let has_heading = parts.body.peek().and_then(keywords::caption) == Some(Topic::Neighbors);
        let is_guess = parts.format == Format::Text && mark != Mark::Colon && !has_heading;
        let split = |line: &'a str| split(line, mark).or_else(|| split(line, Mark::None));
        let mut seen = HashSet::new();
        let is_new = |line: &&'a str| split(line).is_some_and(|(id, _)| seen.insert(id));
        let leads_back = || {
            let (id, list) = split(sample[0])?;
            let neighbor = words(list).next()?;
            let (_, back) = body.clone().filter_map(split).find(|&(id, _)| id == neighbor)?;
            words(back).find(|&word| word == id)
        };
        // Above other rows, a lone number is a count.
        let is_count =
            |line: &str| whole_number(line.trim()).is_some_and(|count| count > 1 || mark != Mark::None);
        if sample.first().is_none_or(|line| is_count(line) && parts.format == Format::Text)
            || body.is_bracketed
            || is_guess && !sample.iter().all(is_new)
            || is_guess && is_long_table(&body) && (words(sample[0]).count() == 2 || leads_back().is_none())
        {
            return None;
        }
        let (mut ids, lists): (Vec<_>, Vec<_>) = body.take(NODES + 1).map(split).collect::<Option<_>>()?;
        // `Node 0: 1 2`
        let numbered = |id: &&'a str| {
            id.split_once(' ').filter(|(word, _)| is_any(word, &["node", "vertex", "process"]))
        };
        if lists.iter().all(|list| !list.contains(char::is_alphabetic)) {
            ids = ids.iter().map(|id| Some(numbered(id)?.1.trim())).collect::<Option<_>>().unwrap_or(ids);
        }
        (ids.len() <= NODES).then(|| {
            Rows::new(ids, lists, if has_heading && mark != Mark::Colon { Mark::Heading } else { mark })
        })
    }

    pub(super) fn without_ids(parts: &Parts<'_, 'a>) -> Option<Rows<'a>> {
        let body = keywords::below_captions(&parts.body);
        let first = body.peek()?;
        // The first row's first neighbor comes after its degree, if the rows give one.
        let leads_back = || {
            words(first).take(2).filter_map(whole_number).take_while(|&neighbor| neighbor > 0).find(
                |&neighbor| {
                    let rows = |lines: Lines<'a>| lines.skip(neighbor.saturating_sub(1).max(1)).take(2);
                    rows(body.clone())
                        .chain(rows(body.with_empty()))
                        .any(|row| words(row).any(|word| word == "0" || word == "1"))
                },
            )
        };
        let listed = Some(parts.nodes.ids.len()).filter(|&count| count > 0);
        let is_guess = parts.format == Format::Text && listed.is_none();
        if is_guess && body.is_long() && leads_back().is_none() {
            return None;
        }
        let nodes =
            listed.or(parts.head.nodes()).filter(|_| parts.head.kind != Kind::Empty || listed.is_some());
        let mut lists: Vec<&str> = body.clone().take(nodes.unwrap_or(NODES).min(NODES) + 1).collect();
        // An empty line is then a node without neighbors.
        if let Some(nodes) = nodes.filter(|&nodes| nodes > lists.len()) {
            let mut rows = body.with_empty();
            lists = rows.by_ref().take(nodes.min(NODES)).collect();
            lists.extend(rows.find(|row| !row.trim().is_empty()));
        }
        (lists.len() <= NODES && nodes.is_none_or(|nodes| nodes == lists.len()))
            .then(|| Rows::new(Vec::new(), lists, Mark::None))
    }

    fn new(ids: Vec<&'a str>, lists: Vec<&'a str>, mark: Mark) -> Rows<'a> {
        let sample = &lists[..lists.len().min(SAMPLE_ROWS)];
        let has_commas = sample.iter().any(|list| list.contains(','));
        let has_phrase = |list: &&str| {
            list.contains(',')
                && list.trim_start_matches(',').contains(',')
                && list.split(is_punctuation).any(is_phrase)
        };
        let has_spaces = ids.iter().any(|id| id.contains(' ')) || sample.iter().any(has_phrase);
        let mut rows = Rows { ids, lists, mark, width: None, has_commas, shows_weights: false, has_spaces };
        let mut widths =
            rows.lists.iter().map(|list| rows.words(list).count() + usize::from(!rows.ids.is_empty()));
        let width = widths.next().filter(|&first| widths.all(|width| width == first));
        rows.shows_weights = rows.are_pairs();
        Rows { width, ..rows }
    }

    pub(super) fn words(&self, list: &'a str) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let has_spaces = self.has_spaces;
        let pieces = list.split(move |c: char| {
            is_punctuation(c) || matches!(c, '>' | '→' | '\t') || c.is_whitespace() && !has_spaces
        });
        let words = pieces.map(|word| word.trim().trim_end_matches('-').trim_end().trim_matches('\''));
        words.filter(|word| !word.is_empty())
    }

    /// What programs print at the end of a list, or in place of an empty one.
    pub(super) fn is_end_mark(&self, word: &str) -> bool {
        is_any(word, &["-1", "null", "nil", "none"])
    }

    /// As in `b(3) c(4)`, `2,5 4,7` or `b 3 c 4`.
    fn are_pairs(&self) -> bool {
        let mut within = HashSet::new();
        let mut between = HashSet::new();
        let mut are_names = true;
        for list in self.lists.iter().take(SAMPLE_ROWS) {
            let gap = |a: &str, b: &str| list[offset(list, a) + a.len()..offset(list, b)].trim().to_owned();
            let mut words = self.words(list);
            let mut last = None;
            while let Some(id) = words.next() {
                let Some(weight) = words.next().filter(|weight| number(weight).is_some()) else {
                    return false;
                };
                are_names &= number(id).is_none();
                within.insert(gap(id, weight));
                between.extend(last.replace(weight).map(|last| gap(last, id)));
            }
        }
        let is_telling = |gap: &String| {
            gap.contains(['(', '[', ':', '=']) || !between.is_empty() && !between.contains(gap)
        };
        within.len() == 1 && (are_names || within.iter().all(is_telling))
    }
}

/// Whether it is worth a quick look before all of it is read: most such files are edge lists.
fn is_long_table(body: &Lines) -> bool {
    let mut widths = body.clone().take(SAMPLE_ROWS).skip(1).map(|line| words(line).count());
    body.is_long() && widths.next().is_some_and(|first| widths.all(|width| width == first))
}

/// Whether it is a name such as `New York`.
fn is_phrase(text: &str) -> bool {
    words(text).filter(|word| word.contains(char::is_alphabetic)).count() > 1
}

/// A row's id and the rest of it, if it has this mark.
fn split(line: &str, mark: Mark) -> Option<(&str, &str)> {
    let line = line.trim();
    let (id, list) = match mark {
        Mark::Colon => line
            .split_once(':')
            .filter(|(_, list)| !list.starts_with(|c: char| !c.is_whitespace() && !"[{(".contains(c)))?,
        Mark::TightColon => line.split_once(':').filter(|(id, _)| !id.contains(char::is_whitespace))?,
        Mark::Arrow => ["->", "=>", "→"].iter().find_map(|arrow| line.split_once(arrow))?,
        Mark::None | Mark::Heading => {
            let quoted = line.strip_prefix('"').and_then(|inner| inner.split_once('"'));
            let word = || words(line).next().map(|id| (id, &line[offset(line, id) + id.len()..]));
            let cell = line.find([',', ';', '\t']).map(|end| line.split_at(end));
            return quoted
                .or(cell.filter(|(id, _)| is_phrase(id) && !id.contains(is_punctuation)))
                .or_else(word);
        }
    };
    let id = id.trim_end_matches('-').trim().trim_matches(['"', '\'']);
    (!id.is_empty() && !id.contains(|c| is_punctuation(c) || c == '\t')).then_some((id, list))
}
