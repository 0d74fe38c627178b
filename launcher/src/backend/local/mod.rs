//! Nodes as child processes, linked over loopback.
//!
//! The launcher holds one connection to each. When that ends the child does, however the launcher
//! died. The `spawner` starts the processes, and `callbacks` makes those connections.

mod callbacks;
mod capacity;
mod node_log;

use std::io::{self, ErrorKind};
use std::process::Child;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::{Channel, Key, Socket};
use spanlab_proto::wire::{Reply, Request};

use super::Fleet;
use crate::backend::control::Connections;
use crate::backend::spawner::Spawner;
use crate::job::{Job, NodeArgs};
use crate::terminal::clock::{self, Moment};
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::Progress;
use crate::terminal::system::{self, Connector};
use callbacks::Callbacks;
pub(super) use capacity::cluster_bytes;
use node_log::NodeLog;

/// If this variable is set, Linux reaches its nodes as the other systems do.
const PORTABLE_VARIABLE: &str = "SPANLAB_PORTABLE";

/// The pause between two looks for nodes that have yet to connect.
const CONNECT_PAUSE: Duration = Duration::from_millis(1);

pub(super) struct Local<'j> {
    job: &'j Job,
    pace_ms: u64,
    key: Option<Key>,
    shows_logs: bool,
    patience: Duration,
    spawner: Spawner,
    children: Vec<Option<Child>>,
    ports: Vec<u16>,
    control: Connections<Box<dyn Socket>>,
    log: NodeLog,
    _deferral: Deferral,
}

fn connector(nodes: usize) -> io::Result<Arc<dyn Connector>> {
    if std::env::var_os(PORTABLE_VARIABLE).is_none()
        && let Some(own) = system::own_connector(capacity::descriptors(nodes))?
    {
        return Ok(own);
    }
    Ok(Arc::new(Callbacks::new()?))
}

fn unconnected(error: io::Error) -> anyhow::Error {
    cluster_failed(format!("cannot keep a connection to every node: {error}"))
}

