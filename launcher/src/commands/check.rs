//! `launcher check`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use spanlab_proto::TreeKind;

use crate::input::pointers::{self, Meaning, Question};
use crate::input::topology::{self, TopologyArgs};
use crate::input::tree::tree_parser;
use crate::job::load_topology;
use crate::output::picture::{self, Drawing};
use crate::system::memory;
use crate::terminal::target::Targets;
use crate::terminal::{exit, files, style};
use spanlab_study::problem::verify_answer;
use spanlab_study::report::check::Checked;

const EXAMPLES: &str = "\
FILE is what a program printed: lines of `node father`, a table with a header, sentences such as
`Process: 1; Parent: 0`, an object or a list of fathers, the tree's edges, or a JSON report.

Examples:
  printf '1 0\\n2 1\\n3 2\\n' | launcher check ring:4 - --tree dfs
  java GHS input.txt | launcher check input.txt - --tree mst --svg verdict.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    /// The father pointers or the tree's edges, or `-` for standard input
    file: String,

    /// What they must form
    #[arg(long, value_parser = tree_parser(), ignore_case = true)]
    tree: TreeKind,

    /// What a row of two nodes means, where FILE does not say [default: by its content]
    #[arg(long, value_enum, ignore_case = true)]
    rows: Option<Meaning>,

    /// Draw the tree on the graph, and mark the nodes and links at fault
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Print the verdict as one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        ensure!(
            self.topology.topology != "-" || self.file != "-",
            "only one of TOPOLOGY and FILE can be `-`"
        );
        let topology = &load_topology(&self.topology)?;
        let text = topology::read_text(&self.file)?;
        let mut targets = Targets::besides_all(&[
            (&self.topology.topology, "the topology"),
            (&self.file, "the file that is checked"),
        ]);
        let svg = match targets.claim_if_given("--svg", &self.svg)? {
            Some(target) => Some((target, Drawing::of(topology)?)),
            None => None,
        };
        let kind = self.tree;
        let question = Question {
            topology,
            kind,
            is_root_fixed: self.topology.root.is_some(),
            meaning: self.rows,
            free_bytes: memory::free_bytes(),
        };
        let answer = &pointers::read(&text, question).with_context(|| topology::name_of(&self.file))?;
        answer.notes.iter().for_each(|note| say!("note: {note}"));
        let (fathers, verdict) = verify_answer(&topology.graph, answer, kind);
        let checked = Checked { topology, kind, answer, fathers, verdict };
        let violations = &checked.verdict.violations;
        if self.json {
            let root = topology.graph.id(answer.root);
            files::print_json(
                &json!({"root": root, "valid": violations.is_empty(), "violations": violations}),
            )
        } else {
            files::print(&style::for_stdout(&(checked.text() + "\n")))
        }?;
        if let Some((target, drawing)) = svg {
            picture::write_check(&checked, &topology::name_of(&self.file), &drawing, target)?;
        }
        Ok(exit::of_verdict(violations.is_empty()))
    }
}
