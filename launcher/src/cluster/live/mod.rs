//! Any [`Fleet`] of real nodes as a cluster.
//!
//! This file links the nodes, starts them, and times them out. It sees them through a `snapshot` of their
//! statuses. `rest` decides when they are at rest, and `faults` injects a fault.

mod faults;
mod fleet;
mod losses;
mod program;
mod recording;
mod rest;
mod snapshot;
mod watch;

use std::time::{Duration, Instant};

use anyhow::Result;
use fastrand::Rng;
use spanlab_node::limits::{longest_relink, longest_silence};
use spanlab_proto::model::Start;
use spanlab_proto::wire::control::{Reply, Request};
use spanlab_proto::{Damage, Fault, Graph};

use super::{Advance, Cluster, RecordedSteps};
use crate::cluster::{CALL_TIME, LONGEST_WAIT};
use crate::terminal::clock::Moment;
use crate::terminal::exit::cluster_failed;
use crate::terminal::words::{count, grouped, list};
pub(crate) use fleet::Fleet;
use snapshot::Snapshot;
use spanlab_study::job::Job;
use spanlab_study::outcome::Loss;
use watch::Watch;

enum Stage {
    /// The launcher's own nodes hold back until all links are up, so that set-up is timed apart.
    Linking,
    Running,
    /// Someone else's nodes. Any may be absent.
    Watching(Watch),
}

pub(crate) struct Live<'j> {
    job: &'j Job,
    graph: &'j Graph,
    fleet: Box<dyn Fleet + 'j>,
    timeout: Duration,
    /// How long the nodes may take to give up a silent neighbor, by their configs.
    silence: Duration,
    rng: Rng,
    stage: Stage,
    damage: Damage,
    /// Those that are in `damage`, but have not been taken yet.
    losses: Vec<Loss>,
    /// When the present phase's set-up began, and when its algorithm did.
    began: Instant,
    started: Instant,
    /// The last measure of progress, and when it was new.
    progress: u64,
    progressed: Moment,
    /// The cluster just before the last fault.
    before_fault: Option<Snapshot<'j>>,
    /// The earliest snapshot since which nothing has changed.
    quiet_since: Option<Snapshot<'j>>,
    /// Before the next snapshot.
    pause: Duration,
    /// The connections that had gone silent by the last verdict, which has warned of them.
    silences: u64,
    is_recording: bool,
}

impl<'j> Live<'j> {
    /// For nodes that the launcher began to start at `began`, and that wait for its word.
    pub(crate) fn launched(
        job: &'j Job,
        fleet: Box<dyn Fleet + 'j>,
        began: Instant,
        timeout: Duration,
        seed: u64,
    ) -> Self {
        let graph = &job.topology.graph;
        Live {
            job,
            graph,
            fleet,
            timeout,
            silence: Duration::ZERO,
            rng: Rng::with_seed(seed),
            stage: Stage::Linking,
            damage: Damage::none(graph),
            losses: Vec::new(),
            began,
            started: began,
            progress: 0,
            progressed: Moment::now(),
            before_fault: None,
            quiet_since: None,
            pause: Duration::ZERO,
            silences: 0,
            is_recording: false,
        }
    }

    /// For nodes that run by themselves. With `needs_all`, an absent one is waited for even if the
    /// algorithm could do without it.
    pub(crate) fn watched(
        job: &'j Job,
        fleet: Box<dyn Fleet + 'j>,
        timeout: Duration,
        silence: Duration,
        needs_all: bool,
    ) -> Self {
        let needs_all = needs_all || !job.entry.model().takes_faults();
        let stage = Stage::Watching(Watch::new(job.topology.graph.node_count(), needs_all, timeout));
        Live { stage, silence, ..Live::launched(job, fleet, Instant::now(), timeout, 0) }
    }

    fn is_watching(&self) -> bool {
        matches!(self.stage, Stage::Watching(_))
    }

    fn to_all(&self, request: Request) -> Vec<(usize, Request)> {
        let nodes =
            (0..self.graph.node_count()).filter(|&node| self.is_watching() || !self.damage.is_down(node));
        nodes.map(|node| (node, request.clone())).collect()
    }

    /// The larger the cluster, the more a snapshot costs, and the longer we wait between two.
    fn long_wait(&self) -> Duration {
        LONGEST_WAIT.min(self.timeout).min(Duration::from_millis(250 + 2 * self.graph.node_count() as u64))
    }

    /// Sends requests that each node must answer, and returns whether all were [`Reply::Done`].
    fn command(&mut self, requests: &[(usize, Request)], patience: Duration) -> Result<bool> {
        let mut all_done = true;
        for (&(node, _), reply) in requests.iter().zip(self.ask(requests, patience)?) {
            match reply {
                Ok(reply) => all_done &= reply == Reply::Done,
                Err(_) if self.damage.is_down(node) => {}
                Err(why) => return Err(self.unanswered(node, why)),
            }
        }
        Ok(all_done)
    }

