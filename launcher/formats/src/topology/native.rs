//! Our own format: TOML that is easy to write by hand, and that can name the root.

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::attributes::{Looks, Weight, YAxis};
use super::builder::Builder;
use super::problem::{Problem, Result};

/// The largest file. The parser holds the whole document, at up to 500 times its size.
pub(super) const TOML_BYTES: usize = 2 << 20;

const LINK: &str = r#"a link such as ["a", "b"] or, with a weight, ["a", "b", 2.5]"#;

type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    if text.len() > TOML_BYTES {
        let message = format!("larger than {} MiB, which is the limit for TOML", TOML_BYTES >> 20);
        return Err(Problem::whole(message).with_hint("use an edge list"));
    }
    let document = DeTable::parse(text)
        .map_err(|error| Problem::at(error.span().map_or(0, |span| span.start), error.message()))?;
    let mut reader = Reader { text, builder };
    let entries = in_file_order(document.get_ref());
    let find = |name: &str| entries.iter().find(|(key, _)| is(key, name)).map(|&(_, value)| value);
    // First, so that a later format is refused as such and not for its new keys.
    if let Some(format) = find("format").filter(|format| reader.number(format).ok() != Some(1.0)) {
        return Err(reader.expected("format 1, the only one that this version reads", format));
    }
    for (index, &(key, value)) in entries.iter().enumerate() {
        let is_repeated = entries[..index].iter().any(|(earlier, _)| is(earlier, key.get_ref()));
        if is_repeated || !["format", "root", "links", "nodes"].iter().any(|name| is(key, name)) {
            return Err(unknown(key, "one each of the keys `format`, `root`, `links` and `nodes`"));
        } else if is(key, "links") {
            reader.links(value)?;
        } else if is(key, "nodes") {
            reader.nodes(value)?;
        }
    }
    if find("links").is_none() {
        return Err(Problem::expected(text.len(), r#"`links = [["a", "b"], ...]`"#, None));
    }
    if find("nodes").is_some() {
        reader.builder.check_declared()?;
    }
    if let Some(root) = find("root") {
        let node = reader.builder.get(&reader.id(root)?);
        reader.builder.root = node.ok_or_else(|| reader.expected("the id of a node as the root", root))?;
    }
    Ok(())
}

struct Reader<'a> {
    text: &'a str,
    builder: &'a mut Builder,
}

impl Reader<'_> {
    fn links(&mut self, links: &Value) -> Result<()> {
        let list = links.get_ref().as_array().ok_or_else(|| self.expected("a list of links", links))?;
        for link in list.iter() {
            let (a, b, weight) = match link.get_ref().as_array().map(|parts| &parts[..]) {
                Some([a, b]) => (a, b, None),
                Some([a, b, weight]) => (a, b, Some(self.number(weight)?)),
                _ => return Err(self.expected(LINK, link)),
            };
            let at = link.span().start;
            let ends = [self.builder.mention(&self.id(a)?, at)?, self.builder.mention(&self.id(b)?, at)?];
            self.builder.link(ends, Weight::of(weight), at)?;
        }
        Ok(())
    }

    fn nodes(&mut self, nodes: &Value) -> Result<()> {
        let table = nodes.get_ref().as_table().ok_or_else(|| self.expected("a table, `[nodes]`", nodes))?;
        for (id, node) in in_file_order(table) {
            let Some(fields) = node.get_ref().as_table() else {
                let problem =
                    self.expected(r#"a node such as { label = "A", position = [0, 1] } or {}"#, node);
                let is_misplaced = is(id, "links") || is(id, "root");
                return Err(if is_misplaced {
                    problem.with_hint("put this key above [nodes]")
                } else {
                    problem
                });
            };
            let mut looks = Looks::default();
            for (key, value) in in_file_order(fields) {
                let text = match value.get_ref().as_array().map(|parts| &parts[..]) {
                    _ if is(key, "label") => self.id(value)?,
                    Some([x, y]) if is(key, "position") => format!("{},{}", self.number(x)?, self.number(y)?),
                    _ if is(key, "position") => {
                        return Err(self.expected("a position such as [0, 1.5]", value));
                    }
                    _ => return Err(unknown(key, "the key `label` or `position`")),
                };
                looks.offer(key.get_ref(), &text, YAxis::Up, value.span().start)?;
            }
            let node = self.builder.declare(id.get_ref().trim(), id.span().start)?;
            self.builder.describe(node, looks);
        }
        Ok(())
    }

    fn id(&self, value: &Value) -> Result<String> {
        match value.get_ref() {
            DeValue::String(id) => Ok(id.trim().to_owned()),
            DeValue::Integer(id) if id.radix() == 10 => Ok(id.as_str().trim_start_matches('+').to_owned()),
            _ => Err(self.expected("a string or a whole number", value)),
        }
    }

    fn number(&self, value: &Value) -> Result<f64> {
        let number = match value.get_ref() {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f64)
            }
            DeValue::Float(real) => real.as_str().parse().ok(),
            _ => None,
        };
        number
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.expected("a finite number", value))
    }

    fn expected(&self, what: &str, value: &Value) -> Problem {
        Problem::expected(value.span().start, what, Some(self.text.get(value.span()).unwrap_or("")))
    }
}

fn in_file_order<'t, 'a>(table: &'t DeTable<'a>) -> Vec<(&'t Spanned<DeString<'a>>, &'t Value<'a>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn is(key: &Spanned<DeString>, name: &str) -> bool {
    key.get_ref().eq_ignore_ascii_case(name)
}

fn unknown(key: &Spanned<DeString>, what: &str) -> Problem {
    Problem::expected(key.span().start, what, Some(key.get_ref()))
}
