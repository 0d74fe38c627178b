//! The nodes, where a file lists them above its links. Of a host, only the id is kept.

use std::collections::HashSet;

use super::head::{Head, Kind};
use super::keywords;
use crate::topology::attributes::{Looks, YAxis, is_any, number};
use crate::topology::builder::Builder;
use crate::topology::limits::NODES;
use crate::topology::lines::{Lines, SAMPLE_ROWS, first_word, whole_number, words};
use crate::topology::problem::Result;

/// Lower ports are not for students' programs.
const FIRST_PORT: usize = 1024;

pub(super) struct Nodes<'a> {
    pub(super) ids: Vec<&'a str>,
    /// By node, what its row says after the id, or after the port. Empty where only ids are listed.
    pub(super) details: Vec<&'a str>,
    pub(super) are_hosts: bool,
    pub(super) share_a_row: bool,
    pub(super) below: Lines<'a>,
}

impl<'a> Nodes<'a> {
    /// Every way to take the next lines as nodes, the first being to take none.
    pub(super) fn all(head: &Head<'a>) -> Vec<Nodes<'a>> {
        let lines = keywords::below_captions(&head.below);
        let mut all = vec![Nodes::new(Vec::new(), head.below.clone())];
        if !lines.is_bracketed {
            let hosts = hosts(head, lines.clone());
            let described = if hosts.is_none() { described(head, lines.clone()) } else { None };
            let ways =
                [hosts, described, one_on_each_line(head, lines.clone()), all_on_one_line(head, lines)];
            all.extend(ways.into_iter().flatten().filter(|nodes| {
                !nodes.ids.is_empty()
                    && (nodes.are_hosts || head.nodes().is_none_or(|n| n == nodes.ids.len()))
            }));
        }
        all
    }

    fn new(ids: Vec<&'a str>, below: Lines<'a>) -> Nodes<'a> {
        Nodes { ids, details: Vec::new(), are_hosts: false, share_a_row: false, below }
    }

    pub(super) fn declare(&self, builder: &mut Builder) -> Result<()> {
        for (index, id) in self.ids.iter().enumerate() {
            let at = self.below.at(id);
            let mut looks = Looks::default();
            let node = builder.declare(&id.replace("\"\"", "\""), at)?;
            if let Some(details) = self.details.get(index).filter(|_| !self.are_hosts) {
                let key = if words(details).all(|word| number(word).is_some()) { "pos" } else { "label" };
                looks.offer(key, details.trim_matches([' ', '\t', ',', ';', '"']), YAxis::Up, at)?;
                builder.describe(node, looks);
            }
        }
        Ok(())
    }

    pub(super) fn described(&self) -> Option<String> {
        let what = if self.are_hosts { "a table of hosts" } else { "a list of nodes" };
        (!self.ids.is_empty()).then(|| what.to_owned())
    }
}

/// What follows a word on its line.
fn after<'a>(line: &'a str, word: &str) -> &'a str {
    &line[crate::topology::lines::offset(line, word) + word.len()..]
}

/// Rows of `id host port`. They differ from weighted links in that no host is also an id.
fn hosts<'a>(head: &Head<'a>, mut lines: Lines<'a>) -> Option<Nodes<'a>> {
    let is_header = |line: &str| words(line).nth(2).is_some_and(|word| word.eq_ignore_ascii_case("port"));
    if lines.peek().is_some_and(is_header) {
        lines.next();
    }
    let mut nodes = Nodes::new(Vec::new(), lines.clone());
    let mut seen = HashSet::new();
    let mut hosts = Vec::new();
    let mut ports = Vec::new();
    for line in lines.clone().take(NODES) {
        let [id, host, port] = words(line).take(3).collect::<Vec<_>>()[..] else { break };
        let Ok(number @ 1..) = port.parse::<u16>() else { break };
        if host.parse::<f64>().is_ok() || seen.contains(host) || !seen.insert(id) {
            break;
        }
        nodes.ids.push(id);
        nodes.details.push(after(line, port));
        hosts.push(host);
        ports.push(usize::from(number));
        nodes.below.next();
        if nodes.ids.len() == SAMPLE_ROWS && ports.iter().any(|&port| port < FIRST_PORT) {
            return None;
        }
    }
    let is_address =
        |host: &&str| host.eq_ignore_ascii_case("localhost") || host.contains('.') && !host.ends_with('.');
    let are_numbered = nodes.ids.iter().all(|id| whole_number(id).is_some());
    let are_high = ports.iter().all(|&port| port >= FIRST_PORT);
    let are_regular = ports.windows(2).all(|pair| pair[1] == pair[0] + 1);
    let next_id = nodes.below.peek().and_then(|line| words(line).next());
    let is_counted = head.nodes() == Some(ports.len());
    let are_distinct = || hosts.iter().collect::<HashSet<_>>().len() == hosts.len();
    let links_hosts = || {
        let hosts: HashSet<&str> = hosts.iter().copied().collect();
        let below = nodes.below.clone().take(SAMPLE_ROWS).flat_map(|line| words(line).take(2));
        nodes.ids.iter().copied().chain(below).any(|id| hosts.contains(id))
    };
    let are_addressed = hosts.iter().all(is_address) && !nodes.ids.iter().any(is_address);
    let look_like_hosts = are_high && (are_addressed || are_numbered && (are_regular || are_distinct()));
    let are_used = next_id.is_some_and(|id| is_counted || are_high && are_numbered && seen.contains(id));
    nodes.are_hosts = ports.len() > 1 && (look_like_hosts || are_used) && !links_hosts();
    nodes.are_hosts.then_some(nodes)
}

