//! Any fleet of real nodes as a cluster: links it, starts it, and decides when it is at rest.

mod losses;
mod program;
mod recording;
mod snapshot;
mod watch;

use std::time::{Duration, Instant};

use anyhow::Result;
use fastrand::Rng;
use spanlab_node::limits::{longest_relink, longest_silence};
use spanlab_proto::wire::{Reply, Request};
use spanlab_proto::{Damage, Fault, Graph};

use super::{Advance, Cluster, Gathered, Loss, RecordedSteps};
use crate::backend::CALL_TIME;
use crate::backend::LONGEST_WAIT;
use crate::job::Job;
use crate::terminal::clock::{self, Moment};
use crate::terminal::exit::cluster_failed;
use crate::terminal::words::{count, grouped, list};
use snapshot::Snapshot;
use watch::{Observed, Watch};

/// The bounds of the pause between two snapshots.
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

/// Real nodes, wherever they run. Dropping it removes all that it started.
pub(crate) trait Fleet {
    /// Sends each request to its node, and returns the reply or why there is none.
    /// Fails if it knows that a node has died.
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>>;

    /// Ends a node with SIGKILL.
    fn kill(&mut self, node: usize) -> Result<()>;

    /// Starts a killed node afresh. It answers requests, and waits for [`Request::Start`].
    fn revive(&mut self, node: usize) -> Result<()>;

    /// The slowest heartbeat among the nodes. All of their own waits follow from it.
    fn heartbeat(&self) -> Duration;

    /// The machines that were found to be lost since the last call. Their nodes count as killed.
    fn take_losses(&mut self) -> Vec<Loss> {
        Vec::new()
    }

    /// What the user should know of a verdict on these nodes.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The node's process id, if it is a child of the launcher.
    fn pid(&self, _node: usize) -> Option<u32> {
        None
    }
}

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
        let needs_all = needs_all || !job.entry.about.stabilizing;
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
        let (algorithm, stabilizing) = (self.job.entry.full_name(), self.job.entry.about.stabilizing);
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
                        && snapshot::fits(&status, self.graph.degree(node), stabilizing) =>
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
        } else if self.job.entry.about.stabilizing && snapshot.matches(&self.damage) {
            heartbeat
        } else if snapshot.lacks_link(&self.damage) {
            longest_relink(heartbeat)
        } else {
            Duration::ZERO
        }
    }

    /// In someone else's cluster, takes what has long been missing to be gone. Gives a warning of
    /// each, or `None` while it is too early for any verdict.
    fn observe(&mut self, snapshot: &Snapshot, asked: Moment) -> Result<Option<Vec<String>>> {
        let Stage::Watching(watch) = &mut self.stage else { return Ok(Some(Vec::new())) };
        Ok(match watch.observe(snapshot, asked, longest_relink(self.fleet.heartbeat()))? {
            Observed::TooEarly => {
                self.progressed = Moment::now();
                None
            }
            Observed::Nothing => Some(Vec::new()),
            Observed::Damage(damage, warnings) => {
                self.damage = damage;
                Some(warnings)
            }
        })
    }

    /// Says what the cluster is doing, or fails if it has made no progress for too long.
    fn working(&mut self, snapshot: &Snapshot) -> Result<Advance> {
        self.ensure_not_endless(snapshot)?;
        let progress = snapshot.progress(self.job.entry.about.stabilizing);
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
        let starts = match self.job.entry.about.stabilizing {
            true => self.to_all(Request::Start),
            false => vec![(self.job.topology.root, Request::Start)],
        };
        self.command(&starts, self.timeout)?;
        Ok(Advance::Working("started".into()))
    }

    /// A one-shot run is over when the root has terminated and the links have drained.
    fn await_termination(&mut self) -> Result<Advance> {
        let (root, wait) = (self.job.topology.root, self.long_wait());
        clock::sleep(self.pause)?;
        if !self.is_watching() {
            self.command(&[(root, Request::AwaitEnd(wait.as_millis() as u64))], wait + self.timeout)?;
        }
        let (asked, snapshot) = (Moment::now(), self.snapshot()?);
        let is_known = self.observe(&snapshot, asked)?.is_some();
        let took = snapshot.status(root).and_then(|status| status.terminated_after);
        if took.is_some() || self.is_watching() {
            self.pause = (2 * self.pause).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
        let took = match took {
            _ if !is_known || !snapshot.is_drained() => None,
            Some(seconds) => Some(Duration::try_from_secs_f64(seconds).unwrap_or_default()),
            None => self.gone_quiet(&snapshot)?,
        };
        match took {
            Some(took) => self.gather(snapshot, took, Vec::new()),
            None => self.working(&snapshot),
        }
    }

    /// A self-stabilizing cluster has settled when, between two snapshots, nothing changed, all that
    /// was in flight arrived, and every copy equals its source.
    fn await_stabilization(&mut self) -> Result<Advance> {
        clock::sleep(self.pause)?;
        let (asked, snapshot) = (Moment::now(), self.snapshot()?);
        let notes = self.observe(&snapshot, asked)?;
        let agrees = notes.is_some() && snapshot.matches(&self.damage) && snapshot.registers_agree();
        let earlier =
            self.quiet_since.take().filter(|earlier| agrees && snapshot.is_unchanged_since(earlier));
        if earlier.as_ref().is_some_and(|earlier| snapshot.has_received_all_of(earlier)) {
            let took = snapshot.last_change_after(self.started);
            return self.gather(snapshot, took, notes.unwrap_or_default());
        }
        if agrees && earlier.is_none() {
            // That is progress, however long silent nodes made the snapshot. Look again at once to confirm.
            (self.progressed, self.pause) = (Moment::now(), Duration::ZERO);
        } else {
            // Leave the nodes most of the machine.
            let pause = (self.started.elapsed() / 8).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            self.pause = pause.max(asked.elapsed()).min(LONGEST_WAIT);
        }
        let advance = self.working(&snapshot);
        self.quiet_since = earlier.or(agrees.then_some(snapshot));
        advance
    }

    fn gather(
        &mut self,
        snapshot: Snapshot<'j>,
        algorithm: Duration,
        mut warnings: Vec<String>,
    ) -> Result<Advance> {
        let losses = self.losses.len();
        let violations = Vec::from_iter(self.impurity(&snapshot)?);
        if self.losses.len() > losses {
            return self.working(&snapshot);
        }
        warnings.extend(self.fleet.warnings());
        let silences =
            snapshot.silences().saturating_sub(std::mem::replace(&mut self.silences, snapshot.silences()));
        if silences > 0 {
            warnings.push(format!("{} went silent and had to be redialed", count(silences, "connection")));
        }
        let gathered = Gathered {
            damage: self.damage.clone(),
            pids: (0..self.graph.node_count()).map(|node| self.fleet.pid(node)).collect(),
            messages: snapshot.messages_since(self.before_fault.as_ref()),
            outputs: (0..self.graph.node_count())
                .map(|node| snapshot.status(node).map(|up| up.output.clone()).unwrap_or_default())
                .collect(),
            measures: None,
            setup: (!self.is_watching()).then(|| self.started - self.began),
            algorithm,
            warnings,
            violations,
        };
        self.note_rest(snapshot);
        Ok(Advance::AtRest(Box::new(gathered)))
    }

    /// The same request about a link, to each of its ends that is running.
    fn to_both_ends(&self, a: usize, b: usize, request: fn(u32) -> Request) -> Vec<(usize, Request)> {
        let running = [(a, b), (b, a)].into_iter().filter(|&(end, _)| !self.damage.is_down(end));
        running.filter_map(|(end, other)| Some((end, request(self.graph.port_to(end, other)?)))).collect()
    }
}

