//! `launcher play`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::input::topology::TopologyArgs;
use crate::job::OnRealNodes;
use crate::job::{AlgorithmArgs, Prints, load_topology_for};
use crate::output::page::play::{self, Save};
use crate::terminal::monitor::Terminal;
use spanlab_study::job::Job;
use spanlab_study::play::Game;

const EXAMPLES: &str = "\
It prints the address of a page, on which you choose the message that arrives next. `quit` or Ctrl-C ends it.

Examples:
  launcher play complete:4
  launcher play complete:5 -a bellman-ford-bfs --save run.json
  launcher play ring:4 --program 'python3 dfs.py' --tree dfs";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("seed", |arg| arg.help("Seeds the schedules that finish a run, and `random:N:M`")))]
pub(crate) struct Args {
    #[command(flatten)]
    topology: TopologyArgs,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    /// Let a link deliver in any order
    #[arg(long)]
    unordered: bool,

    /// Write the run for `launcher replay`: on Save, and at the end if you made a move
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// The page's port [default: any that is free]
    #[arg(long)]
    port: Option<u16>,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        // Each move repeats the run, and would repeat all that a program prints.
        let algorithm = self.algorithm.load(Prints::Hidden)?;
        let job = Job::new(load_topology_for(&algorithm, &self.topology)?, &algorithm);
        job.ensure_sends_messages()?;
        let save = self.save.map(|path| Save::claim(path, self.topology.topology)).transpose()?;
        job.ensure_program_starts()?;
        let game = Game::new(job, self.unordered, self.topology.seed, &Terminal)?;
        play::serve(game, self.port.unwrap_or(0), save).map(|()| ExitCode::SUCCESS)
    }
}
