//! JSON that gives each node's neighbors: `{"a": ["b"]}`, with weights `{"a": {"b": 2}}`, and
//! NetworkX's `adjacency_data`.

use super::{Reader, is_number};
use crate::topology::arcs::Arcs;
use crate::topology::attributes::Weight;
use crate::topology::limits::{KEYS, NODES};
use crate::topology::problem::{Problem, Result};
use crate::topology::{Reading, plain};

impl<'a> Reader<'a, '_> {
    /// An object with a key for each node.
    pub(super) fn lists_by_id(&mut self, object: &'a str, reading: &Reading) -> Result<()> {
        let entries = self.json.entries(object, NODES, "nodes")?;
        for (id, list) in &entries.0 {
            self.builder.declare(id, self.json.at(list))?;
        }
        // pandas writes a whole matrix in this form, with its zeros.
        let full_row = |&(_, list): &(_, &'a str)| {
            let cells = self.json.object(list, "").ok()?.0;
            let is_full = cells.iter().map(|(id, _)| id).eq(entries.0.iter().map(|(id, _)| id));
            let values: Vec<&str> = cells.iter().map(|&(_, value)| value).collect();
            (is_full && !values[0].starts_with('{')).then(|| format!("[{}]", values.join(",")))
        };
        if let Some(rows) =
            entries.0.iter().map(full_row).collect::<Option<String>>().filter(|rows| !rows.is_empty())
        {
            let read = plain::read_matrix(&rows, &rows, reading, self.builder);
            return read.map_err(|problem| problem.moved_to(self.json.at(object)));
        }
        let listed = entries.0.len();
        self.lists(entries.0.iter().map(|&(_, list)| list))?;
        // Any object of objects would pass for a graph, but no key of it would be listed under another.
        if listed == 1 || !self.builder.links().iter().any(|&[_, neighbor]| (neighbor as usize) < listed) {
            let message = "expected `nodes` and `links`, or a key for each node with its neighbors";
            return Err(Problem::at(self.json.at(object), message));
        }
        Ok(())
    }

    /// The neighbors of the nodes that the builder has, in their order.
    pub(super) fn lists(&mut self, lists: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut arcs = Arcs::default();
        for (node, list) in (0..).zip(lists) {
            let at = self.json.at(list);
            let neighbors = match list.starts_with('{') {
                true => self
                    .json
                    .entries(list, NODES, "neighbors")?
                    .0
                    .into_iter()
                    .map(|(id, data)| Ok((id, Some(data))))
                    .collect(),
                false => self
                    .json
                    .list(list, NODES, "neighbors")?
                    .into_iter()
                    .map(|item| self.neighbor(item))
                    .collect::<Result<Vec<_>>>(),
            };
            for (id, data) in neighbors? {
                let weight = data.map_or(Ok(Weight::default()), |data| self.weight(data))?;
                arcs.push([node, self.builder.mention(&id, at)?], weight.0.map(|(_, weight)| weight), at)?;
            }
        }
        arcs.add_to(self.builder).map(drop)
    }

    /// `"b"`, `["b", 2]` or `{"id": "b", "weight": 2}`.
    fn neighbor(&self, item: &'a str) -> Result<(std::borrow::Cow<'a, str>, Option<&'a str>)> {
        let malformed =
            || Problem::expected(self.json.at(item), "a neighbor, with its weight if it has one", Some(item));
        if item.starts_with('{') {
            let id =
                self.fields(item)?.get(&["id", "target", "to", "node", "neighbor"]).ok_or_else(malformed)?;
            Ok((self.id(id)?, Some(item)))
        } else if item.starts_with('[') && self.builder.get(&self.id(item)?).is_none() {
            match self.json.list(item, KEYS, "values")?[..] {
                [id, weight] if is_number(weight) => Ok((self.id(id)?, Some(weight))),
                _ => Err(malformed()),
            }
        } else {
            Ok((self.id(item)?, None))
        }
    }
}
