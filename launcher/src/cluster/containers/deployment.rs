//! A run's containers as Docker knows them: starting them, and finding out why one is silent.

use std::time::Duration;

use anyhow::{Result, ensure};
use spanlab_node::Key;

use super::capacity::{ensure_memory, warn_of_arp_overflow};
use super::cleanup::Cleanup;
use super::compose::Compose;
use super::docker::{Client, ENGINE_TIME, ensure_engine, last_lines};
use super::image;
use super::logs::Follower;
use super::orchestrator::{Machine, Orchestrator, State};
use super::placement::Placement;
use super::program_image::{ProgramImage, entrypoint};
use super::project;
use super::relay::Relay;
use super::swarm::Swarm;
use crate::cluster::{Backend, BackendArgs};
use crate::terminal::clock::{self, Moment};
use crate::terminal::exit::cluster_failed;
use crate::terminal::progress::Progress;
use crate::terminal::words::list;
use spanlab_study::job::Job;

/// How long a service that should run may have no container, not even one in the making.
const TASK_TIME: Duration = Duration::from_secs(30);

/// How long after a container's connection has closed Docker may take to know why.
const EXIT_TIME: Duration = Duration::from_secs(4);

/// The pause between two looks at containers that are starting or ending.
const POLL: Duration = Duration::from_millis(100);

/// How far back in a container's log a dead node's last lines are sought.
const LOG_TAIL_LINES: usize = 10_000;

pub(super) struct Deployment<'j> {
    job: &'j Job,
    pub(super) placement: Placement,
    orchestrator: Box<dyn Orchestrator>,
    cleanup: Cleanup,
}

impl<'j> Deployment<'j> {
    /// Returns once every container is running. Its agent takes orders from whoever has the key.
    pub(super) fn start(job: &'j Job, args: &BackendArgs, key: &Key) -> Result<(Deployment<'j>, Relay)> {
        let is_swarm = args.backend == Backend::Swarm;
        let program = ProgramImage::of(job, args.base_image.as_deref(), args.image.is_some())?;
        ensure_engine()?;
        let orchestrator: Box<dyn Orchestrator> =
            if is_swarm { Box::new(Swarm::find(args.image.is_some())?) } else { Box::new(Compose::find()?) };
        let machines = orchestrator.machines();
        let placement = Placement::new(job, args.packing, &orchestrator.network(), machines.len())?;
        ensure_memory(job, &placement, machines)?;
        warn_of_arp_overflow(job, &placement);
        let kept_image = args.image.clone().map_or_else(image::kept_from_source, |name| Ok(Some(name)))?;
        let cleanup = Cleanup::spawn(is_swarm)?;
        let image = kept_image.map_or_else(|| image::build_for_run(&cleanup, program.as_ref()), Ok)?;
        let yaml = project::for_run(job, &cleanup.run, &image, &placement, machines, args.shows_logs());
        orchestrator.create(&cleanup, &yaml, &placement.services(), key)?;
        // First and alone. Were the image no good, many containers would leave the network at once.
        let relay = Relay::start(&cleanup, &image, &entrypoint(job))?;
        orchestrator.start(&cleanup)?;
        let deployment = Deployment { job, placement, orchestrator, cleanup };
        deployment.await_running().map(|()| (deployment, relay))
    }

    pub(super) fn machines(&self) -> &[Machine] {
        self.orchestrator.machines()
    }

    pub(super) fn lost_machines(&self) -> Result<Vec<usize>> {
        self.orchestrator.lost_machines()
    }

    /// By container.
    fn states(&self) -> Result<Vec<Option<State>>> {
        let mut states = self.orchestrator.states(&self.cleanup.run)?;
        Ok(self.placement.containers.iter().map(|container| states.remove(&container.service)).collect())
    }

    /// The containers that have ended, or are gone.
    pub(super) fn ended(&self) -> Result<Vec<usize>> {
        let states = self.states()?;
        Ok((0..states.len()).filter(|&at| matches!(states[at], None | Some(State::Ended(_)))).collect())
    }

