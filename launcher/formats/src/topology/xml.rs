//! XML as a stream of elements, so that memory does not grow with the markup.

use quick_xml::Reader;
use quick_xml::errors::Error;
use quick_xml::events::{BytesStart, Event};

use super::limits::NESTING;
use super::problem::{Problem, Result, line_of};
use super::{entities, foreign};

pub(super) struct Tag<'a> {
    pub(super) at: usize,
    start: BytesStart<'a>,
}

impl Tag<'_> {
    pub(super) fn is(&self, name: &str) -> bool {
        self.start.local_name().into_inner().eq_ignore_ascii_case(name)
    }

    /// The values of these attributes, in one pass.
    pub(super) fn attributes<const N: usize>(&self, names: [&str; N]) -> Result<[Option<String>; N]> {
        let mut values = [const { None }; N];
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute
                .map_err(|_| Problem::expected(self.at, "name=\"value\" pairs", Some(&self.start)))?;
            let key = attribute.key.into_inner();
            if let Some(index) = names.iter().position(|name| key.eq_ignore_ascii_case(name))
                && values[index].replace(entities::decode(attribute.value.trim()).into_owned()).is_some()
            {
                return Err(Problem::expected(self.at, "each attribute once", Some(&self.start)));
            }
        }
        Ok(values)
    }

    pub(super) fn lacks(&self, what: &str) -> Problem {
        Problem::expected(self.at, what, Some(&self.start))
    }
}

pub(super) struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// Where each element that we are in began, and whether it was written `<so/>`.
    open: Vec<(usize, bool)>,
}

impl<'a> Xml<'a> {
    /// Enters the outermost element, which must have this name.
    pub(super) fn open(text: &'a str, name: &str) -> Result<Xml<'a>> {
        let mut xml = Xml { text, reader: Reader::from_str(text), open: Vec::new() };
        xml.reader.config_mut().allow_dangling_amp = true;
        let expected = format!("`<{name}>`");
        let root = xml.child(None)?.ok_or_else(|| Problem::expected(text.len(), &expected, None))?;
        Err(match &*root.start.local_name().into_inner().to_lowercase() {
            found if found == name => return Ok(xml),
            "network" => foreign::refusal("SNDlib's XML"),
            "graph" => foreign::refusal("XGMML"),
            "gxl" => foreign::refusal("GXL"),
            "mxfile" | "mxgraphmodel" => foreign::refusal("a draw.io diagram"),
            "svg" => foreign::refusal("an SVG picture"),
            "html" => foreign::refusal("a web page"),
            _ => Problem::expected(root.at, &expected, Some(root.start.name().into_inner())),
        })
    }

    /// For when the outermost element has ended.
    pub(super) fn close(&mut self, name: &str) -> Result<()> {
        match self.child(None)? {
            Some(more) => Err(more.lacks(&format!("nothing after `</{name}>`"))),
            None => Ok(()),
        }
    }

    /// Passes over an element, unless that would lose part of the graph.
    pub(super) fn pass(&mut self, tag: &Tag) -> Result<()> {
        let check = |tag: &Tag| match () {
            () if tag.is("hyperedge") => {
                Err(Problem::at(tag.at, "expected edges with two ends, found a hyperedge"))
            }
            () if tag.is("locator") => Err(Problem::at(tag.at, "expected the graph itself, found a locator")),
            () if tag.is("node") || tag.is("edge") => {
                Err(Problem::at(tag.at, "expected nodes and edges directly inside `<graph>` only"))
            }
            () => Ok(()),
        };
        check(tag)?;
        let is_data = tag.is("data");
        self.content(&mut |inner, _| if is_data { Ok(()) } else { check(inner) }).map(drop)
    }

    /// The text directly in the current element. Each element below goes to `visit` with its own.
    pub(super) fn content(&mut self, visit: &mut dyn FnMut(&Tag, &str) -> Result<()>) -> Result<String> {
        let mut text = String::new();
        while let Some(child) = self.child(Some(&mut text))? {
            let inner = self.content(visit)?;
            visit(&child, &inner)?;
        }
        Ok(text)
    }

    /// Enters the next child of the current element, or leaves that element and gives `None`.
    /// Text on the way goes to `text`; without one, only white space is expected.
    pub(super) fn child(&mut self, mut text: Option<&mut String>) -> Result<Option<Tag<'a>>> {
        if self.open.pop_if(|&mut (_, is_empty)| is_empty).is_some() {
            return Ok(None);
        }
        loop {
            let at = self.reader.buffer_position() as usize;
            let event = self.reader.read_event().map_err(|error| {
                let problem = Problem::at(
                    self.reader.error_position() as usize,
                    format!("expected well-formed XML: {error}"),
                );
                if matches!(error, Error::Syntax(_)) {
                    problem.with_hint("is the file truncated?")
                } else {
                    problem
                }
            })?;
            let is_empty = matches!(event, Event::Empty(_));
            match (event, &mut text) {
                (Event::Start(_) | Event::Empty(_), _) if self.open.len() == NESTING => {
                    return Err(Problem::over_limit(at, NESTING, "levels of nesting"));
                }
                (Event::Start(start) | Event::Empty(start), _) => {
                    self.open.push((at, is_empty));
                    return Ok(Some(Tag { at, start }));
                }
                (Event::End(_), _) => return Ok(self.open.pop().and(None)),
                (Event::Eof, _) => {
                    let Some(&(start, _)) = self.open.last() else { return Ok(None) };
                    let what = format!("the end of the element from line {}", line_of(self.text, start));
                    return Err(Problem::expected(at, &what, None));
                }
                (Event::Text(part), Some(text)) => text.push_str(&part),
                (Event::CData(part), Some(text)) => text.push_str(&part),
                (Event::GeneralRef(name), Some(text)) => {
                    text.push_str(&entities::decode(&format!("&{};", &*name)))
                }
                // A tag that lost its `<` would otherwise vanish.
                (Event::Text(part), None) if part.contains('>') => {
                    let at = at + part.len() - part.trim_start().len();
                    return Err(Problem::expected(at, "an element", Some(part.trim())));
                }
                _ => {}
            }
        }
    }
}
