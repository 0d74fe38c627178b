//! The ways to run a job. Each gives a [`Cluster`], and all gather the same things.
//!
//! `sim` wraps the simulator. Every real backend is a [`Fleet`], which only starts, reaches and
//! kills nodes; `live` turns any fleet into a cluster.

mod children;
pub(crate) mod containers;
mod control;
pub(crate) mod lab;
mod live;
mod local;
mod partition;
mod remote;
mod sim;

use std::time::Duration;

use anyhow::{Result, bail, ensure};
pub(crate) use live::{Fleet, Live};
pub(crate) use remote::{Contact, Remote};
pub(crate) use sim::Sim;
use spanlab_proto::Fault;
use spanlab_proto::trace::TracedStep;
use spanlab_study::outcome::{Gathered, Loss};

use crate::job::OnRealNodes;
use crate::job::{NodeArgs, ScheduleArgs};
use containers::{Containers, Packing, image};
use spanlab_study::job::Job;

/// How soon a dead node is noticed, at most, while the launcher waits for something else.
pub(crate) const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// How long one attempt to reach a node over TCP may take.
pub(crate) const CALL_TIME: Duration = Duration::from_secs(2);

/// The longest `--timeout`, in seconds.
const TIMEOUT_SECONDS: f64 = 1e6;

/// Lines of a dead node's log that are shown.
pub(crate) const LAST_LOG_LINES: usize = 6;

/// A running network. Dropping it removes all that it started.
pub(crate) trait Cluster {
    /// Lets it work for a moment: a few seconds at most.
    fn advance(&mut self) -> Result<Advance>;

    /// Applies a fault that makes sense, while it is at rest.
    fn apply(&mut self, fault: Fault) -> Result<()>;

    /// Fails if a node has died that no fault killed. For a cluster that stays up.
    fn check_health(&mut self) -> Result<()>;

    /// Has the nodes record their steps, or stop. They begin by recording none.
    fn set_recording(&mut self, on: bool) -> Result<()>;

    /// The steps recorded since the last call.
    fn take_steps(&mut self) -> Result<RecordedSteps>;

    /// The machines that were lost since the last call. The cluster has to settle without them.
    fn take_losses(&mut self) -> Vec<Loss> {
        Vec::new()
    }
}

#[derive(Default)]
pub(crate) struct RecordedSteps {
    /// With their nodes. Each node's are in order.
    pub(crate) steps: Vec<(usize, TracedStep)>,
    /// Whether some were lost for want of room.
    pub(crate) overflowed: bool,
}

pub(crate) enum Advance {
    /// What it is doing, in a few words.
    Working(String),
    /// Nothing is in flight, and nothing will change.
    AtRest(Box<Gathered>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Backend {
    /// One process per node, on this machine
    #[default]
    Local,
    /// A deterministic simulator
    Sim,
    /// Containers, with Docker Compose
    Compose,
    /// Containers, across the machines of a Docker swarm
    Swarm,
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct BackendArgs {
    /// Where the nodes run
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub(crate) backend: Backend,

    /// The containers' image, from `launcher image` [default: one built for this run]
    #[arg(long, value_name = "NAME", value_parser = image::parse_name)]
    pub(crate) image: Option<String>,

    /// For --program: an image that can run it, such as python:3-slim
    #[arg(long, value_name = "NAME", value_parser = image::parse_name, conflicts_with = "image")]
    pub(crate) base_image: Option<String>,

    #[command(flatten)]
    packing: Packing,

    #[command(flatten)]
    pub(crate) nodes: NodeArgs,

    /// Give up after this long without progress
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    pub(crate) timeout: Duration,

    /// Show every node's log, as --pace does
    #[arg(short, long)]
    pub(crate) verbose: bool,

    #[command(flatten)]
    schedule: ScheduleArgs,
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0 && seconds <= TIMEOUT_SECONDS);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or(format!("expected seconds, above 0 and at most {TIMEOUT_SECONDS}"))
}

impl Backend {
    /// Its name in reports.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Backend::Local => "local",
            Backend::Sim => "sim",
            Backend::Compose => "compose",
            Backend::Swarm => "swarm",
        }
    }
}

impl BackendArgs {
    pub(crate) fn shows_logs(&self) -> bool {
        self.verbose || self.nodes.pace > 0
    }

    /// Gives a job for the simulator its schedule.
    pub(crate) fn schedule(&self, job: Job, seed: u64) -> Result<Job> {
        match (self.backend, self.schedule.any_given()) {
            (Backend::Sim, _) => Ok(Job { simulated: Some(self.schedule.load(&job.topology, seed)?), ..job }),
            (_, Some(option)) => bail!("{option}; add --backend sim"),
            (_, None) => job.ensure_sends_messages().map(|()| job),
        }
    }

    /// Starts the nodes. They take their first step in the first [`Cluster::advance`].
    pub(crate) fn start<'j>(&self, job: &'j Job, seed: u64) -> Result<Box<dyn Cluster + 'j>> {
        let in_containers = matches!(self.backend, Backend::Compose | Backend::Swarm);
        for (option, is_given) in [
            ("--image", self.image.is_some()),
            ("--base-image", self.base_image.is_some()),
            ("--nodes-per-container", self.packing.nodes_per_container.is_some()),
        ] {
            ensure!(in_containers || !is_given, "{option} is for containers; add --backend compose or swarm");
        }
        if self.backend == Backend::Sim {
            ensure!(
                !self.shows_logs(),
                "--pace and --verbose are for real nodes; drop them, or --backend sim"
            );
            return Ok(Box::new(Sim::new(job)?));
        }
        let timeout = self.timeout + job.own_waits(Duration::from_millis(self.nodes.pace));
        let began = std::time::Instant::now();
        let fleet: Box<dyn Fleet> = match in_containers {
            true => Box::new(Containers::start(job, self, timeout)?),
            false => Box::new(local::Local::start(job, self.nodes, self.shows_logs(), timeout)?),
        };
        Ok(Box::new(Live::launched(job, fleet, began, timeout, seed)))
    }
}
