//! GML, after Himsolt, *GML: A portable Graph File Format* (1997): nested lists of keys and values.
//!
//! Beyond the report we take what tools write: `_` in keys, any Unicode, strings as ids, bare words
//! such as `NaN` as values, and `#` comments after other text.

use std::borrow::Cow;

use super::attributes::{Looks, Weight, YAxis, is_any};
use super::builder::Builder;
use super::entities;
use super::limits::NESTING;
use super::problem::{Problem, Result, line_of};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut parser = Parser { text, at: 0, open: Vec::new(), y_axis: YAxis::Down };
    let mut has_graph = false;
    while let Some(pair) = parser.pair()? {
        match pair.value {
            None if pair.is("graph") && has_graph => {
                return Err(Problem::at(pair.at, "a second graph begins; expected one graph in a file"));
            }
            None if pair.is("graph") => {
                has_graph = true;
                parser.graph(builder)?;
            }
            _ => parser.pass(&pair)?,
        }
    }
    if !has_graph {
        return Err(Problem::expected(text.len(), "`graph [`", None));
    }
    builder.check_declared()
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// Where each list that we are in began.
    open: Vec<usize>,
    /// Of `graphics`, which are screen coordinates for all but Gephi.
    y_axis: YAxis,
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    at: usize,
    key: &'a str,
    /// `None` for a list, which the parser has just entered.
    value: Option<&'a str>,
}

impl<'a> Pair<'a> {
    fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    fn text(&self) -> Cow<'a, str> {
        entities::decode(self.value.unwrap_or("").trim())
    }

    /// Fills the slot of `id`, `source` or `target`. Any letter case will do, but beside the
    /// lower-case key an `Id` or a `Source` is only some attribute.
    fn fill(self, slot: &mut Option<Pair<'a>>, key: &str) -> Result<()> {
        match slot {
            Some(earlier) if earlier.key == self.key => {
                return Err(Problem::at(
                    self.at,
                    format!("a second `{key}` in one list; expected `]` first"),
                ));
            }
            Some(earlier) if earlier.key == key => {}
            _ => *slot = Some(self),
        }
        Ok(())
    }
}

impl<'a> Parser<'a> {
    fn graph(&mut self, builder: &mut Builder) -> Result<()> {
        while let Some(pair) = self.pair()? {
            match pair.value {
                None if pair.is("node") => self.node(pair.at, builder)?,
                None if pair.is("edge") => self.edge(pair.at, builder)?,
                Some(value) if pair.is("directed") => builder.directed = is_any(value, &["1", "true"]),
                _ => self.pass(&pair)?,
            }
        }
        Ok(())
    }

    fn node(&mut self, at: usize, builder: &mut Builder) -> Result<()> {
        let mut id = None;
        let mut looks = Looks::default();
        // NetworkX writes a pair of coordinates as the key twice.
        let mut pos_x = None;
        while let Some(pair) = self.pair()? {
            match pair.value {
                Some(_) if pair.is("id") => pair.fill(&mut id, "id")?,
                Some(value) if pair.is("pos") && !value.contains([',', ' ']) => match pos_x.take() {
                    Some(x) => looks.offer("pos", &format!("{x},{value}"), YAxis::Up, pair.at)?,
                    None => pos_x = Some(value),
                },
                Some(_) => looks.offer(pair.key, &pair.text(), YAxis::Up, pair.at)?,
                None if is_any(pair.key, &["graphics", "LabelGraphics"]) => {
                    self.graphics(&pair, &mut looks)?
                }
                None => self.pass(&pair)?,
            }
        }
        let id = id.ok_or_else(|| Problem::at(at, "expected an `id` in this node"))?;
        let node = builder.declare(&id.text(), id.at)?;
        builder.describe(node, looks);
        Ok(())
    }

    fn graphics(&mut self, list: &Pair, looks: &mut Looks) -> Result<()> {
        while let Some(pair) = self.pair()? {
            match pair.value {
                Some(value) if list.is("graphics") && is_any(pair.key, &["x", "y"]) => {
                    looks.offer(pair.key, value, self.y_axis, pair.at)?;
                }
                Some(_) if pair.is("text") => looks.offer("name", &pair.text(), self.y_axis, pair.at)?,
                _ => self.pass(&pair)?,
            }
        }
        Ok(())
    }

    fn edge(&mut self, at: usize, builder: &mut Builder) -> Result<()> {
        let mut source = None;
        let mut target = None;
        let mut weight = Weight::default();
        while let Some(pair) = self.pair()? {
            match pair.value {
                Some(_) if pair.is("source") => pair.fill(&mut source, "source")?,
                Some(_) if pair.is("target") => pair.fill(&mut target, "target")?,
                Some(value) => weight.offer(pair.key, value, pair.at)?,
                None => self.pass(&pair)?,
            }
        }
        let (Some(source), Some(target)) = (source, target) else {
            return Err(Problem::at(at, "expected a `source` and a `target` in this edge"));
        };
        let ends = [builder.mention(&source.text(), source.at)?, builder.mention(&target.text(), target.at)?];
        builder.link(ends, weight, at)
    }

    /// Passes over a pair that holds nothing of the graph.
    fn pass(&mut self, pair: &Pair) -> Result<()> {
        match pair.value {
            Some(tool) if pair.is("Creator") && tool.starts_with("Gephi") => self.y_axis = YAxis::Up,
            Some(_) => {}
            // A misplaced bracket would otherwise lose part of the graph.
            None if is_any(pair.key, &["node", "edge"]) => {
                return Err(Problem::at(
                    pair.at,
                    "expected nodes and edges directly inside `graph [ ]` only",
                ));
            }
            None => {
                while let Some(inner) = self.pair()? {
                    self.pass(&inner)?;
                }
            }
        }
        Ok(())
    }

    /// The next pair of the current list, or `None` on leaving it.
    fn pair(&mut self) -> Result<Option<Pair<'a>>> {
        let (at, key) = match (self.token()?, self.open.last()) {
            (None, None) => return Ok(None),
            (None, Some(&list)) => {
                let what = format!("`]` to close the list from line {}", line_of(self.text, list));
                return Err(Problem::expected(self.at, &what, None));
            }
            (Some((_, "]")), Some(_)) => {
                self.open.pop();
                return Ok(None);
            }
            (Some((at, key)), _) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => (at, key),
            (Some((at, other)), _) => return Err(Problem::expected(at, "a key", Some(other))),
        };
        let value = match self.token()? {
            Some((_, "[")) if self.open.len() == NESTING => {
                return Err(Problem::over_limit(at, NESTING, "levels of nesting"));
            }
            Some((_, "[")) => {
                self.open.push(at);
                None
            }
            Some((_, string)) if string.starts_with('"') => Some(&string[1..string.len() - 1]),
            Some((_, word)) if word != "]" => Some(word),
            other => return Err(Problem::expected(at, "a value after the key", other.map(|(_, text)| text))),
        };
        Ok(Some(Pair { at, key, value }))
    }

    /// A bracket, a string with its quotes, or a word.
    fn token(&mut self) -> Result<Option<(usize, &'a str)>> {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, below)| below.trim_start());
        }
        let start = self.text.len() - rest.len();
        let length = match rest.as_bytes().first() {
            None => 0,
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                let unclosed = || Problem::expected(start, "a `\"` to close this string", None);
                2 + rest[1..].find('"').ok_or_else(unclosed)?
            }
            Some(_) => {
                rest.find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"')).unwrap_or(rest.len())
            }
        };
        self.at = start + length;
        Ok((length > 0).then(|| (start, &rest[..length])))
    }
}
