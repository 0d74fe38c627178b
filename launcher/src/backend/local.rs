//! Nodes as child processes, linked over loopback.
//!
//! Each is this same program run as `launcher node`, so it is never stale and never Node.js. Its
//! standard input is a socket pair: over it the child says which port the OS gave it, is sent its
//! config and key, and takes requests. When the socket ends the child does, however the launcher died.

use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process_group};
use spanlab_node::{Channel, Key};
use spanlab_proto::wire::{Reply, Request};
use tokio::net::UnixStream;

use super::Fleet;
use super::lines::Lines;
use super::node_log::NodeLog;
use super::parking::Parking;
use crate::exit::cluster_failed;
use crate::interrupt::{self, Deferral};
use crate::job::{Job, NodeArgs};
use crate::limits::{LOCAL_LINKS, LOCAL_NODES, SPARE_DESCRIPTORS};
use crate::progress::Progress;
use crate::words::{count, grouped};

pub(super) struct Local<'j> {
    job: &'j Job,
    pace_ms: u64,
    key: Option<Key>,
    shows_logs: bool,
    patience: Duration,
    program: PathBuf,
    children: Vec<Option<Child>>,
    running: usize,
    /// One process group holds them all: Ctrl-C passes it by, and one signal ends it.
    group: Option<Pid>,
    ports: Vec<u16>,
    lines: Lines<UnixStream>,
    log: NodeLog,
    _deferral: Deferral,
}

fn ensure_room(job: &Job) -> Result<()> {
    let graph = &job.topology.graph;
    let (nodes, links) = (graph.node_count(), graph.links().len());
    ensure!(
        nodes <= LOCAL_NODES && links <= LOCAL_LINKS,
        "{} has {} and {}, but one machine takes at most {} processes and {} links; use --backend sim",
        job.topology.name,
        count(nodes, "node"),
        count(links, "link"),
        grouped(LOCAL_NODES as u64),
        grouped(LOCAL_LINKS as u64),
    );
    // The launcher holds one per node, and a node fewer: one per link.
    let (needed, allowed) = (nodes as u64 + SPARE_DESCRIPTORS, spanlab_node::raise_descriptor_limit());
    ensure!(
        needed <= allowed,
        "{} need {needed} open files, but the hard limit is {allowed}. Raise it (`ulimit -n {needed}` as root, or \
         nofile in /etc/security/limits.conf), or use --backend sim",
        count(nodes, "node")
    );
    Ok(())
}

impl<'j> Local<'j> {
    pub(super) fn start(
        job: &'j Job,
        args: NodeArgs,
        shows_logs: bool,
        patience: Duration,
    ) -> Result<Local<'j>> {
        ensure_room(job)?;
        let nodes = job.topology.graph.node_count();
        let mut local = Local {
            job,
            pace_ms: args.pace,
            key: (!args.no_key).then(Key::generate).transpose()?,
            shows_logs,
            patience,
            program: std::env::current_exe().context("cannot find the launcher's own program")?,
            children: std::iter::repeat_with(|| None).take(nodes).collect(),
            running: 0,
            group: None,
            ports: vec![0; nodes],
            lines: Lines::new(nodes)?,
            log: NodeLog::new(shows_logs).context("cannot make a temporary file for the nodes' logs")?,
            _deferral: Deferral::new(),
        };
        local.launch(&(0..nodes).collect::<Vec<_>>())?;
        Ok(local)
    }

    fn launch(&mut self, nodes: &[usize]) -> Result<()> {
        let unconnected = |error| cluster_failed(format!("cannot keep a line to every node: {error}"));
        let (mut progress, mut parking) =
            (Progress::new(self.shows_logs), Parking::new().map_err(unconnected)?);
        for (started, &node) in nodes.iter().enumerate() {
            interrupt::check()?;
            progress.show(&format!("started {started} of {} nodes", nodes.len()));
            let socket = self.spawn(node).map_err(|error| {
                let advice = if error.kind() == ErrorKind::WouldBlock { "; see `ulimit -u`" } else { "" };
                cluster_failed(format!(
                    "cannot start node {}: {error}{advice}",
                    self.job.topology.graph.id(node)
                ))
            })?;
            parking.park(socket);
        }
        self.attach(nodes, parking).map_err(unconnected)?;
        let replies = self.lines.replies(nodes.iter().copied(), self.patience)?;
        for (&node, reply) in nodes.iter().zip(replies) {
            let Ok(Reply::Listening(port)) = reply else { return Err(self.post_mortem(node)) };
            self.ports[node] = port;
        }
        let configure = |&node: &usize| {
            let toml = self.job.config(node, self.pace_ms, |other| self.address(other)).to_toml();
            (node, Request::Configure { toml, key: self.key.as_ref().map(|key| key.0) })
        };
        let replies = self.ask(&nodes.iter().map(configure).collect::<Vec<_>>(), self.patience)?;
        match nodes.iter().zip(replies).find(|(_, reply)| *reply != Ok(Reply::Done)) {
            Some((&node, _)) => Err(self.post_mortem(node)),
            None => Ok(()),
        }
    }

    /// Only ever called on the main thread: Linux ties a child's death signal to the spawning thread.
    fn spawn(&mut self, node: usize) -> io::Result<std::os::unix::net::UnixStream> {
        let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
        // This name still means the running program after a rebuild has replaced its file.
        let program =
            if cfg!(target_os = "linux") { "/proc/self/exe".as_ref() } else { self.program.as_path() };
        let child = Command::new(program)
            .arg0(&self.program)
            .args(["node", &format!("--child={}", self.job.topology.graph.id(node).as_str())])
            .args((!self.shows_logs).then_some("--quiet"))
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(self.log.for_child()?)
            .process_group(Pid::as_raw(self.group))
            .spawn()?;
        self.group.get_or_insert(Pid::from_child(&child));
        self.children[node] = Some(child);
        self.running += 1;
        Ok(ours)
    }

    fn attach(&mut self, nodes: &[usize], parking: Parking) -> io::Result<()> {
        let _within = self.lines.runtime.enter();
        for (&node, socket) in nodes.iter().zip(parking.fetch_all()?) {
            socket.set_nonblocking(true)?;
            self.lines.channels[node] = Some(Channel::new(UnixStream::from_std(socket)?));
        }
        Ok(())
    }

    fn address(&self, node: usize) -> String {
        format!("127.0.0.1:{}", self.ports[node])
    }

    /// Kills and reaps one child, and returns how it ended.
    fn end(&mut self, node: usize) -> Option<std::process::ExitStatus> {
        let mut child = self.children[node].take()?;
        let _ = child.kill();
        self.lines.channels[node] = None;
        self.running -= 1;
        // An empty group's number may be given to a stranger.
        self.group = self.group.filter(|_| self.running > 0);
        child.wait().ok()
    }

    fn post_mortem(&mut self, node: usize) -> anyhow::Error {
        let id = self.job.topology.graph.id(node);
        // Its socket closes a moment before its status can be had.
        let ended = (0..20).find_map(|_| {
            std::thread::sleep(interrupt::GLANCE);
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
        let replies = self.lines.exchange(requests, patience)?;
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

    fn pid(&self, node: usize) -> Option<u32> {
        self.children[node].as_ref().map(Child::id)
    }
}

impl Drop for Local<'_> {
    fn drop(&mut self) {
        if let Some(group) = self.group {
            let _ = kill_process_group(group, Signal::KILL);
        }
        for node in 0..self.children.len() {
            self.end(node);
        }
    }
}
