//! Father pointers from anywhere: a JSON report, or lines of `node father`.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::Value;
use spanlab_proto::{Damage, Fault, Graph};

use crate::words::split_quoted;

/// What programs print for the root's father. Each counts only if no node has it as its id.
const NO_FATHER: [&str; 8] = ["", "-", "-1", "none", "null", "nil", "root", "undefined"];

pub(crate) struct Pointers {
    /// By node.
    pub(crate) fathers: Vec<Option<usize>>,
    /// The root that a report names.
    pub(crate) root: Option<usize>,
    /// What a report's faults left down.
    pub(crate) damage: Damage,
    /// One for each name that the topology does not have.
    pub(crate) violations: Vec<String>,
}

#[derive(Deserialize)]
struct Report {
    root: Option<Value>,
    nodes: Vec<Row>,
    phases: Option<Vec<serde::de::IgnoredAny>>,
}

#[derive(Deserialize)]
struct Row {
    id: Value,
    #[serde(alias = "parent")]
    father: Option<Value>,
    state: Option<String>,
    neighbors: Option<Vec<Value>>,
}

struct Reader<'g> {
    graph: &'g Graph,
    number: HashMap<&'g str, usize>,
    is_given: Vec<bool>,
    pointers: Pointers,
}

pub(crate) fn read(text: &str, graph: &Graph) -> Result<Pointers> {
    let n = graph.node_count();
    let mut reader = Reader {
        graph,
        number: graph.ids().iter().map(|id| id.as_str()).zip(0..).collect(),
        is_given: vec![false; n],
        pointers: Pointers {
            fathers: vec![None; n],
            root: None,
            damage: Damage::none(graph),
            violations: Vec::new(),
        },
    };
    if text.trim_start().starts_with('{') { reader.report(text) } else { reader.lines(text) }?;
    let is_empty = !reader.is_given.contains(&true) && reader.pointers.violations.is_empty();
    ensure!(!is_empty, "it holds no pointers; expected a JSON report, or lines of `node father`");
    Ok(reader.pointers)
}

/// An id may have been written as a number.
fn name(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

impl Reader<'_> {
    fn node(&self, name: &str) -> Option<usize> {
        self.number.get(name).copied()
    }

    fn point(&mut self, child: &str, father: &str) -> Result<()> {
        let Some(node) = self.node(child) else {
            self.pointers.violations.push(format!("the topology has no node {child:?}"));
            return Ok(());
        };
        // The papers make the root its own father.
        let found = self.node(father).filter(|&father| father != node);
        if self.node(father).is_none() && !NO_FATHER.iter().any(|word| word.eq_ignore_ascii_case(father)) {
            self.pointers
                .violations
                .push(format!("node {child} has father {father:?}, which is not in the topology"));
        }
        let was_given = std::mem::replace(&mut self.is_given[node], true);
        let before = std::mem::replace(&mut self.pointers.fathers[node], found);
        ensure!(!was_given || before == found, "node {child} is given two different fathers");
        Ok(())
    }

    fn lines(&mut self, text: &str) -> Result<()> {
        let mut is_first = true;
        for (number, line) in (1..).zip(text.lines()) {
            let words = split_quoted(line, |c| c.is_whitespace() || c == ',' || c == ';');
            let is_node = |word: &String| self.node(word).is_some();
            let starts_with_node = words.as_ref().is_ok_and(|words| words.first().is_some_and(is_node));
            if !starts_with_node
                && (line.trim_start().starts_with('#') || line.trim_start().starts_with("sep="))
            {
                continue;
            }
            let mut words = words.with_context(|| format!("line {number}"))?;
            words.retain(|word| is_node(word) || !matches!(word.as_str(), "->" | ":"));
            words.truncate(
                words.iter().position(|word| word.starts_with('#') && !is_node(word)).unwrap_or(usize::MAX),
            );
            let is_heading = |word: &String| {
                ["father", "parent"].contains(&word.to_lowercase().as_str()) && !is_node(word)
            };
            match &words[..] {
                [] => continue,
                [_, second] if is_first && !starts_with_node && is_heading(second) => Ok(()),
                [child] => self.point(child, ""),
                [child, father] => self.point(child, father),
                _ => bail!(
                    "line {number}: expected `node father`, found {:?}. Quote an id that has spaces",
                    line.trim()
                ),
            }
            .with_context(|| format!("line {number}"))?;
            is_first = false;
        }
        Ok(())
    }

    fn report(&mut self, text: &str) -> Result<()> {
        let report: Report = serde_json::from_str(text)
            .context("expected a JSON report, with `nodes` that have `id` and `father`")?;
        if let Some(root) = report.root.as_ref().map(name) {
            self.pointers.root =
                Some(self.node(&root).with_context(|| format!("its root {root:?} is not in the topology"))?);
        }
        for row in &report.nodes {
            self.point(&name(&row.id), &row.father.as_ref().map(name).unwrap_or_default())?;
        }
        // Only a run with faults may have lost a part of the topology.
        if report.phases.is_some_and(|phases| !phases.is_empty()) {
            report.nodes.iter().for_each(|row| self.take_damage(row));
        }
        Ok(())
    }

    fn take_damage(&mut self, row: &Row) {
        let Some(node) = self.node(&name(&row.id)) else { return };
        if row.state.as_deref() == Some("down") {
            self.pointers.damage.apply(self.graph, Fault::Kill(node));
        } else if let Some(up) = &row.neighbors {
            let up: HashSet<_> = up.iter().filter_map(|other| self.node(&name(other))).collect();
            for other in self.graph.neighbors(node).filter(|other| !up.contains(other)) {
                self.pointers.damage.apply(self.graph, Fault::Cut(node, other));
            }
        }
    }
}