    fn snapshot(&mut self) -> Result<Snapshot<'j>> {
        let snapshot = self.snapshot_without(None)?;
        let is_silent = |node| snapshot.status(node).is_none() && !self.damage.is_down(node);
        if let Some(failure) = snapshot.failure() {
            Err(self.failed(&snapshot, failure))
        } else if !self.is_watching() && (0..self.graph.node_count()).any(is_silent) {
            Err(self.timed_out(&snapshot))
        } else {
            Ok(snapshot)
        }
    }

    /// A node that is known to be silent is not waited for a second time.
    fn snapshot_without(&mut self, silent: Option<(usize, String)>) -> Result<Snapshot<'j>> {
        let mut requests = self.to_all(Request::Status);
        let algorithm = self.job.entry.full_name();
        let has_registers = self.job.entry.model().has_registers();
        let mut statuses = vec![Err("it was killed".into()); self.graph.node_count()];
        let patience = if self.is_watching() || silent.is_some() { CALL_TIME } else { self.timeout };
        if let Some((silent, why)) = silent {
            requests.retain(|&(node, _)| node != silent);
            statuses[silent] = Err(why);
        }
        for (&(node, _), reply) in requests.iter().zip(self.ask(&requests, patience)?) {
            statuses[node] = match reply {
                Ok(Reply::Status(status))
                    if status.algorithm == algorithm
                        && snapshot::fits(&status, self.graph.degree(node), has_registers) =>
                {
                    Ok(status)
                }
                Ok(Reply::Status(_)) => {
                    let id = self.graph.id(node);
                    return Err(cluster_failed(format!(
                        "node {id} is running with another config; restart it"
                    )));
                }
                Ok(_) => Err("it answers late".into()),
                Err(why) => Err(why),
            };
        }
        Ok(Snapshot { graph: self.graph, statuses, ended: Instant::now() })
    }

    /// The error for a node that owes an answer. The others' statuses say who waits for whom.
    fn unanswered(&mut self, node: usize, why: String) -> anyhow::Error {
        match self.snapshot_without(Some((node, why))) {
            Ok(others) => self.timed_out(&others),
            Err(error) => error,
        }
    }

    fn timed_out(&self, snapshot: &Snapshot) -> anyhow::Error {
        let seconds = self.timeout.as_secs_f64();
        cluster_failed(format!(
            "timed out: no progress for {seconds} s (see --timeout)\n  {}",
            snapshot.waits(&self.damage)
        ))
    }

    /// The longest wait of the nodes' own that may be holding them up. That is no lack of progress.
    fn own_wait(&self, snapshot: &Snapshot) -> Duration {
        let heartbeat = self.fleet.heartbeat();
        if snapshot.lingering(&self.damage).next().is_some() {
            self.silence.max(longest_silence(heartbeat))
        } else if self.job.entry.model().has_registers() && snapshot.matches(&self.damage) {
            heartbeat
        } else if snapshot.lacks_link(&self.damage) {
            longest_relink(heartbeat)
        } else {
            Duration::ZERO
        }
    }

    /// Says what the cluster is doing, or fails if it has made no progress for too long.
    fn working(&mut self, snapshot: &Snapshot) -> Result<Advance> {
        self.ensure_not_endless(snapshot)?;
        let progress = snapshot.progress(self.job.entry.model().has_registers());
        let lingering = snapshot.lingering(&self.damage).next();
        if progress != self.progress {
            (self.progress, self.progressed) = (progress, Moment::now());
        } else if self.progressed.elapsed() >= self.timeout + self.own_wait(snapshot) {
            return Err(self.timed_out(snapshot));
        }
        let nodes = 0..self.graph.node_count();
        let absent: Vec<_> =
            nodes.filter(|&node| snapshot.status(node).is_none() && !self.damage.is_down(node)).collect();
        Ok(Advance::Working(if !absent.is_empty() {
            format!("waiting for {}", list(absent.into_iter().map(|node| self.graph.id(node)), ", "))
        } else if let Some(lingering) = lingering {
            lingering
        } else if matches!(self.stage, Stage::Linking) {
            format!(
                "{} of {} up",
                grouped(snapshot.links_up() as u64),
                count(self.graph.links().len(), "link")
            )
        } else {
            let sent = count(snapshot.messages_since(self.before_fault.as_ref()).total(), "message");
            format!("{sent}, {} in the tree", count(snapshot.nodes_in_tree(), "node"))
        }))
    }

    fn link(&mut self) -> Result<Advance> {
        let wait = self.long_wait();
        if !self.command(&self.to_all(Request::AwaitLinks(wait.as_millis() as u64)), wait + self.timeout)? {
            // Links to a machine that is lost never come up.
            let snapshot = self.snapshot()?;
            if !snapshot.matches(&self.damage) {
                return self.working(&snapshot);
            }
        }
        self.stage = Stage::Running;
        self.started = Instant::now();
        let starts = if self.job.entry.model().start == Start::Root {
            vec![(self.job.topology.root, Request::Start)]
        } else {
            self.to_all(Request::Start)
        };
        self.command(&starts, self.timeout)?;
        Ok(Advance::Working("started".into()))
    }
}

impl Cluster for Live<'_> {
    fn advance(&mut self) -> Result<Advance> {
        let advance = match self.stage {
            Stage::Linking => self.link(),
            _ if self.job.entry.model().ends() => self.await_termination(),
            _ => self.await_stabilization(),
        };
        // Asking a failed cluster for its steps could take another whole timeout.
        self.is_recording &= advance.is_ok();
        advance
    }

    fn apply(&mut self, fault: Fault) -> Result<()> {
        self.inject(fault)
    }

    fn check_health(&mut self) -> Result<()> {
        let snapshot = self.snapshot()?;
        if self.losses.is_empty() {
            self.note_rest(snapshot);
        }
        Ok(())
    }

    fn take_losses(&mut self) -> Vec<Loss> {
        std::mem::take(&mut self.losses)
    }

    fn set_recording(&mut self, on: bool) -> Result<()> {
        self.command(&self.to_all(Request::Record(on)), self.timeout)?;
        self.is_recording = on;
        if on { Ok(()) } else { self.drain().map(drop) }
    }

    fn take_steps(&mut self) -> Result<RecordedSteps> {
        if self.is_recording { self.drain() } else { Ok(RecordedSteps::default()) }
    }
}
