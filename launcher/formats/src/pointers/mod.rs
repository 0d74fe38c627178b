//! The tree that someone else's program printed: father pointers, or a list of edges.
//!
//! `lines` goes through the file, and turns each line into [`Row`]s with the help of `table`,
//! `literal` or `sentence`. A line that none of them understands is an error if it could hold a
//! pointer, and is named in a note if not. `rows` then decides what the rows mean, by their form and
//! never by which meaning would make a valid tree. The launcher's own report goes to `report` instead.

mod limits;
mod lines;
mod literal;
mod names;
mod report;
mod rows;
mod sentence;
mod skipped;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod vocabulary;

use std::borrow::Cow;
use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use limits::Limits;
use names::{Name, Names};
pub use rows::Meaning;
use skipped::{Mentions, Skipped};
use spanlab_proto::{Damage, TreeKind};

use crate::topology::Topology;
use crate::words::{LISTED, count, list, list_with_more};

/// The most of a line that a message repeats.
const ECHO_CHARS: usize = 60;

/// What the user says of the file.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The graph that the tree should span.
    pub topology: &'a Topology,
    /// The kind of tree that was asked for.
    pub kind: TreeKind,
    /// Whether the topology's root was given as `--root`, so that no file can move it.
    pub is_root_fixed: bool,
    /// What `--rows` says.
    pub meaning: Option<Meaning>,
    /// The memory that reading may take, if the caller knows of a bound.
    pub free_bytes: Option<u64>,
}

/// What the file says.
pub struct Answer {
    /// As it was printed, right or wrong.
    pub tree: Tree,
    /// The file's root, or else the topology's.
    pub root: usize,
    /// What a report's faults left down.
    pub damage: Damage,
    /// Where the file contradicts the topology.
    pub flaws: Vec<Flaw>,
    /// What was skipped or assumed, for the user to hear once.
    pub notes: Vec<String>,
}

/// A tree in the form in which it was printed.
#[derive(Debug, PartialEq)]
pub enum Tree {
    /// By node.
    Fathers(Vec<Option<usize>>),
    /// Each once, and none from a node to itself. They need not be links of the topology.
    Edges(Vec<[usize; 2]>),
}

/// Something that the file says plainly, and that the topology contradicts.
pub enum Flaw {
    /// A name that no node has.
    UnknownNode(String),
    /// A node, and the name of its father, which no node has.
    UnknownFather(usize, String),
    /// An edge whose printed weight is not its link's.
    WrongWeight {
        /// Its index in the graph.
        link: usize,
        /// The weight that was printed.
        given: f64,
    },
}

/// Two names that the file puts together.
struct Row {
    line: usize,
    form: Form,
    ends: [Name; 2],
    number: Option<Number>,
}

/// What the way in which a row is written says of its meaning.
#[derive(Clone, Copy, PartialEq)]
enum Form {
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
struct Number {
    value: f64,
    /// How much rounding to its printed digits may have changed it.
    slack: f64,
    is_called_weight: bool,
}

/// All that was found in a file, before it is given a meaning.
#[derive(Default)]
struct Found {
    /// The line that is being read.
    line: usize,
    rows: Vec<Row>,
    root: Option<usize>,
    damage: Option<Damage>,
    skipped: Skipped,
    mentioned: Mentions,
    /// The first few names of columns and fields that were not read.
    ignored: BTreeSet<String>,
}

/// Reads the output of a program.
pub fn read(text: &str, question: Question) -> Result<Answer> {
    let text = &without_colors(text);
    let limits = Limits::new(&question.topology.graph, question.free_bytes);
    let names = Names::of(question.topology, limits);
    let mut found = Found::default();
    if !report::read(text, &names, &mut found)? {
        lines::read(text, &names, &mut found)?;
    }
    let mut answer = rows::interpret(&mut found, question, text)?;
    answer.notes.splice(..0, found.notes(text));
    Ok(answer)
}

/// Programs color their output even when it goes to a file.
fn without_colors(text: &str) -> Cow<'_, str> {
    let Some((plain, rest)) = text.split_once("\x1b[") else { return text.into() };
    let parts = rest.split("\x1b[").map(|part| {
        part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .strip_prefix(['m', 'K'])
            .unwrap_or(part)
    });
    [plain].into_iter().chain(parts).collect::<String>().into()
}

impl Number {
    fn parse(text: &str, is_called_weight: bool) -> Option<Number> {
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_digit = 10f64.powf(exponent.parse::<f64>().ok()? - decimals as f64);
        Some(Number { value, slack: 0.5 * last_digit + 1e-12 * value.abs(), is_called_weight })
    }

    fn is_near(&self, weight: f64) -> bool {
        (self.value - weight).abs() <= self.slack
    }
}

impl Found {
    fn push(&mut self, form: Form, ends: [Name; 2], number: Option<Number>) {
        self.rows.push(Row { line: self.line, form, ends, number });
    }

    fn point(&mut self, child: Name, father: Name) {
        self.push(Form::Pointer, [child, father], None);
    }

    fn name_root(&mut self, name: &Name) -> Result<()> {
        match name {
            &Name::Node(root) => {
                ensure!(*self.root.get_or_insert(root) == root, "it names two different roots")
            }
            Name::Unknown(name) => anyhow::bail!("its root {name:?} is not in the topology"),
            Name::Nobody => {}
        }
        Ok(())
    }

    fn skip(&mut self) {
        self.skipped.add(self.line);
    }

    fn ignore(&mut self, field: &str) {
        if self.ignored.len() < LISTED && !field.is_empty() {
            self.ignored.insert(echo(field));
        }
    }

    fn notes(&self, text: &str) -> Vec<String> {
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
fn echo(text: &str) -> String {
    let text = text.trim();
    match text.char_indices().nth(ECHO_CHARS) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
