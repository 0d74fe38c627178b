//! Mermaid's flowcharts, alone or in a fence of a Markdown page.

use std::collections::HashSet;

use super::attributes::{Looks, Weight, YAxis, is_any};
use super::builder::Builder;
use super::limits::NODES;
use super::lines::offset;
use super::problem::{Problem, Result};

/// Statements that say only how the chart looks.
const LOOKS: [&str; 9] =
    ["end", "direction", "style", "classDef", "class", "click", "linkStyle", "accTitle", "accDescr"];

const FENCE: &str = "```mermaid";

/// The statements, which follow the heading `flowchart LR`.
pub(super) fn chart(text: &str) -> Option<&str> {
    let mut rest = text
        .split_once(FENCE)
        .map_or(text, |(_, chart)| chart.split("```").next().unwrap_or(chart))
        .trim_start();
    if let Some(front_matter) = rest.strip_prefix("---") {
        rest = front_matter.split_once("\n---")?.1.trim_start();
    }
    while rest.starts_with("%%") {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    let (heading, statements) = rest.split_at(rest.find(['\n', ';']).unwrap_or(rest.len()));
    let has_arrow = || statements.lines().take(3).any(|line| line.contains("-->") || line.contains("---"));
    match heading.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [kind, way]
            if is_any(kind, &["graph", "flowchart"]) && is_any(way, &["TD", "TB", "BT", "LR", "RL"]) =>
        {
            Some(statements)
        }
        ["graph" | "flowchart"] if has_arrow() && !statements.trim_start().starts_with(['{', '[']) => {
            Some(statements)
        }
        _ => None,
    }
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let rest = chart(text).ok_or_else(|| {
        Problem::expected(0, "a heading such as `flowchart LR`", text.trim().lines().next())
    })?;
    if let Some((at, _)) = text.match_indices(FENCE).nth(1) {
        return Err(Problem::at(at, "a second chart begins; expected one graph in a file"));
    }
    let mut parser = Parser { text, rest, builder };
    let mut groups = HashSet::new();
    loop {
        parser.rest = parser.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
        let word =
            parser.rest.split(|c: char| c.is_whitespace() || c == ';' || c == ':').next().unwrap_or("");
        if parser.rest.is_empty() {
            break;
        } else if word.starts_with("%%") {
            parser.take_until(&['\n']);
        } else if word == "subgraph" || LOOKS.contains(&word) {
            let line = parser.take_until(&['\n', ';']);
            groups.extend(
                line.strip_prefix("subgraph").and_then(|title| title.split('[').next()).map(str::trim),
            );
        } else {
            parser.statement()?;
        }
    }
    match groups
        .into_iter()
        .filter(|group| builder.get(group).is_some())
        .min_by_key(|group| offset(text, group))
    {
        Some(group) => Err(Problem::at(
            offset(text, group),
            "a link leads to this subgraph; expected links between nodes",
        )),
        None => Ok(()),
    }
}

struct Parser<'a, 'b> {
    text: &'a str,
    rest: &'a str,
    builder: &'b mut Builder,
}

