//! The rows that were found in a file, before they are given a meaning.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use spanlab_proto::Damage;

use super::names::Name;
use super::skipped::{Mentions, Skipped};
use crate::words::{LISTED, count, list, list_with_more};

/// The most of a line that a message repeats.
const ECHO_CHARS: usize = 60;

/// Two names that the file puts together.
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) form: Form,
    pub(super) ends: [Name; 2],
    pub(super) number: Option<Number>,
}

/// What the way in which a row is written says of its meaning.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A word or a header says that the second is the father of the first.
    Pointer,
    /// `1 -> 0` or `1: 0`: one end is the father.
    Directed,
    /// `0 - 1` or `(0, 1)`.
    Edge,
    /// `1 0`.
    Bare,
    /// One name on a line: a node with no father, or a count.
    Lone,
}

/// A number after a row's two names.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) value: f64,
    /// How much rounding to its printed digits may have changed it.
    pub(super) slack: f64,
    pub(super) is_called_weight: bool,
}

/// All that was found in a file, before it is given a meaning.
#[derive(Default)]
pub(super) struct Found {
    /// The line that is being read.
    pub(super) line: usize,
    pub(super) rows: Vec<Row>,
    pub(super) root: Option<usize>,
    pub(super) damage: Option<Damage>,
    pub(super) skipped: Skipped,
    pub(super) mentioned: Mentions,
    /// The first few names of columns and fields that were not read.
    pub(super) ignored: BTreeSet<String>,
}

impl Number {
    pub(super) fn parse(text: &str, is_called_weight: bool) -> Option<Number> {
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_digit = 10f64.powf(exponent.parse::<f64>().ok()? - decimals as f64);
        Some(Number { value, slack: 0.5 * last_digit + 1e-12 * value.abs(), is_called_weight })
    }

    pub(super) fn is_near(&self, weight: f64) -> bool {
        (self.value - weight).abs() <= self.slack
    }
}

impl Found {
    pub(super) fn push(&mut self, form: Form, ends: [Name; 2], number: Option<Number>) {
        self.rows.push(Row { line: self.line, form, ends, number });
    }

    pub(super) fn point(&mut self, child: Name, father: Name) {
        self.push(Form::Pointer, [child, father], None);
    }

    pub(super) fn name_root(&mut self, name: &Name) -> Result<()> {
        match name {
            &Name::Node(root) => {
                ensure!(*self.root.get_or_insert(root) == root, "it names two different roots")
            }
            Name::Unknown(name) => anyhow::bail!("its root {name:?} is not in the topology"),
            Name::Nobody => {}
        }
        Ok(())
    }

    pub(super) fn skip(&mut self) {
        self.skipped.add(self.line);
    }

    pub(super) fn ignore(&mut self, field: &str) {
        if self.ignored.len() < LISTED && !field.is_empty() {
            self.ignored.insert(echo(field));
        }
    }

    pub(super) fn notes(&self, text: &str) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(&last) = self.skipped.first.last() {
            let lines = (1..=last).zip(text.lines()).filter(|(line, _)| self.skipped.first.contains(line));
            let lines = lines.map(|(line, words)| format!("line {line}, {}", echo(words)));
            let lines = list_with_more(lines, self.skipped.count - self.skipped.first.len(), "; ");
            let skipped = count(self.skipped.count, "line");
            notes.push(format!("skipped {skipped} with no part of the tree: {lines}"));
        }
        if !self.ignored.is_empty() {
            notes.push(format!("only the tree is checked, and not {}", list(&self.ignored, ", ")));
        }
        notes
    }
}

/// The beginning of some text from the file, quoted and safe for a terminal.
pub(super) fn echo(text: &str) -> String {
    let text = text.trim();
    match text.char_indices().nth(ECHO_CHARS) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