impl<'j> Local<'j> {
    pub(super) fn start(
        job: &'j Job,
        args: NodeArgs,
        shows_logs: bool,
        patience: Duration,
    ) -> Result<Local<'j>> {
        capacity::ensure(job)?;
        job.ensure_program_starts()?;
        let nodes = job.topology.graph.node_count();
        let log = NodeLog::new(shows_logs)?;
        let mut local = Local {
            job,
            pace_ms: args.pace,
            key: (!args.no_key).then(Key::generate).transpose()?,
            shows_logs,
            patience,
            spawner: Spawner::new(log.for_children()?, !shows_logs)?,
            children: std::iter::repeat_with(|| None).take(nodes).collect(),
            ports: vec![0; nodes],
            control: Connections::new(nodes)?,
            log,
            _deferral: Deferral::new(),
        };
        local.launch(&(0..nodes).collect::<Vec<_>>())?;
        Ok(local)
    }

    fn launch(&mut self, nodes: &[usize]) -> Result<()> {
        self.spawn(nodes)?;
        let replies = self.control.replies(nodes.iter().copied(), self.patience)?;
        for (&node, reply) in nodes.iter().zip(replies) {
            let Ok(Reply::Listening(port)) = reply else { return Err(self.post_mortem(node)) };
            self.ports[node] = port;
        }
        let configure = |&node: &usize| {
            let toml = self
                .job
                .full_config(node, self.job.config(node, self.pace_ms, |other| self.address(other)))
                .to_toml();
            (node, Request::Configure { toml, key: self.key.as_ref().map(|key| key.0) })
        };
        let configs: Vec<_> = nodes.iter().map(configure).collect();
        self.control.send(&configs, self.patience)
    }

    /// Starts the processes, and keeps a connection to each.
    fn spawn(&mut self, nodes: &[usize]) -> Result<()> {
        let (graph, connector) = (&self.job.topology.graph, connector(nodes.len()).map_err(unconnected)?);
        let (mut progress, mut started, mut failure) = (Progress::new(self.shows_logs), 0, None);
        for batch in nodes.chunks(connector.capacity()) {
            let named: Vec<_> = batch.iter().map(|&node| (node, graph.id(node).clone())).collect();
            let outcomes = self.spawner.spawn(&named, &connector);
            // To the end even after a failure, so that every child is known and will be reaped.
            for (node, spawned) in
                outcomes.map_err(|error| cluster_failed(format!("cannot start nodes: {error}")))?
            {
                match spawned {
                    Ok(child) => {
                        self.children[node] = Some(child);
                        started += 1;
                        progress.show(&format!("started {started} of {} nodes", nodes.len()));
                    }
                    Err(error) => failure = failure.or(Some((node, error))),
                }
            }
            interrupt::check()?;
            if let Some((node, error)) = failure {
                let advice = if error.kind() == ErrorKind::WouldBlock { "; see `ulimit -u`" } else { "" };
                return Err(cluster_failed(format!("cannot start node {}: {error}{advice}", graph.id(node))));
            }
            self.attach(batch, &*connector)?;
        }
        Ok(())
    }

    /// Waits until each of these nodes has a connection.
    fn attach(&mut self, nodes: &[usize], connector: &dyn Connector) -> Result<()> {
        let (runtime, mut last_arrival) = (self.control.runtime.handle().clone(), Moment::now());
        let _within = runtime.enter();
        loop {
            for (node, socket) in connector.take().map_err(unconnected)? {
                (self.control.channels[node], last_arrival) = (Some(Channel::new(socket)), Moment::now());
            }
            let Some(&late) = nodes.iter().find(|&&node| self.control.channels[node].is_none()) else {
                return Ok(());
            };
            let is_running =
                self.children[late].as_mut().is_some_and(|child| matches!(child.try_wait(), Ok(None)));
            if !is_running || last_arrival.elapsed() > self.patience {
                return Err(self.post_mortem(late));
            }
            clock::sleep(CONNECT_PAUSE)?;
        }
    }

    fn address(&self, node: usize) -> String {
        format!("127.0.0.1:{}", self.ports[node])
    }

    /// Kills and reaps one child, and returns how it ended.
    fn end(&mut self, node: usize) -> Option<std::process::ExitStatus> {
        let mut child = self.children[node].take()?;
        let _ = child.kill();
        self.control.channels[node] = None;
        if self.children.iter().all(Option::is_none) {
            self.spawner.forget_group();
        }
        child.wait().ok()
    }

    fn post_mortem(&mut self, node: usize) -> anyhow::Error {
        let id = self.job.topology.graph.id(node);
        // Its socket closes a moment before its status can be had.
        let ended = (0..20).find_map(|_| {
            std::thread::sleep(interrupt::POLL_PERIOD);
            self.children[node].as_mut()?.try_wait().ok()?
        });
        self.end(node);
        let what = ended.map_or("does not answer".into(), |status| format!("died ({status})"));
        let lines = self.log.last_lines(id);
        let last =
            if lines.is_empty() { " It logged nothing.".into() } else { " Its last log lines:".to_owned() };
        cluster_failed(
            [format!("node {id} {what}.{last}")].into_iter().chain(lines).collect::<Vec<_>>().join("\n  "),
        )
    }
}

impl Fleet for Local<'_> {
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>> {
        let replies = self.control.exchange(requests, patience)?;
        let answer = |(&(node, _), reply): (&(usize, Request), io::Result<Reply>)| match reply {
            Ok(reply) => Ok(Ok(reply)),
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(Err("it is frozen or starved".into())),
            Err(_) => Err(self.post_mortem(node)),
        };
        requests.iter().zip(replies).map(answer).collect()
    }

    fn kill(&mut self, node: usize) -> Result<()> {
        self.end(node);
        Ok(())
    }

    fn revive(&mut self, node: usize) -> Result<()> {
        self.launch(&[node])?;
        let graph = &self.job.topology.graph;
        let running =
            graph.ports(node).map(|port| graph.far_end(node, port)).filter(|end| self.pid(end.0).is_some());
        let news: Vec<_> =
            running.map(|(other, port)| (other, Request::Readdress(port, self.address(node)))).collect();
        self.ask(&news, self.patience).map(drop)
    }

    fn heartbeat(&self) -> Duration {
        self.job.heartbeat(self.pace_ms)
    }

    fn pid(&self, node: usize) -> Option<u32> {
        self.children[node].as_ref().map(Child::id)
    }
}

impl Drop for Local<'_> {
    fn drop(&mut self) {
        self.spawner.kill_group();
        for child in self.children.iter_mut().flatten() {
            let _ = (child.kill(), child.wait());
        }
    }
}
