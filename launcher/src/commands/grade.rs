//! `launcher grade`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, anyhow};
use spanlab_node::program::ProgramConfig;

use crate::cluster::parse_seconds;
use crate::input::assignment;
use crate::job::{Prints, load_program};
use crate::output::story;
use crate::terminal::monitor::Terminal;
use crate::terminal::target::Targets;
use crate::terminal::{exit, files, interrupt};
use spanlab_study::assignment::Assignment;
use spanlab_study::grading::{self, Finding};
use spanlab_study::job::Algorithm;
use spanlab_study::replay::Replay;
use spanlab_study::report::grades::Grades;

const EXAMPLES: &str = "\
The exit status is 0 for full marks, 1 for less, and 2 for a bad assignment or a program that cannot be started.
It is 3, and there is no score, if the machine refuses a process, a thread or an open file.

Examples:
  launcher grade deploy/assignments/dfs.toml --program 'python3 dfs.py'
  launcher grade echo.toml --program 'java Algorithm' --gradescope results.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A TOML file with the kind of tree, the topologies, and the tests with their points
    assignment: String,

    /// The command that starts the program, such as 'python3 dfs.py'. It is not sandboxed
    #[arg(long, value_name = "CMD")]
    program: String,

    /// Take the program for hung if one step lasts this long [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    step_timeout: Option<Duration>,

    /// Print the scores as one JSON document
    #[arg(long)]
    json: bool,

    /// Write the scores as Gradescope's results.json
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,

    /// Write the scores as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Write the run of the first failed test, for `launcher replay`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

/// A score does not depend on its story, so only Ctrl-C is an error.
fn tell(replay: &Replay, deliveries: u64) -> Result<String> {
    let told = story::retell(replay, deliveries, None).unwrap_or_default();
    interrupt::check()?;
    Ok(told)
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let assignment = assignment::read(&self.assignment)?;
        let mut targets = Targets::besides_all(&[(&self.assignment, "the assignment")]);
        let gradescope = targets.claim_if_given("--gradescope", &self.gradescope)?;
        let junit = targets.claim_if_given("--junit", &self.junit)?;
        let save = targets.claim_if_given("--save", &self.save)?;

        let findings = match self.program(&assignment) {
            Ok(program) => grading::grade(&assignment, program, &Terminal)?,
            Err(why) => grading::no_points(&assignment, Finding::NoStart(format!("{why:#}"))),
        };
        let grades = Grades::new(&assignment, findings, &tell)?;
        let run = grades.saved_run();
        if save.is_some() && run.is_none() {
            say!("note: there is no run to write");
        }
        let contents =
            [gradescope.zip(Some(grades.gradescope())), junit.zip(Some(grades.junit())), save.zip(run)];
        let written = contents.into_iter().flatten().map(|(file, text)| file.write(text.as_bytes()));
        let written = written.fold(Ok(()), exit::both);
        let printed = match (self.json, grades.no_start()) {
            (true, _) => files::print_json(&grades.json()),
            (false, None) => files::print(&grades.text()),
            (false, Some(_)) => Ok(()),
        };
        let status =
            grades.no_start().map_or(Ok(exit::of_verdict(grades.is_full())), |why| Err(anyhow!("{why}")));
        exit::both(exit::both(written, printed), status)
    }

    fn program(&self, assignment: &Assignment) -> Result<Algorithm> {
        let mut config = ProgramConfig::new(self.program.clone(), assignment.tree);
        config.stabilizing = assignment.stabilizing;
        config.arbitrary = assignment.arbitrary;
        config.quiescent = assignment.quiescent;
        config.step_timeout = self.step_timeout.map(|time| time.as_secs_f64());
        load_program(config, Prints::Hidden)
    }
}