impl Cluster for Live<'_> {
    fn advance(&mut self) -> Result<Advance> {
        let advance = match self.stage {
            Stage::Linking => self.link(),
            _ if self.job.entry.about.stabilizing => self.await_stabilization(),
            _ => self.await_termination(),
        };
        // Asking a failed cluster for its steps could take another whole timeout.
        self.is_recording &= advance.is_ok();
        advance
    }

    fn apply(&mut self, fault: Fault) -> Result<()> {
        self.before_fault = Some(self.snapshot()?);
        self.began = Instant::now();
        if let Fault::Kill(node) | Fault::Restart(node) = fault
            && !self.damage.is_down(node)
        {
            self.fleet.kill(node)?;
        }
        self.damage.apply(self.graph, fault);
        let mut requests = match fault {
            Fault::Kill(_) => Vec::new(),
            Fault::Restart(node) => {
                self.losses.iter_mut().for_each(|loss| loss.nodes.retain(|&lost| lost != node));
                let held = self.revive(node)?;
                let cut =
                    self.graph.ports(node).filter(|&port| self.damage.is_cut(self.graph.link(node, port)));
                cut.map(Request::Cut)
                    .chain([Request::Start])
                    .map(|request| (node, request))
                    .chain(held)
                    .collect()
            }
            Fault::Cut(a, b) => self.to_both_ends(a, b, Request::Cut),
            Fault::Heal(a, b) => self.to_both_ends(a, b, Request::Heal),
            Fault::Corrupt(node) => vec![(node, Request::Corrupt(0))],
            Fault::CorruptAll => self.to_all(Request::Corrupt(0)),
        };
        for (_, request) in &mut requests {
            if let Request::Corrupt(seed) = request {
                *seed = self.rng.u64(..);
            }
        }
        // Recovery from a kill begins with the signal; from the others, with these requests.
        self.started = if requests.is_empty() { self.began } else { Instant::now() };
        (self.progressed, self.pause) = (Moment::now(), SHORTEST_PAUSE);
        self.command(&requests, self.timeout).map(drop)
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
