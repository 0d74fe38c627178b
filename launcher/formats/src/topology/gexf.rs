//! GEXF, as Gephi and NetworkX write it. Nested nodes join the one graph, and times are ignored.

use std::collections::HashMap;

use super::attributes::{Looks, Weight, YAxis, is_any};
use super::builder::Builder;
use super::limits::KEYS;
use super::problem::{Problem, Result};
use super::xml::{Tag, Xml};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut parser = Parser { xml: Xml::open(text, "gexf")?, titles: HashMap::new(), builder };
    let mut has_graph = false;
    while let Some(tag) = parser.xml.child(None)? {
        if !tag.is("graph") {
            parser.xml.pass(&tag)?;
        } else if std::mem::replace(&mut has_graph, true) {
            return Err(Problem::at(tag.at, "a second graph begins; expected one graph in a file"));
        } else {
            let [default] = tag.attributes(["defaultedgetype"])?;
            while let Some(child) = parser.xml.child(None)? {
                parser.section(&child, default.as_deref().unwrap_or(""))?;
            }
        }
    }
    parser.xml.close("gexf")?;
    parser.builder.check_declared()
}

struct Parser<'a, 'b> {
    xml: Xml<'a>,
    /// The name of each attribute, by whether it is for edges and by its id.
    titles: HashMap<(bool, String), String>,
    builder: &'b mut Builder,
}

impl Parser<'_, '_> {
    fn section(&mut self, tag: &Tag, edge_type: &str) -> Result<()> {
        if !["nodes", "edges", "attributes"].iter().any(|name| tag.is(name)) {
            return self.xml.pass(tag);
        }
        let [class] = tag.attributes(["class"])?;
        while let Some(child) = self.xml.child(None)? {
            if child.is("node") {
                self.node(&child, edge_type)?;
            } else if child.is("edge") {
                self.edge(&child, edge_type)?;
            } else if self.titles.len() == KEYS {
                return Err(Problem::over_limit(child.at, KEYS, "attributes"));
            } else {
                if let [Some(id), Some(title)] = child.attributes(["id", "title"])? {
                    self.titles.insert((class.as_deref() == Some("edge"), id), title);
                }
                self.xml.pass(&child)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: &Tag, edge_type: &str) -> Result<()> {
        let [id, label] = tag.attributes(["id", "label"])?;
        let id = id.ok_or_else(|| tag.lacks("an `id` in this node"))?;
        let node = self.builder.declare(&id, tag.at)?;
        let mut looks = Looks::default();
        looks.offer("label", &label.filter(|label| *label != id).unwrap_or_default(), YAxis::Up, tag.at)?;
        while let Some(child) = self.xml.child(None)? {
            if child.is("attvalues") {
                self.values(false, &mut |name, value| looks.offer(name, value, YAxis::Up, child.at))?;
                continue;
            } else if let (true, [Some(x), Some(y)]) = (child.is("position"), child.attributes(["x", "y"])?) {
                looks.offer("pos", &format!("{x} {y}"), YAxis::Up, child.at)?;
            }
            self.section(&child, edge_type)?;
        }
        self.builder.describe(node, looks);
        Ok(())
    }

    fn edge(&mut self, tag: &Tag, edge_type: &str) -> Result<()> {
        let [Some(source), Some(target), kind, stated] =
            tag.attributes(["source", "target", "type", "weight"])?
        else {
            return Err(tag.lacks("a `source` and a `target` in this edge"));
        };
        self.builder.expect_arcs(is_any(kind.as_deref().unwrap_or(edge_type), &["directed"]));
        let ends = [self.builder.mention(&source, tag.at)?, self.builder.mention(&target, tag.at)?];
        let mut weight = Weight::default();
        weight.offer("weight", &stated.unwrap_or_default(), tag.at)?;
        while let Some(child) = self.xml.child(None)? {
            match child.is("attvalues") {
                true => self.values(true, &mut |name, value| weight.offer(name, value, child.at))?,
                false => self.xml.pass(&child)?,
            }
        }
        self.builder.link(ends, weight, tag.at)
    }

    fn values(&mut self, of_edge: bool, offer: &mut dyn FnMut(&str, &str) -> Result<()>) -> Result<()> {
        while let Some(child) = self.xml.child(None)? {
            if let [Some(key), Some(value)] = child.attributes(["for", "value"])? {
                offer(self.titles.get(&(of_edge, key.clone())).unwrap_or(&key), &value)?;
            }
            self.xml.pass(&child)?;
        }
        Ok(())
    }
}
