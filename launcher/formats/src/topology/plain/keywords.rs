//! The words with which a file explains its own lines: `nodes: 5`, `root = a`, `Adjacency matrix`.

use super::stated::Stated;
use crate::topology::attributes::is_any;
use crate::topology::lines::{Lines, whole_number, words};

/// The most words in such a line.
const WORDS: usize = 12;

const NODES: [&str; 7] = ["nodes", "vertices", "vertexes", "processes", "processors", "routers", "hosts"];
const LINKS: [&str; 4] = ["edges", "links", "arcs", "connections"];
const ROOT: [&str; 6] = ["root", "leader", "source", "start", "initiator", "distinguished"];
const COUNT: [&str; 5] = ["number", "num", "nr", "count", "total"];
const NEIGHBORS: [&str; 4] = ["neighbors", "neighbours", "adjacent", "adjacency"];
const OTHERS: [&str; 21] = [
    "node",
    "vertex",
    "process",
    "edge",
    "link",
    "id",
    "ids",
    "uid",
    "uids",
    "matrix",
    "list",
    "lists",
    "weight",
    "weights",
    "weighted",
    "connectivity",
    "graph",
    "no",
    "of",
    "the",
    "is",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Topic {
    Nodes,
    Links,
    Root,
    Neighbors,
    Other,
}

/// What a phrase is about, if it is made of the words above alone, with or without spaces.
fn topic(phrase: &[&str]) -> Option<Topic> {
    let joined = phrase.concat().to_lowercase().replace(['_', '.', '-'], "");
    let mut rest = joined.as_str();
    let mut found = Vec::new();
    while !rest.is_empty() && found.len() < WORDS {
        let known = [&NODES[..], &LINKS, &ROOT, &COUNT, &NEIGHBORS, &OTHERS].into_iter().flatten();
        let word = known.filter(|word| rest.starts_with(**word)).max_by_key(|word| word.len())?;
        rest = &rest[word.len()..];
        found.push(*word);
    }
    let has = |words: &[&str]| found.iter().any(|word| words.contains(word));
    Some(match () {
        () if found.is_empty() || !rest.is_empty() => return None,
        () if has(&ROOT) && !has(&["edge", "link"]) => Topic::Root,
        () if has(&NEIGHBORS) && !has(&["matrix"]) => Topic::Neighbors,
        () if has(&LINKS) || has(&COUNT) && has(&["edge", "link"]) => Topic::Links,
        () if has(&NODES) || has(&COUNT) && has(&["node", "vertex", "process"]) => Topic::Nodes,
        () => Topic::Other,
    })
}

fn phrase(line: &str) -> Vec<&str> {
    words(line).take(WORDS + 1).collect()
}

/// The topic of a line that only announces what follows. `root` and `edge node` may be a graph's own.
pub(super) fn caption(line: &str) -> Option<Topic> {
    let phrase = phrase(line);
    let topic = topic(&phrase)?;
    let is_plain = |word: &&str| is_any(word, &["matrix", "list", "id", "ids", "uid", "uids", "weights"]);
    let is_telling = !matches!(topic, Topic::Root | Topic::Other) || phrase.iter().any(is_plain);
    (is_telling || line.trim_end().ends_with(':')).then_some(topic)
}

pub(super) fn is_caption(line: &str) -> bool {
    caption(line).is_some()
}

pub(super) fn below_captions<'a>(lines: &Lines<'a>) -> Lines<'a> {
    let mut lines = lines.clone();
    while lines.peek().is_some_and(is_caption) {
        lines.next();
    }
    lines
}

/// What follows `nodes:` or `ids =` on the same line.
pub(super) fn listed_ids(line: &str) -> Option<&str> {
    let (key, ids) = line.split_once([':', '='])?;
    matches!(topic(&phrase(key))?, Topic::Nodes | Topic::Other).then_some(ids)
}

/// The id on a line that holds nothing else, or only words such as `root`.
pub(super) fn root(line: &str) -> Option<&str> {
    match phrase(line)[..] {
        [id] => Some(id),
        [ref key @ .., id] if topic(key) == Some(Topic::Root) => Some(id),
        _ => None,
    }
}

/// A line such as `n = 5`, `5 nodes, 6 edges` or `root a`, or a lone value below a caption.
pub(super) fn statement(line: &str, caption: Option<Topic>) -> Option<Stated<'_>> {
    let mut phrase = phrase(line);
    let mut stated = Stated::default();
    if phrase.len() > 1 && root(line).is_some() {
        return Some(Stated { root: root(line), ..stated });
    } else if whole_number(phrase.first()?).is_some() {
        phrase.reverse();
    }
    for pair in phrase.split_inclusive(|word| whole_number(word).is_some()) {
        let (&value, key) = pair.split_last()?;
        let topic = match *key.concat().to_lowercase().as_bytes() {
            [] if phrase.len() == 1 => caption?,
            [b'n' | b'v'] => Topic::Nodes,
            [b'm' | b'e'] => Topic::Links,
            _ => topic(key)?,
        };
        stated = stated.and(match topic {
            Topic::Nodes => Stated { nodes: Some(whole_number(value)?), ..Stated::default() },
            Topic::Links => Stated { links: Some(whole_number(value)?), ..Stated::default() },
            Topic::Root => Stated { root: Some(value), ..Stated::default() },
            Topic::Neighbors | Topic::Other => return None,
        })?;
    }
    Some(stated)
}
