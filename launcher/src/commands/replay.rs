//! `launcher replay`.

use std::process::ExitCode;

use anyhow::Result;

use crate::cluster::Backend;
use crate::job::{AlgorithmArgs, load_replay};
use crate::output::{ViewArgs, report};
use crate::session::Session;
use crate::terminal::files;
use crate::terminal::target::Targets;
use spanlab_study::replay::Replay;
use spanlab_study::report::story::Story;

const EXAMPLES: &str = "\
The saved order is followed as far as it fits. A delivery that the algorithm no longer calls for is
skipped, and after the last the oldest message goes first. So a mended algorithm can be tried on it.

Examples:
  launcher replay failure.json --html failure.html
  launcher replay failure.json --program 'python3 dfs.py'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("algorithm", |arg| arg.help("The algorithm [default: the one that the file names]")))]
pub(crate) struct Args {
    /// A run that `explore`, `play` or `grade` saved, or `-` for standard input
    file: String,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    /// Print the report as one JSON document, and not the steps
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let (Replay { job, faults }, story) = (load_replay(&self.file, &self.algorithm)?, Story::default());
        let targets = Targets::besides_all(&[(&self.file, "the saved run")]);
        let mut sinks = self.view.sinks(&job, targets, Backend::Sim.name())?;
        if !self.json {
            sinks.push(Box::new(story.clone()));
        }
        let mut session = Session::simulate(&job, sinks)?;
        let ran = session.run(&faults);
        let told = if self.json { Ok(()) } else { files::print(&(story.text() + "\n")) };
        report::conclude(session, ran, self.json).and_then(|status| told.map(|()| status))
    }
}
