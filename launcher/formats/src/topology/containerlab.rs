//! containerlab's topology files: YAML with `nodes` and `links` under `topology`.

use std::borrow::Cow;

use saphyr_parser::{Event, Parser, StrInput};

use super::attributes::Weight;
use super::builder::Builder;
use super::foreign;
use super::limits::NESTING;
use super::lines::offset;
use super::problem::{Problem, Result};
use crate::words::count;

/// The largest file. The whole document is held, at up to 100 times its size.
const YAML_BYTES: usize = 8 << 20;

/// Ends that stand for the machine that runs the lab.
const OUTSIDE: [&str; 3] = ["host", "mgmt-net", "macvlan"];

pub(super) fn is_marked(text: &str) -> bool {
    let is_key = |rest: &str| {
        rest.lines().next().is_some_and(|rest| matches!(rest.trim_start().as_bytes(), [] | [b'#' | b'{', ..]))
    };
    text.strip_prefix("topology:").or_else(|| Some(text.split_once("\ntopology:")?.1)).is_some_and(is_key)
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    if text.len() > YAML_BYTES {
        return Err(Problem::whole(format!(
            "larger than {} MiB, which is the limit for YAML",
            YAML_BYTES >> 20
        )));
    }
    let starts = text.split('\n').map(|line| offset(text, line)).collect();
    let documents = Yaml { events: Parser::new_from_str(text), starts }.items(0)?;
    if let Some(second) = documents.get(1) {
        return Err(Problem::at(second.at, "a second document begins; expected one graph in a file"));
    }
    let topology = documents.first().and_then(|document| document.get("topology"));
    let Some((topology, nodes)) = topology.and_then(|topology| Some((topology, topology.get("nodes")?)))
    else {
        return Err(foreign::refusal("YAML other than a containerlab topology"));
    };
    for name in nodes.items(Kind::Map, "the nodes by name")?.iter().step_by(2) {
        let is_merge = name.kind != Kind::Scalar || name.text == "<<";
        builder.declare(if is_merge { "" } else { &name.text }, name.at)?;
    }
    let links =
        topology.get("links").filter(|links| links.kind != Kind::Scalar || !matches!(&*links.text, "" | "~"));
    let mut outside = 0;
    for link in links.map_or(Ok(&[][..]), |links| links.items(Kind::List, "a list of links"))? {
        let ends = match (link.get("endpoints"), link.get("endpoint")) {
            (Some(ends), _) => ends.items(Kind::List, "a list of two endpoints")?,
            (None, Some(_)) => &[],
            (None, None) => return Err(Problem::at(link.at, "expected `endpoints` in this link")),
        };
        let names =
            ends.iter().map(|end| end.get("node").unwrap_or(end).text.split(':').next().unwrap_or(""));
        let is_outside = |name: &&str| OUTSIDE.contains(name) && builder.get(name).is_none();
        match names.collect::<Vec<_>>()[..] {
            [a, b] if ![a, b].iter().any(is_outside) => {
                let ends = [builder.mention(a, link.at)?, builder.mention(b, link.at)?];
                builder.link(ends, Weight::default(), link.at)?;
            }
            [] | [_, _] => outside += 1,
            _ => return Err(Problem::at(link.at, "expected two endpoints in this link")),
        }
    }
    if outside > 0 {
        builder.notes.push(format!("left out {} with an end outside the lab", count(outside, "link")));
    }
    builder.check_declared()
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Scalar,
    List,
    /// Its items are keys and values by turns.
    Map,
    /// It is not expanded: a few can stand for gigabytes, and they seldom hold nodes or links.
    Alias,
}

struct Value<'a> {
    at: usize,
    kind: Kind,
    text: Cow<'a, str>,
    items: Vec<Value<'a>>,
}

impl<'a> Value<'a> {
    fn get(&self, key: &str) -> Option<&Value<'a>> {
        let mut pairs = self.items.chunks_exact(2).filter(|_| self.kind == Kind::Map);
        pairs.find(|pair| pair[0].text == key).map(|pair| &pair[1])
    }

    fn items(&self, kind: Kind, what: &str) -> Result<&[Value<'a>]> {
        if self.kind == kind {
            Ok(&self.items)
        } else {
            Err(Problem::at(self.at, format!("expected {what}, written out")))
        }
    }
}

struct Yaml<'a> {
    events: Parser<'a, StrInput<'a>>,
    /// Where each line begins.
    starts: Vec<usize>,
}

impl<'a> Yaml<'a> {
    /// The values up to the end of the current list, map or file.
    fn items(&mut self, depth: usize) -> Result<Vec<Value<'a>>> {
        let mut items = Vec::new();
        while let Some(event) = self.events.next() {
            let start_of = |line: usize| self.starts[line.clamp(1, self.starts.len()) - 1];
            let (event, span) = event.map_err(|error| {
                Problem::at(start_of(error.marker().line()), format!("not valid YAML: {}", error.info()))
            })?;
            let at = start_of(span.start.line());
            let (kind, text) = match event {
                Event::Scalar(text, ..) => (Kind::Scalar, text),
                Event::Alias(_) => (Kind::Alias, "".into()),
                Event::SequenceStart(..) => (Kind::List, "".into()),
                Event::MappingStart(..) => (Kind::Map, "".into()),
                Event::SequenceEnd | Event::MappingEnd | Event::StreamEnd => break,
                _ => continue,
            };
            let inner = match kind {
                Kind::Scalar | Kind::Alias => Vec::new(),
                _ if depth == NESTING => return Err(Problem::over_limit(at, NESTING, "levels of nesting")),
                _ => self.items(depth + 1)?,
            };
            items.push(Value { at, kind, text, items: inner });
        }
        Ok(items)
    }
}