    /// Pulling an image may take long, so `--timeout` does not apply.
    fn await_running(&self) -> Result<()> {
        let began = Moment::now();
        let mut progress = Progress::new(true);
        loop {
            let asked = Moment::now();
            let mut pending = Vec::new();
            for (container, state) in self.states()?.into_iter().enumerate() {
                match state {
                    Some(State::Running) => {}
                    Some(State::Ended(how)) => return Err(self.failure(container, &format!("died ({how})"))),
                    None if began.elapsed() > TASK_TIME => {
                        return Err(self.failure(container, "got no container"));
                    }
                    Some(State::Starting) | None => pending.push(&self.placement.containers[container]),
                }
            }
            if pending.is_empty() {
                return Ok(());
            }
            let lost = self.lost_machines()?;
            if let Some(container) = pending.iter().find(|container| lost.contains(&container.machine)) {
                let name = &self.machines()[container.machine].name;
                return Err(cluster_failed(format!(
                    "the machine {name} was lost before its nodes had started"
                )));
            }
            let waiting =
                format!("waiting for {} to start", list(pending.iter().map(|one| &one.service), ", "));
            ensure!(began.elapsed() < ENGINE_TIME, cluster_failed(format!("gave up {waiting}")));
            progress.show(&waiting);
            clock::sleep(POLL.max(asked.elapsed()))?;
        }
    }

    /// For a container that has stopped answering. Succeeds if its machine turns out to be lost, and
    /// otherwise fails with what became of it. An engine that shuts down ends its containers well
    /// before the swarm misses it.
    pub(super) fn await_loss_of_machine(&self, container: usize, why: &str) -> Result<()> {
        let number = self.placement.containers[container].machine;
        let (Machine { name, detection_time, .. }, began) = (&self.machines()[number], Moment::now());
        let mut progress = Progress::new(true);
        while !self.lost_machines()?.contains(&number) {
            let asked = Moment::now();
            if began.elapsed() >= *detection_time {
                let what = match self.states()?.swap_remove(container) {
                    Some(State::Ended(how)) => Some(format!("died ({how})")),
                    None => Some("died (its container was removed)".into()),
                    Some(_) => (began.elapsed() > EXIT_TIME).then(|| format!("does not answer ({why})")),
                };
                what.map_or(Ok(()), |what| Err(self.failure(container, &what)))?;
            } else {
                progress.show(&format!("waiting to hear whether the machine {name} is lost"));
            }
            clock::sleep(POLL.max(asked.elapsed()).max(*detection_time / 25))?;
        }
        Ok(())
    }

    /// The error for a container, to which this has happened.
    pub(super) fn failure(&self, container: usize, what: &str) -> anyhow::Error {
        let graph = &self.job.topology.graph;
        let placed = &self.placement.containers[container];
        let subject = match placed.nodes[..] {
            [node] => format!("node {}", graph.id(node)),
            _ => format!("the container {}", placed.service),
        };
        self.with_log_tail(container, &subject, what, |_| true)
    }

    /// The same for one node. Lines with no node's prefix, such as a loader's error, may be its own.
    pub(super) fn node_failure(&self, node: usize, what: &str) -> anyhow::Error {
        let id = self.job.topology.graph.id(node);
        let prefix = spanlab_node::log_prefix(id.as_str());
        self.with_log_tail(self.placement.places[node].0, &format!("node {id}"), what, |line| {
            line.split_once(' ').is_some_and(|(_, rest)| rest.starts_with(&prefix) || !rest.starts_with('['))
        })
    }

    fn with_log_tail(
        &self,
        container: usize,
        subject: &str,
        what: &str,
        is_theirs: impl Fn(&str) -> bool,
    ) -> anyhow::Error {
        let placed = &self.placement.containers[container];
        let tail = format!("--tail {LOG_TAIL_LINES}");
        let command = self.orchestrator.logs(&self.cleanup.run, &placed.service, &tail);
        let log = command.and_then(Client::start).and_then(Client::wait).map(|(stdout, stderr)| {
            last_lines(
                &(stdout + &stderr).split_inclusive('\n').filter(|line| is_theirs(line)).collect::<String>(),
            )
        });
        let last = match log {
            Ok(lines) if lines.is_empty() => "It logged nothing.".into(),
            Ok(lines) => format!("Its last log lines:{lines}"),
            Err(_) => "Its log cannot be read.".into(),
        };
        let place = match self.machines() {
            [_] => String::new(),
            machines => format!(" on the machine {}", machines[placed.machine].name),
        };
        cluster_failed(format!("{subject} {what}{place}. {last}"))
    }

    pub(super) fn follow(&self, container: usize) -> Result<Follower> {
        let service = &self.placement.containers[container].service;
        Follower::start(
            self.orchestrator.logs(&self.cleanup.run, service, "--follow")?,
            &self.cleanup.watchers,
        )
    }
}
