//! An assignment: what a program must do, on which graphs, for how many points.
//!
//! No command is ever stored: a file must not be able to run one.

mod formula;
mod test;

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
pub use formula::{Formula, Quantities};
use serde::Deserialize;
use spanlab_formats::topology::Topology;
use spanlab_proto::TreeKind;
pub use test::{Check, Delays, Test};
use toml::Spanned;

use spanlab_formats::words::{grouped, printable, printable_lines};

const FORMAT: u64 = 1;

/// The default of each number that says how hard to search, and its range.
const RUNS: (u64, RangeInclusive<u64>) = (20, 1..=1_000_000);
const SMALL_RUNS: (u64, RangeInclusive<u64>) = (400, 0..=1_000_000);
const SMALL_NODES: (u64, RangeInclusive<u64>) = (6, 2..=100);
const FAULTS: (u64, RangeInclusive<u64>) = (12, 1..=1000);

pub struct Assignment {
    pub name: String,
    pub tree: TreeKind,
    /// These five are as the options of `explore`.
    pub stabilizing: bool,
    pub arbitrary: bool,
    pub quiescent: bool,
    pub unordered: bool,
    pub max_messages: Option<u64>,
    /// The smallest first.
    pub examples: Vec<Example>,
    /// Every search is made once for each.
    pub seeds: Vec<u64>,
    /// On each example.
    pub runs: u64,
    /// On random graphs of up to `small_nodes` nodes.
    pub small_runs: u64,
    pub small_nodes: u32,
    /// In one run of a `faults` test.
    pub faults: u32,
    pub tests: Vec<Test>,
}

/// One of an assignment's graphs. Its root has a link, so no program is right on it by doing nothing.
pub struct Example {
    pub topology: Topology,
    pub quantities: Quantities,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    format: Option<Spanned<u64>>,
    name: Option<String>,
    tree: TreeKind,
    #[serde(default)]
    stabilizing: bool,
    #[serde(default)]
    arbitrary: bool,
    #[serde(default)]
    quiescent: bool,
    #[serde(default)]
    unordered: bool,
    max_messages: Option<Spanned<u64>>,
    topologies: Vec<Spanned<String>>,
    seeds: Option<Vec<u64>>,
    runs: Option<Spanned<u64>>,
    small_runs: Option<Spanned<u64>>,
    small_nodes: Option<Spanned<u64>>,
    faults: Option<Spanned<u64>>,
    #[serde(default)]
    tests: Vec<Spanned<test::Written>>,
}

/// Gives the topologies that one entry of `topologies` stands for, with these seeds.
pub type Load<'a> = &'a dyn Fn(&str, &[u64]) -> Result<Vec<Topology>>;

struct Source<'a> {
    file: &'a str,
    text: &'a str,
    load: Load<'a>,
}

impl Assignment {
    /// The assignment in the text of this file.
    pub fn read(text: &str, file: &str, load: Load) -> Result<Assignment> {
        Source { file, text, load }.assignment()
    }
}

impl Example {
    fn new(topology: Topology, given: &str) -> Result<Example> {
        let quantities = Quantities::of(&topology.graph, topology.root);
        ensure!(quantities.m > 0, "the root of {given} has no link, so there is nothing to grade");
        Ok(Example { topology, quantities })
    }
}

impl Source<'_> {
    fn error(&self, span: Option<Range<usize>>, why: &str) -> anyhow::Error {
        let line =
            |span: Range<usize>| self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        let place = span.filter(|span| span.end > 0).map(|span| format!(", line {}", 1 + line(span)));
        anyhow!("{}{}: {}", self.file, place.unwrap_or_default(), printable_lines(why))
    }

    fn require(&self, holds: bool, why: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.error(None, why)) }
    }

    fn number(
        &self,
        given: Option<Spanned<u64>>,
        (default, range): (u64, RangeInclusive<u64>),
    ) -> Result<u64> {
        let Some(given) = given else { return Ok(default) };
        let why = || format!("expected a number from {} to {}", range.start(), grouped(*range.end()));
        if range.contains(given.get_ref()) {
            Ok(*given.get_ref())
        } else {
            Err(self.error(Some(given.span()), &why()))
        }
    }

    fn written(&self) -> Result<Written> {
        let written: Written = toml::from_str(self.text).map_err(|error| {
            let is_key = |key| error.message().starts_with(&format!("unknown field `{key}`"));
            let why = if is_key("program") || is_key("command") {
                "an assignment never names a command; give it with --program"
            } else {
                error.message()
            };
            self.error(error.span(), why)
        })?;
        if let Some(format) = written.format.as_ref().filter(|format| *format.get_ref() != FORMAT) {
            return Err(self.error(Some(format.span()), &format!("this launcher reads only format {FORMAT}")));
        }
        self.require(written.stabilizing || !written.arbitrary, "`arbitrary` needs `stabilizing = true`")?;
        self.require(
            !(written.stabilizing && written.quiescent),
            "a `stabilizing` rule cannot be `quiescent`",
        )?;
        self.require(
            !written.topologies.is_empty(),
            "`topologies` is empty; name one, such as \"grid:3x3\"",
        )?;
        self.require(written.seeds.as_ref().is_none_or(|seeds| !seeds.is_empty()), "`seeds` is empty")?;
        Ok(written)
    }

    fn assignment(&self) -> Result<Assignment> {
        let written = self.written()?;
        let Written { tree, stabilizing, arbitrary, quiescent, unordered, .. } = written;
        let at = |span: Range<usize>| move |why: anyhow::Error| self.error(Some(span), &format!("{why:#}"));
        let seeds = written.seeds.unwrap_or(vec![0]);
        let mut examples = Vec::new();
        for given in &written.topologies {
            let name = given.get_ref().trim();
            for topology in (self.load)(name, &seeds).map_err(at(given.span()))? {
                examples.push(Example::new(topology, name).map_err(at(given.span()))?);
            }
        }
        examples.sort_by_key(|example| (example.quantities.n, example.quantities.m));
        let stem = || Path::new(self.file).file_stem().unwrap_or_default().display().to_string();
        let max_messages = written.max_messages.map(|most| self.number(Some(most), (0, 1..=i64::MAX as u64)));
        let mut assignment = Assignment {
            name: printable(written.name.filter(|name| !name.trim().is_empty()).unwrap_or_else(stem).trim()),
            tree,
            stabilizing,
            arbitrary,
            quiescent,
            unordered,
            max_messages: max_messages.transpose()?,
            examples,
            seeds,
            runs: self.number(written.runs, RUNS)?,
            small_runs: self.number(written.small_runs, SMALL_RUNS)?,
            small_nodes: self.number(written.small_nodes, SMALL_NODES)? as u32,
            faults: self.number(written.faults, FAULTS)? as u32,
            tests: Vec::new(),
        };
        for test in written.tests {
            let at = at(test.span());
            assignment.tests.push(test.into_inner().resolve(&assignment).map_err(at)?);
        }
        self.require(
            assignment.tests.iter().any(|test| test.points > 0.0),
            "it has no [[tests]] with points",
        )?;
        Ok(assignment)
    }
}