/// As many rows of `id label`, `id port` or `id x y` as the head says.
fn described<'a>(head: &Head<'a>, mut lines: Lines<'a>) -> Option<Nodes<'a>> {
    let count = head.nodes().filter(|&count| count <= NODES)?;
    let mut nodes = Nodes::new(Vec::new(), lines.clone());
    let mut seen = HashSet::new();
    let mut are_labels = true;
    for line in lines.by_ref().take(count) {
        let [id, second] = words(line).take(2).collect::<Vec<_>>()[..] else { return None };
        let is_port = whole_number(second).is_some_and(|port| port >= FIRST_PORT.max(count + 1));
        are_labels &= whole_number(id).is_some_and(|id| number(second).is_none() || is_port && id <= count)
            && !line.contains([':', '>']);
        let is_next = whole_number(id).is_some_and(|id| id.wrapping_sub(seen.len()) < 2);
        if !seen.insert(id) || !are_labels && !is_next {
            return None;
        }
        nodes.ids.push(id);
        nodes.details.push(after(line, id));
    }
    // Rows of numbers alone differ from links only in that the count of links leaves them over.
    let is_left_over =
        |links: usize| links > 0 && lines.clone().take(links.saturating_add(1)).count() == links;
    let is_placed =
        words(head.line).count() < 3 && nodes.details.iter().all(|details| words(details).count() > 1);
    let fits = are_labels || is_placed && head.meanings[0].links.is_some_and(is_left_over);
    (fits && lines.peek().is_some()).then_some(Nodes { below: lines, ..nodes })
}

fn one_on_each_line<'a>(head: &Head<'a>, lines: Lines<'a>) -> Option<Nodes<'a>> {
    // Where links have commas or tabs between their ends, an id may have spaces.
    let last = lines.split_last()?.0.trim();
    let has_keywords = is_any(first_word(last).0, &["e", "edge", "link"]) && words(last).count() > 2;
    let has_spaces = head.kind != Kind::Row && last.contains([',', ';', '\t']) && !last.starts_with('(');
    let mut nodes = Nodes::new(Vec::new(), lines.clone());
    let mut seen = HashSet::new();
    for line in lines.take(head.nodes().unwrap_or(NODES).min(NODES)) {
        let line = line.trim().trim_end_matches([',', ';']);
        let (keyword, rest) = first_word(line);
        let line =
            if has_keywords && is_any(keyword, &["v", "n", "node", "vertex"]) { rest.trim() } else { line };
        let quoted = line.strip_prefix('"').and_then(|line| line.strip_suffix('"'));
        let (id, rest) = match quoted.filter(|id| !id.replace("\"\"", "").contains('"')) {
            Some(id) => (id, ""),
            None if has_spaces && !line.starts_with('"') => (line, ""),
            None => first_word(line),
        };
        let is_link = !line.starts_with('"') && line.contains([',', ';', '\t', '|'])
            || quoted.is_none() && id.split_once('-').is_some_and(|(source, _)| seen.contains(source));
        if is_link || !rest.is_empty() || quoted.is_none() && keywords::is_caption(line) {
            break;
        }
        seen.insert(id);
        nodes.ids.push(id);
        nodes.below.next();
    }
    Some(nodes)
}

fn all_on_one_line<'a>(head: &Head<'a>, mut lines: Lines<'a>) -> Option<Nodes<'a>> {
    let line = lines.next()?;
    let announced = keywords::listed_ids(line);
    let ids: Vec<&str> = words(announced.unwrap_or(line)).take(NODES + 1).collect();
    let is_captioned = head.below.peek().is_some_and(keywords::is_caption);
    let is_telling = head.nodes().is_some() || ids.len() > 2 + usize::from(number(ids.get(2)?).is_some());
    let is_row = announced.is_some() || !line.contains(':') && (is_captioned || is_telling);
    (is_row && ids.len() > 1).then(|| Nodes { share_a_row: announced.is_none(), ..Nodes::new(ids, lines) })
}
