//! graph6 and sparse6, after McKay's description of nauty's formats: a graph on one line, in
//! characters that carry six bits each. Its nodes are 0 to n - 1.

use super::attributes::Weight;
use super::builder::Builder;
use super::lines::{SAMPLE_ROWS, offset};
use super::problem::{Problem, Result};
use crate::words::count;

const HEADERS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];

struct Line<'a> {
    is_sparse: bool,
    nodes: usize,
    data: &'a [u8],
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Option<Line<'a>> {
        let line = HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line);
        let bytes = line.strip_prefix(':').unwrap_or(line).as_bytes();
        if !bytes.iter().all(|byte| (63..=126).contains(byte)) {
            return None;
        }
        let (size, data) = match bytes {
            [126, 126, rest @ ..] => rest.split_at_checked(6)?,
            [126, rest @ ..] => rest.split_at_checked(3)?,
            _ => bytes.split_at_checked(1)?,
        };
        let nodes = size.iter().fold(0, |nodes, byte| nodes << 6 | usize::from(byte - 63));
        let pairs = nodes.checked_mul(nodes.saturating_sub(1))? / 2;
        let is_sparse = bytes.len() < line.len();
        (is_sparse || data.len() == pairs.div_ceil(6)).then_some(Line { is_sparse, nodes, data })
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        self.data.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - 63) >> bit & 1 == 1))
    }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

pub(super) fn is_marked(text: &str) -> bool {
    HEADERS.iter().any(|header| text.trim_start().starts_with(header))
        || lines(text).take(SAMPLE_ROWS).all(|line| Line::parse(line).is_some())
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let first = lines(text).next().unwrap_or(text);
    let at = offset(text, first);
    let malformed =
        || Problem::expected(at, "graph6 or sparse6, as long as its number of nodes demands", Some(first));
    let line = Line::parse(first).ok_or_else(malformed)?;
    if let Some(second) = lines(text).nth(1) {
        let message = format!(
            "this file holds {}, one on each line; expected one",
            count(lines(text).count(), "graph")
        );
        return Err(Problem::at(offset(text, second), message).with_hint("`sed -n 2p FILE` picks the second"));
    }
    builder.number_nodes(0, line.nodes, at)?;
    let mut link = |a: usize, b: usize| builder.link([a as u32, b as u32], Weight::default(), at);
    let mut bits = line.bits();
    if !line.is_sparse {
        let pairs = (0..line.nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
        return pairs.zip(bits).filter(|&(_, is_link)| is_link).try_for_each(|((a, b), _)| link(a, b));
    }
    // Each step may move on to the next node, then names a later node to jump to or a neighbor.
    let width = line.nodes.next_power_of_two().trailing_zeros().max(1);
    let mut node = 0;
    while let Some(moves_on) = bits.next() {
        node += usize::from(moves_on);
        match (0..width).try_fold(0, |other, _| Some(other << 1 | usize::from(bits.next()?))) {
            Some(other) if other > node => node = other,
            Some(other) if node < line.nodes => link(other, node)?,
            _ => break,
        }
    }
    Ok(())
}
