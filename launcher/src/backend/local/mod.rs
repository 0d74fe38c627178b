//! Nodes as child processes, linked over loopback.
//!
//! The launcher holds one connection to each. When that ends the child does, however the launcher
//! died. Linux forks the nodes with their connections ready; elsewhere `callbacks` makes those.

mod callbacks;
mod capacity;
mod node_log;

use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::{Channel, Key};
use spanlab_proto::wire::control::{Reply, Request};

use super::Fleet;
use crate::backend::children::Children;
use crate::job::{Job, NodeArgs};
use crate::terminal::clock::{self, Moment};
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::Progress;
use crate::terminal::system::IS_LINUX;
use callbacks::{CALLS, Callbacks};
pub(super) use capacity::cluster_bytes;
use node_log::NodeLog;

/// If this variable is set, Linux starts and reaches its nodes as the other systems do.
const PORTABLE_VARIABLE: &str = "SPANLAB_PORTABLE";

/// Linux gives each of its loopback addresses its own ports, and is slow to find a free one among many
/// that are taken. So forked nodes listen on 127.0.0.1, 127.0.0.2 and so on.
const NODES_PER_ADDRESS: usize = 4096;

/// The pause between two looks for nodes that have yet to connect.
const CONNECT_PAUSE: Duration = Duration::from_millis(1);

pub(super) struct Local<'j> {
    job: &'j Job,
    pace_ms: u64,
    key: Option<Key>,
    shows_logs: bool,
    forks: bool,
    patience: Duration,
    children: Children,
    ports: Vec<u16>,
    log: NodeLog,
    _deferral: Deferral,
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
            forks: IS_LINUX && std::env::var_os(PORTABLE_VARIABLE).is_none(),
            patience,
            children: Children::new(Some(log.for_children()?), !shows_logs, Vec::new())?,
            ports: vec![0; nodes],
            log,
            _deferral: Deferral::new(),
        };
        local.children.reserve(nodes);
        local.launch(&(0..nodes).collect::<Vec<_>>())?;
        Ok(local)
    }

    fn launch(&mut self, nodes: &[usize]) -> Result<()> {
        self.spawn(nodes)?;
        let replies = self.children.control.replies(nodes.iter().copied(), self.patience)?;
        for (&node, reply) in nodes.iter().zip(replies) {
            let Ok(Reply::Listening(port)) = reply else { return Err(self.post_mortem(node)) };
            self.ports[node] = port;
        }
        // One at a time, so that the first nodes are at work while the others' configs are written.
        for &node in nodes {
            let config = self.job.config(node, self.pace_ms, |other| self.address(other));
            let (toml, key) =
                (self.job.full_config(node, config).to_toml(), self.key.as_ref().map(|key| key.0));
            self.children.control.send(&[(node, Request::Configure { toml, key })], self.patience)?;
        }
        Ok(())
    }

    /// Starts the processes, and keeps a connection to each.
    fn spawn(&mut self, nodes: &[usize]) -> Result<()> {
        let (graph, mut progress, mut started) =
            (&self.job.topology.graph, Progress::new(self.shows_logs), 0);
        let mut count_one = || {
            started += 1;
            progress.show(&format!("started {started} of {} nodes", nodes.len()));
        };
        if self.forks {
            let order = |&node: &usize| (node, graph.id(node).clone(), (self.host(node), 0).into());
            let orders: Vec<_> = nodes.iter().map(order).collect();
            let forked = self.children.fork(&orders, self.patience, count_one);
            interrupt::check()?;
            return forked.map_err(|error| self.not_started(nodes, &error));
        }
        let mut callbacks = Callbacks::new().map_err(unconnected)?;
        for batch in nodes.chunks(CALLS) {
            for &node in batch {
                interrupt::check()?;
                let spawned =
                    callbacks.input(node).and_then(|input| self.children.spawn(node, graph.id(node), input));
                spawned.map_err(|error| self.not_started(nodes, &error))?;
                count_one();
            }
            self.attach(batch, &mut callbacks)?;
        }
        Ok(())
    }

    fn not_started(&self, nodes: &[usize], error: &io::Error) -> anyhow::Error {
        let node = nodes.iter().find(|&&node| self.children.control.channels[node].is_none());
        let what =
            node.map_or("the nodes".into(), |&node| format!("node {}", self.job.topology.graph.id(node)));
        let advice = if error.kind() == ErrorKind::WouldBlock { "; see `ulimit -u`" } else { "" };
        cluster_failed(format!("cannot start {what}: {error}{advice}"))
    }

    /// Waits until each of these nodes has called back.
    fn attach(&mut self, nodes: &[usize], callbacks: &mut Callbacks) -> Result<()> {
        let (runtime, mut last_arrival) = (self.children.control.runtime.handle().clone(), Moment::now());
        let _within = runtime.enter();
        loop {
            let channels = &mut self.children.control.channels;
            for (node, socket) in callbacks.take().map_err(unconnected)? {
                (channels[node], last_arrival) = (Some(Channel::new(socket)), Moment::now());
            }
            let Some(&late) = nodes.iter().find(|&&node| channels[node].is_none()) else { return Ok(()) };
            if self.children.status(late).is_some() || last_arrival.elapsed() > self.patience {
                return Err(self.post_mortem(late));
            }
            clock::sleep(CONNECT_PAUSE)?;
        }
    }

    fn host(&self, node: usize) -> Ipv4Addr {
        Ipv4Addr::new(127, 0, 0, if self.forks { 1 + (node / NODES_PER_ADDRESS) as u8 } else { 1 })
    }

    fn address(&self, node: usize) -> String {
        format!("{}:{}", self.host(node), self.ports[node])
    }

    fn post_mortem(&mut self, node: usize) -> anyhow::Error {
        let id = self.job.topology.graph.id(node);
        // Its socket closes a moment before its status can be had.
        let ended = (0..20).find_map(|_| {
            std::thread::sleep(interrupt::POLL_PERIOD);
            self.children.status(node)
        });
        self.children.end(node);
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
        let replies = self.children.control.exchange(requests, patience)?;
        let answer = |(&(node, _), reply): (&(usize, Request), io::Result<Reply>)| match reply {
            Ok(reply) => Ok(Ok(reply)),
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(Err("it is frozen or starved".into())),
            Err(_) => Err(self.post_mortem(node)),
        };
        requests.iter().zip(replies).map(answer).collect()
    }

    fn kill(&mut self, node: usize) -> Result<()> {
        self.children.end(node);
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
        self.children.pid(node)
    }
}
