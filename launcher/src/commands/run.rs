//! `launcher run`.

use std::process::ExitCode;

use anyhow::{Result, ensure};
use spanlab_proto::Fault;

use crate::cluster::BackendArgs;
use crate::job::JobArgs;
use crate::output::ViewArgs;
use crate::output::report;
use crate::session::Session;
use crate::terminal::progress::Progress;
use crate::terminal::target::Targets;
use spanlab_study::events::Sink;
use spanlab_study::fault;
use spanlab_study::job::Job;

/// The most faults of one `--chaos`.
const CHAOS_FAULTS: u32 = 100_000;

const EXAMPLES: &str = "\
Examples:
  launcher run grid:3x4 -a awerbuch-dfs
  launcher run ring:5 --pace 500
  launcher run grid:4x4 -a layered-bfs --html replay.html --svg tree.svg
  launcher run grid:300x300 --backend sim --schedule stall --seed 7
  launcher run grid:3x3 -a collin-dolev-dfs --fault 'kill 4' --fault 'restart 4'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,

    /// Taken only to say where it belongs
    #[arg(long, hide = true)]
    web: bool,

    #[arg(long, hide = true, requires = "web")]
    port: Option<u16>,
}

/// What `up` takes too.
#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Options {
    #[command(flatten)]
    pub(super) job: JobArgs,

    #[command(flatten)]
    pub(super) backend: BackendArgs,

    /// Once settled: 'kill N', 'restart N', 'cut A B', 'heal A B', 'corrupt N' or 'corrupt all' (repeatable)
    #[arg(long, value_name = "FAULT")]
    fault: Vec<String>,

    /// Then apply this many seeded random faults
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(..=i64::from(CHAOS_FAULTS)))]
    chaos: Option<u32>,

    /// Print the report as one JSON document
    #[arg(long)]
    pub(super) json: bool,

    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        ensure!(
            !self.web,
            "--web needs a cluster that stays up: use `launcher up` in place of `launcher run`. \
             To replay a run in the browser, use --html FILE"
        );
        let options = &self.options;
        let job = options.load()?;
        let faults = options.faults(&job)?;
        let mut session = options.start(&job, options.sinks(&job)?)?;
        let ran = session.run(&faults);
        report::conclude(session, ran, options.json)
    }
}

impl Options {
    pub(super) fn load(&self) -> Result<Job> {
        self.backend.schedule(self.job.load_for_any_backend()?, self.job.topology.seed)
    }

    pub(super) fn sinks<'j>(&self, job: &'j Job) -> Result<Vec<Box<dyn Sink + 'j>>> {
        self.view.sinks(job, Targets::besides(&self.job.topology.topology), self.backend.backend.name())
    }

    pub(super) fn start<'j>(&self, job: &'j Job, sinks: Vec<Box<dyn Sink + 'j>>) -> Result<Session<'j>> {
        Session::start(job, &self.backend, self.job.topology.seed, sinks)
    }

    pub(super) fn faults(&self, job: &Job) -> Result<Vec<Fault>> {
        let _progress = self.chaos.map(|_| Progress::doing("choosing the faults"));
        fault::plan(&self.fault, self.chaos, self.job.topology.seed, &job.topology, job.entry)
    }
}
