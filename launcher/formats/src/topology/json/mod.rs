//! Node-link JSON, as NetworkX, d3, vis.js, graphology and Cytoscape write it.

mod adjacency;
mod document;
mod python;
mod slices;

use std::borrow::Cow;

use slices::{Json, Object};

use super::attributes::{Looks, Weight, YAxis};
use super::builder::Builder;
use super::limits::{KEYS, LINKS, NODES};
use super::options::{Ends, Reading};
use super::problem::{Problem, Result};

pub(super) fn read(text: &str, reading: &Reading, builder: &mut Builder) -> Result<()> {
    let read = |text: &str, builder: &mut Builder| {
        Reader { json: Json(text), builder, has_numbers_as_ids: false }.document(text.trim(), reading)
    };
    // What is not JSON may be what Python prints. If that fails too, the first error has the right place.
    read(text, builder).or_else(|problem| {
        let is_json = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
        *builder = Builder::default();
        if is_json || read(&python::to_json(text), builder).is_err() { Err(problem) } else { Ok(()) }
    })
}

struct Reader<'a, 'b> {
    json: Json<'a>,
    builder: &'b mut Builder,
    has_numbers_as_ids: bool,
}

struct Link<'a> {
    ends: [&'a str; 2],
    weight: Weight,
}

impl<'a> Reader<'a, '_> {
    /// A list of nodes, or an object with their ids as its keys.
    fn nodes(&mut self, nodes: &'a str, links: &[Link]) -> Result<()> {
        if !nodes.starts_with('{') {
            return self.node_list(self.json.list(nodes, NODES, "nodes")?, links);
        }
        // A key is a string even where the id is a number.
        self.has_numbers_as_ids = true;
        for (id, value) in self.json.entries(nodes, NODES, "nodes")?.0 {
            let node = self.builder.declare(&id, self.json.at(value))?;
            if value.starts_with('{') {
                let (_, looks) = self.node(value, &[])?;
                self.builder.describe(node, looks);
            }
        }
        Ok(())
    }

    fn node_list(&mut self, nodes: Vec<&'a str>, links: &[Link]) -> Result<()> {
        let is_numbered = links.iter().flat_map(|link| link.ends).all(is_number);
        // Without ids, d3's links give a node's index, or else its name.
        let keys: &[&str] =
            if is_numbered && !links.is_empty() { &["id", "key"] } else { &["id", "key", "name", "label"] };
        let mut has_ids = None;
        for (index, &node) in nodes.iter().enumerate() {
            let (id, looks) =
                if node.starts_with('{') { self.node(node, keys)? } else { (Some(node), Looks::default()) };
            if *has_ids.get_or_insert(id.is_some()) != id.is_some() {
                return Err(Problem::expected(
                    self.json.at(node),
                    "an `id` in every node or in none",
                    Some(node),
                ));
            }
            self.has_numbers_as_ids |= id.is_none_or(is_number);
            let id = id.map_or(Ok(index.to_string().into()), |id| self.id(id))?;
            let node = self.builder.declare(&id, self.json.at(node))?;
            self.builder.describe(node, looks);
        }
        Ok(())
    }

    fn listed_links(&mut self, links: Vec<Link<'a>>, ends: Option<Ends>) -> Result<()> {
        let ends = match ends {
            Some(ends) => ends,
            None if links.iter().flat_map(|link| link.ends).all(is_number) => {
                self.meaning_of_numbers(&links)?
            }
            None => Ends::Id,
        };
        for link in links {
            let [a, b] = link.ends.map(|end| self.resolve(end, ends));
            self.builder.link([a?, b?], link.weight, self.json.at(link.ends[0]))?;
        }
        Ok(())
    }

    fn node(&self, node: &'a str, keys: &[&str]) -> Result<(Option<&'a str>, Looks)> {
        let fields = self.fields(node)?;
        let mut looks = Looks::default();
        for (key, value) in fields.0.iter().filter(|(_, value)| *value != "null" && !value.starts_with('{')) {
            looks.offer(key, &self.json.unquote(value)?, YAxis::Down, self.json.at(value))?;
        }
        Ok((fields.get(keys), looks))
    }

    /// NetworkX means ids by them, but d3 and NetworkX 1 mean places in the list of nodes.
    fn meaning_of_numbers(&mut self, links: &[Link<'a>]) -> Result<Ends> {
        let all = || links.iter().flat_map(|link| link.ends);
        let by_id = |end| self.find(end, Ends::Id);
        let by_index = |end| self.find(end, Ends::Index);
        if all().all(|end| by_id(end).is_some()) {
            let may_be_indices = !self.has_numbers_as_ids && all().all(|end| by_index(end).is_some());
            return match all().find(|&end| may_be_indices && by_id(end) != by_index(end)) {
                Some(end) => {
                    let message = "the ids are strings and the ends numbers, which may be ids or indices";
                    Err(Problem::at(self.json.at(end), message).with_choice("--ends id or --ends index"))
                }
                None => Ok(Ends::Id),
            };
        }
        if !all().all(|end| by_index(end).is_some()) {
            // Report the end that spoils the likelier reading.
            let is_by_id = all().filter_map(by_id).count() >= all().filter_map(by_index).count();
            return Ok(if is_by_id { Ends::Id } else { Ends::Index });
        }
        if all().any(|end| by_id(end).is_some()) {
            let note = "not every end of a link is an id, so all were taken as indices into `nodes`";
            self.builder.notes.push(note.to_owned());
        }
        Ok(Ends::Index)
    }

    fn find(&self, end: &'a str, ends: Ends) -> Option<u32> {
        let id = self.id(end).ok()?;
        match ends {
            Ends::Id => self.builder.get(&id),
            Ends::Index => id.parse().ok().filter(|&index| (index as usize) < self.builder.ids().len()),
        }
    }

    fn resolve(&self, end: &'a str, ends: Ends) -> Result<u32> {
        let what = match ends {
            Ends::Id => "the id of a node that the file lists",
            Ends::Index => "an index into `nodes`, from 0",
        };
        self.find(end, ends).ok_or_else(|| Problem::expected(self.json.at(end), what, Some(end)))
    }

    fn bare_links(&mut self, links: Vec<Link<'a>>) -> Result<()> {
        for Link { ends, weight } in links {
            let at = self.json.at(ends[0]);
            let ends = [
                self.builder.mention(&self.id(ends[0])?, at)?,
                self.builder.mention(&self.id(ends[1])?, at)?,
            ];
            self.builder.link(ends, weight, at)?;
        }
        Ok(())
    }

    fn links(&self, list: &'a str) -> Result<Vec<Link<'a>>> {
        self.json.list(list, LINKS, "links")?.into_iter().map(|link| self.link(link)).collect()
    }

    fn link(&self, link: &'a str) -> Result<Link<'a>> {
        let malformed =
            || Problem::expected(self.json.at(link), "a link with a `source` and a `target`", Some(link));
        let (ends, weight) = if link.starts_with('[') {
            match self.json.list(link, KEYS, "values in a link")?[..] {
                [a, b] => ([a, b], Weight::default()),
                [a, b, data] => ([a, b], self.weight(data)?),
                // The links of a multigraph have a key before their data.
                [a, b, _, data] if data.starts_with('{') => ([a, b], self.weight(data)?),
                _ => return Err(malformed()),
            }
        } else if link.starts_with('{') {
            let fields = self.fields(link)?;
            let ends = fields.get(&["source", "from", "src"]).zip(fields.get(&["target", "to", "dst"]));
            let mut others =
                [["u", "v"], ["node1", "node2"], ["src", "dest"], ["source", "destination"]].into_iter();
            let ends = ends.or_else(|| others.find_map(|[a, b]| fields.get(&[a]).zip(fields.get(&[b]))));
            (ends.ok_or_else(malformed)?.into(), self.weight_among(&fields)?)
        } else {
            return Err(malformed());
        };
        // A running d3 simulation puts the node itself in place of each end.
        let [a, b] = ends.map(|end| match end.starts_with('{') {
            true => self.fields(end)?.get(&["id", "index", "name"]).ok_or_else(malformed),
            false => Ok(end),
        });
        Ok(Link { ends: [a?, b?], weight })
    }

    /// A number, or an object of attributes.
    fn weight(&self, data: &'a str) -> Result<Weight> {
        if data.starts_with('{') {
            return self.weight_among(&self.fields(data)?);
        }
        let mut weight = Weight::default();
        weight.offer("weight", data, self.json.at(data)).map(|()| weight)
    }

    fn weight_among(&self, fields: &Object<'a>) -> Result<Weight> {
        let mut weight = Weight::default();
        for (key, value) in fields.0.iter().filter(|(_, value)| *value != "null") {
            weight.offer(
                if key == "w" { "value" } else { key },
                &self.json.unquote(value)?,
                self.json.at(value),
            )?;
        }
        Ok(weight)
    }

    /// A node's or a link's keys, then those that its tool keeps one level down.
    fn fields(&self, value: &'a str) -> Result<Object<'a>> {
        let mut fields = self.json.object(value, "an object")?;
        let inner: Vec<&str> =
            fields.all(&["data", "attributes", "position"]).filter(|inner| inner.starts_with('{')).collect();
        for inner in inner {
            fields.0.extend(self.json.object(inner, "an object")?.0);
        }
        Ok(fields)
    }

    /// An id as a string. NetworkX's tuples, such as `[0, 1]`, lose their spaces.
    fn id(&self, value: &'a str) -> Result<Cow<'a, str>> {
        match value.as_bytes() {
            [b'"', ..] => self.json.unquote(value),
            [b'[', ..] => Ok(value.split_whitespace().collect::<String>().into()),
            _ if is_number(value) => Ok(value.strip_suffix(".0").unwrap_or(value).into()),
            _ => Err(Problem::expected(self.json.at(value), "a string or a number as an id", Some(value))),
        }
    }
}

fn is_number(value: &str) -> bool {
    value.starts_with(|c: char| c.is_ascii_digit() || c == '-')
}