impl<'a> Parser<'a, '_> {
    /// `a & b --> c -- 5 --- d`
    fn statement(&mut self) -> Result<()> {
        let mut sources = self.nodes()?;
        while !(self.rest.is_empty() || self.rest.starts_with(['\n', ';']) || self.rest.starts_with("%%")) {
            let at = self.at();
            let (arrow, label) = self.arrow()?;
            let targets = self.nodes()?;
            let mut weight = Weight::default();
            weight.offer("label", label.trim().trim_matches('"'), at)?;
            // `~~~` only places nodes, and draws nothing.
            if !arrow.starts_with('~') {
                self.builder.check_capacity(sources.len().saturating_mul(targets.len()), at)?;
                self.builder.expect_arcs(arrow.ends_with('>') && !arrow.starts_with('<'));
                for &source in &sources {
                    targets.iter().try_for_each(|&target| self.builder.link([source, target], weight, at))?;
                }
            }
            sources = targets;
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result<Vec<u32>> {
        let mut nodes = vec![self.node()?];
        while self.eat("&") {
            if nodes.len() == NODES {
                return Err(Problem::over_limit(self.at(), NODES, "nodes"));
            }
            nodes.push(self.node()?);
        }
        Ok(nodes)
    }

    fn node(&mut self) -> Result<u32> {
        self.rest = self.rest.trim_start();
        let at = self.at();
        let id = self.name();
        if id.is_empty() {
            return Err(self.expected("a node"));
        }
        let node = self.builder.mention(id, at)?;
        if self.rest.starts_with(['[', '(', '{', '>']) || self.rest.starts_with("@{") {
            let is_data = self.eat("@");
            let mut looks = Looks::default();
            let shape = self.shape()?;
            let bare = if is_data { "" } else { shape.trim_matches(|c| "[](){}>/\\".contains(c)) };
            looks.offer("label", shape.split('"').nth(1).unwrap_or(bare).trim_matches('`'), YAxis::Up, at)?;
            self.builder.describe(node, looks);
        }
        if self.eat(":::") {
            self.name();
        }
        self.skip_spaces();
        Ok(node)
    }

    /// A single `-` or `.` is part of a name, as in `leaf-1`.
    fn name(&mut self) -> &'a str {
        let ends = |&(at, c): &(usize, char)| match c {
            '-' => self.rest[at + 1..].starts_with(['-', '.', '>']),
            _ => !c.is_alphanumeric() && c != '_' && c != '.',
        };
        self.take(self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at))
    }

    /// A label with its brackets.
    fn shape(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let mut is_quoted = false;
        let close = self.rest.char_indices().find(|&(at, c)| {
            is_quoted ^= c == '"';
            if !is_quoted {
                depth += i32::from("[({".contains(c) || at == 0) - i32::from("])}".contains(c));
            }
            depth == 0
        });
        let length = close.map(|(at, _)| at + 1);
        Ok(self
            .take(length.ok_or_else(|| Problem::expected(self.at(), "a bracket to close this label", None))?))
    }

    /// The last piece of a link's line, and its label.
    fn arrow(&mut self) -> Result<(&'a str, &'a str)> {
        let mut arrow = self.stroke();
        let mut label = "";
        if matches!(arrow.trim_start_matches(['<', 'o', 'x']), "--" | "==" | "-.") {
            let ends = |at: &usize| {
                ["--", "==", ".-", "\n"]
                    .iter()
                    .any(|end| self.rest.as_bytes()[*at..].starts_with(end.as_bytes()))
            };
            label = self.take((0..self.rest.len()).find(ends).unwrap_or(0));
            arrow = self.stroke();
        }
        if arrow.len() < 2 || arrow == "->" {
            return Err(self.expected("a link such as `-->` or `---`"));
        } else if self.eat("|") {
            label = self.take_until(&['|', '\n']);
            if !self.eat("|") {
                return Err(self.expected("a `|` to close the label"));
            }
        }
        Ok((arrow, label))
    }

    /// As in Mermaid, an `o` or `x` that touches a line is its end, and no part of a name.
    fn stroke(&mut self) -> &'a str {
        let line = self.rest.strip_prefix(['<', 'o', 'x']).unwrap_or(self.rest);
        let after = line.trim_start_matches(['-', '=', '.', '~']);
        if after.len() == line.len() {
            return "";
        }
        self.take(self.rest.len() - after.strip_prefix(['>', 'o', 'x']).unwrap_or(after).len())
    }

    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
    }

    /// Passes over spaces, and then over this mark if it is there.
    fn eat(&mut self, mark: &str) -> bool {
        self.skip_spaces();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn take_until(&mut self, ends: &[char]) -> &'a str {
        self.take(self.rest.find(ends).unwrap_or(self.rest.len()))
    }

    fn at(&self) -> usize {
        offset(self.text, self.rest)
    }

    fn expected(&self, what: &str) -> Problem {
        Problem::expected(self.at(), what, self.rest.split_whitespace().next())
    }
}
