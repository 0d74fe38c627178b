//! Nodes as child processes, linked over loopback.

mod capacity;
mod node_log;

use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::Result;
use spanlab_node::Key;
use spanlab_proto::wire::control::{Reply, Request};

use super::Fleet;
use crate::cluster::children::{Children, Method, NewNode, NotStarted, Processes};
use crate::job::NodeArgs;
use crate::job::OnRealNodes;
use crate::terminal::exit::{Interrupted, cluster_failed};
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::Progress;
pub(super) use capacity::cluster_bytes;
use node_log::NodeLog;
use spanlab_study::job::Job;

/// Linux gives each of its loopback addresses its own ports, and is slow to find a free one among many
/// that are taken. So forked nodes listen on 127.0.0.1, 127.0.0.2 and so on.
const NODES_PER_ADDRESS: usize = 4096;

/// A node's socket closes a moment before its status can be had. So that is asked for so often.
const STATUS_TRIES: usize = 20;

pub(super) struct Local<'j> {
    job: &'j Job,
    pace_ms: u64,
    key: Option<Key>,
    shows_logs: bool,
    method: Method,
    patience: Duration,
    children: Children,
    ports: Vec<u16>,
    log: NodeLog,
    _deferral: Deferral,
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
        let processes = Processes::new(Some(log.for_children()?), Vec::new())?;
        let method = Method::of_this_machine();
        let mut local = Local {
            job,
            pace_ms: args.pace,
            key: (!args.no_key).then(Key::generate).transpose()?,
            shows_logs,
            method,
            patience,
            children: Children::new(processes, method, !shows_logs)?,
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
            let toml = config.to_toml();
            let key = self.key.as_ref().map(|key| key.0);
            self.children.control.send(&[(node, Request::Configure { toml, key })], self.patience)?;
        }
        Ok(())
    }

    /// Starts the processes, and keeps a connection to each.
    fn spawn(&mut self, nodes: &[usize]) -> Result<()> {
        let new_node = |&node: &usize| NewNode {
            slot: node,
            id: self.job.topology.graph.id(node).clone(),
            address: (self.host(node), 0).into(),
        };
        let new_nodes: Vec<_> = nodes.iter().map(new_node).collect();
        let mut progress = Progress::new(self.shows_logs);
        let mut started = 0;
        let mut count_one = || {
            started += 1;
            progress.show(&format!("started {started} of {} nodes", nodes.len()));
        };
        self.children.start(&new_nodes, self.patience, &mut count_one).map_err(|why| match why {
            NotStarted::Interrupted => Interrupted.into(),
            NotStarted::Refused(error) => self.refusal(nodes, &error),
            NotStarted::Unconnected(error) => {
                cluster_failed(format!("cannot keep a connection to every node: {error}"))
            }
            NotStarted::Absent(node) => self.post_mortem(node),
        })
    }

    fn refusal(&self, nodes: &[usize], error: &io::Error) -> anyhow::Error {
        let what = match nodes.iter().find(|&&node| !self.children.is_connected(node)) {
            Some(&node) => format!("node {}", self.job.topology.graph.id(node)),
            None => "the nodes".into(),
        };
        let advice = if error.kind() == ErrorKind::WouldBlock { "; see `ulimit -u`" } else { "" };
        cluster_failed(format!("cannot start {what}: {error}{advice}"))
    }

    fn host(&self, node: usize) -> Ipv4Addr {
        match self.method {
            Method::Fork => Ipv4Addr::new(127, 0, 0, 1 + (node / NODES_PER_ADDRESS) as u8),
            Method::CallBack => Ipv4Addr::LOCALHOST,
        }
    }

    fn address(&self, node: usize) -> String {
        format!("{}:{}", self.host(node), self.ports[node])
    }

    fn post_mortem(&mut self, node: usize) -> anyhow::Error {
        let id = self.job.topology.graph.id(node);
        let ended = (0..STATUS_TRIES).find_map(|_| {
            std::thread::sleep(interrupt::POLL_PERIOD);
            self.children.status(node)
        });
        self.children.end(node);
        let what = ended.map_or("does not answer".into(), |status| format!("died ({status})"));
        let lines = self.log.last_lines(id);
        if lines.is_empty() {
            return cluster_failed(format!("node {id} {what}. It logged nothing."));
        }
        cluster_failed(format!("node {id} {what}. Its last log lines:\n  {}", lines.join("\n  ")))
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
