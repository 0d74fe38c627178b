//! GraphML, with what yEd adds to it. The nodes of nested graphs join the one graph, and so does
//! the node that holds them.

use std::collections::HashMap;

use super::attributes::{Looks, Weight, YAxis, is_any, number};
use super::builder::Builder;
use super::limits::KEYS;
use super::problem::{Problem, Result};
use super::xml::{Tag, Xml};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let xml = Xml::open(text, "graphml")?;
    let mut parser = Parser { xml, keys: HashMap::new(), default_weight: Weight::default(), builder };
    parser.document()?;
    parser.xml.close("graphml")?;
    parser.builder.check_declared()
}

struct Parser<'a, 'b> {
    xml: Xml<'a>,
    /// The attribute's name for each key's id.
    keys: HashMap<String, String>,
    default_weight: Weight,
    builder: &'b mut Builder,
}

impl Parser<'_, '_> {
    fn document(&mut self) -> Result<()> {
        let mut has_graph = false;
        while let Some(tag) = self.xml.child(None)? {
            if tag.is("key") {
                self.key(&tag)?;
            } else if !tag.is("graph") {
                self.xml.pass(&tag)?;
            } else if std::mem::replace(&mut has_graph, true) {
                return Err(Problem::at(tag.at, "a second graph begins; expected one graph in a file"));
            } else {
                self.graph(&tag)?;
            }
        }
        Ok(())
    }

    fn key(&mut self, tag: &Tag) -> Result<()> {
        let [id, name, domain] = tag.attributes(["id", "attr.name", "for"])?;
        let id = id.ok_or_else(|| tag.lacks("an `id` in this key"))?;
        let name = name.unwrap_or_else(|| id.clone());
        while let Some(child) = self.xml.child(None)? {
            let value = self.xml.content(&mut |_, _| Ok(()))?;
            if child.is("default") && domain.as_ref().is_none_or(|domain| is_any(domain, &["edge", "all"])) {
                self.default_weight.offer(&name, &value, child.at)?;
            }
        }
        if self.keys.len() == KEYS {
            return Err(Problem::over_limit(tag.at, KEYS, "keys"));
        }
        self.keys.insert(id, name);
        Ok(())
    }

    fn graph(&mut self, tag: &Tag) -> Result<()> {
        let [default] = tag.attributes(["edgedefault"])?;
        let directed = default.is_some_and(|default| is_any(&default, &["directed"]));
        while let Some(child) = self.xml.child(None)? {
            match () {
                () if child.is("node") => self.node(&child)?,
                () if child.is("edge") => self.edge(&child, directed)?,
                () => self.xml.pass(&child)?,
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: &Tag) -> Result<()> {
        let [id] = tag.attributes(["id"])?;
        let node = self.builder.declare(&id.ok_or_else(|| tag.lacks("an `id` in this node"))?, tag.at)?;
        let mut looks = Looks::default();
        let mut drawing = Drawing::default();
        self.details(&mut drawing, &mut |name, value, at| looks.offer(name, value, YAxis::Up, at))?;
        looks.offer("label", &drawing.label, YAxis::Down, tag.at)?;
        for (name, value) in ["x", "y"].into_iter().zip(drawing.center.into_iter().flatten()) {
            looks.offer(name, &value.to_string(), YAxis::Down, tag.at)?;
        }
        self.builder.describe(node, looks);
        Ok(())
    }

    fn edge(&mut self, tag: &Tag, directed_by_default: bool) -> Result<()> {
        let [Some(source), Some(target), directed] = tag.attributes(["source", "target", "directed"])? else {
            return Err(tag.lacks("a `source` and a `target` in this edge"));
        };
        self.builder.expect_arcs(directed.map_or(directed_by_default, |flag| is_any(&flag, &["true", "1"])));
        let ends = [self.builder.mention(&source, tag.at)?, self.builder.mention(&target, tag.at)?];
        let mut weight = self.default_weight;
        let mut drawing = Drawing::default();
        self.details(&mut drawing, &mut |name, value, at| weight.offer(name, value, at))?;
        weight.offer("label", &drawing.label, tag.at)?;
        self.builder.link(ends, weight, tag.at)
    }

    /// Reads what a node or an edge holds, and gives each datum's name and value to `offer`.
    fn details(
        &mut self,
        drawing: &mut Drawing,
        offer: &mut dyn FnMut(&str, &str, usize) -> Result<()>,
    ) -> Result<()> {
        while let Some(child) = self.xml.child(None)? {
            if child.is("graph") {
                self.graph(&child)?;
            } else if child.is("data") {
                let [key] = child.attributes(["key"])?;
                let key = key.ok_or_else(|| child.lacks("a `key` in this data"))?;
                let value = self.xml.content(&mut |tag, text| drawing.offer(tag, text))?;
                offer(self.keys.get(&key).unwrap_or(&key), &value, child.at)?;
            } else {
                self.xml.pass(&child)?;
            }
        }
        Ok(())
    }
}

/// What yEd draws. A group has an open and a closed form, and the first is taken.
#[derive(Default)]
struct Drawing {
    label: String,
    center: Option<[f64; 2]>,
}

impl Drawing {
    fn offer(&mut self, tag: &Tag, text: &str) -> Result<()> {
        let is = |names: &[&str]| names.iter().any(|name| tag.is(name));
        if self.label.is_empty() && is(&["NodeLabel", "EdgeLabel", "Label", "Label.Text"]) {
            let [attribute] = tag.attributes(["Text"])?;
            self.label = attribute.unwrap_or_else(|| text.trim().to_owned());
        } else if self.center.is_none() && is(&["Geometry", "RectD"]) {
            let [x, y, width, height] =
                tag.attributes(["x", "y", "width", "height"])?.map(|value| number(&value?));
            let middle = |start: Option<f64>, size: Option<f64>| Some(start? + size.unwrap_or(0.0) / 2.0);
            self.center = middle(x, width).zip(middle(y, height)).map(<[f64; 2]>::from);
        }
        Ok(())
    }
}
