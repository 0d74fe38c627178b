//! `launcher run`.

use std::process::ExitCode;

use anyhow::{Context, Result};
use spanlab_proto::{Damage, Fault};

use crate::backend::BackendArgs;
use crate::job::{Job, JobArgs};
use crate::limits::CHAOS_FAULTS;
use crate::progress::Progress;
use crate::session::Session;
use crate::trace::Sink;
use crate::view::ViewArgs;
use crate::{fault, report};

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
        let job = self.job.load()?;
        let faults = self.faults(&job)?;
        let mut session = self.start(&job, self.sinks(&job)?)?;
        let (ran, written) = (go_through(&mut session, &faults), session.write_files());
        ran?;
        let status = report::print(&session.finish(), self.json)?;
        written.map(|()| status)
    }

    pub(super) fn sinks<'j>(&self, job: &'j Job) -> Result<Vec<Box<dyn Sink + 'j>>> {
        self.view.sinks(job, &self.job.topology.topology, self.backend.backend.name())
    }

    pub(super) fn start<'j>(&self, job: &'j Job, sinks: Vec<Box<dyn Sink + 'j>>) -> Result<Session<'j>> {
        let BackendArgs { backend, .. } = self.backend;
        let mut session = Session::new(job, backend.name(), self.backend.shows_logs(), || {
            self.backend.start(job, self.job.topology.seed)
        })?;
        session.record(sinks)?;
        Ok(session)
    }

    /// All of them, so that a typo in the last is found before anything starts.
    pub(super) fn faults(&self, job: &Job) -> Result<Vec<Fault>> {
        if self.fault.is_empty() && self.chaos.is_none() {
            return Ok(Vec::new());
        }
        fault::ensure_tolerated(job.entry)?;
        let (graph, mut rng) = (&job.topology.graph, fastrand::Rng::with_seed(self.job.topology.seed));
        let mut damage = Damage::none(graph);
        let chaos = (0..self.chaos.unwrap_or(0)).map(|_| None);
        let plan = |words: Option<&String>| {
            let fault = match words {
                Some(words) => fault::parse(words, &job.topology, &damage)
                    .with_context(|| format!("--fault {words:?}"))?,
                None => fault::random(&mut rng, graph, &damage),
            };
            damage.apply(graph, fault);
            Ok(fault)
        };
        self.fault.iter().map(Some).chain(chaos).map(plan).collect()
    }
}

fn go_through(session: &mut Session, faults: &[Fault]) -> Result<()> {
    session.settle()?;
    let mut progress = Progress::new(true);
    for (done, &fault) in faults.iter().enumerate() {
        progress.show(&format!("fault {} of {}", done + 1, faults.len()));
        session.apply(fault)?;
        session.settle()?;
    }
    Ok(())
}
