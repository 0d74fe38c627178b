//! The node processes of this machine or container, each with its control connection.
//!
//! Each is this same program run as `launcher node`, so it is never stale and never Node.js. One
//! process group holds them all: Ctrl-C passes it by, and one call ends it.

use std::fs::File;
use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use spanlab_node::{Channel, Child, ProcessGroup, Socket};
use spanlab_proto::Id;

use super::control::Connections;
use crate::terminal::interrupt;
use crate::terminal::system::{self, ForkParent, Process};

/// The nodes of one fork server share its pages. To age or reclaim one, the kernel visits them all,
/// and holds up further forks meanwhile.
const NODES_PER_SERVER: usize = 512;

/// The least that a silent fork server is waited for, and the most after a signal.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct Children {
    command: OwnCommand,
    quiet: bool,
    /// Like the connections, by slot: a node's number on this machine, or its position in its container.
    processes: Vec<Option<Box<dyn Process>>>,
    pub(super) control: Connections<Box<dyn Socket>>,
}

/// Starts this program again, in the nodes' process group.
struct OwnCommand {
    program: PathBuf,
    first_words: Vec<String>,
    log: Option<File>,
    /// `None` while there is no node.
    group: Option<ProcessGroup>,
}

impl OwnCommand {
    fn spawn(&mut self, words: Vec<String>, input: Stdio) -> io::Result<std::process::Child> {
        let mut command = system::own_command(&self.program);
        command.args(&self.first_words).args(words).stdin(input).stdout(Stdio::null());
        if let Some(log) = &self.log {
            command.stderr(log.try_clone()?);
        }
        match &self.group {
            Some(group) => group.spawn(&mut command),
            None => self.group.insert(ProcessGroup::new()?).spawn(&mut command),
        }
    }
}

impl Children {
    /// With no `log`, their standard error is ours. `first_words` go before a node's own arguments.
    pub(super) fn new(log: Option<File>, quiet: bool, first_words: Vec<String>) -> Result<Children> {
        let program = std::env::current_exe().context("cannot find the launcher's own program")?;
        let command = OwnCommand { program, first_words, log, group: None };
        Ok(Children { command, quiet, processes: Vec::new(), control: Connections::new(0)? })
    }

    /// Makes room for so many nodes.
    pub(super) fn reserve(&mut self, slots: usize) {
        let slots = slots.max(self.processes.len());
        self.processes.resize_with(slots, || None);
        self.control.channels.resize_with(slots, || None);
    }

    /// Starts one node from the program's file. It is the caller's job to get its connection.
    pub(super) fn spawn(&mut self, slot: usize, id: &Id, input: Stdio) -> io::Result<()> {
        let words = Child { id: id.as_str().into(), quiet: self.quiet }.words();
        self.command.spawn(words, input).map(|child| self.processes[slot] = Some(Box::new(child)))
    }

    /// Starts nodes by forking, and connects to them. Each has a slot, an id and an address to listen on.
    /// It stops at a signal, or at the first that fails.
    pub(super) fn fork(
        &mut self,
        nodes: &[(usize, Id, SocketAddr)],
        patience: Duration,
        mut on_start: impl FnMut(),
    ) -> io::Result<()> {
        let runtime = self.control.runtime.handle().clone();
        let _within = runtime.enter();
        system::reserve_descriptors(self.processes.len());
        let forked = nodes.chunks(NODES_PER_SERVER).try_for_each(|nodes| {
            let order = |(_, id, address): &(usize, Id, SocketAddr)| {
                (Child { id: id.as_str().into(), quiet: self.quiet }, *address)
            };
            let orders: Vec<_> = nodes.iter().map(order).collect();
            system::fork_nodes(
                &orders,
                &mut Adoption { children: self, nodes, patience, on_start: &mut on_start },
            )
        });
        self.forget_empty_group();
        forked
    }

    pub(super) fn pid(&self, slot: usize) -> Option<u32> {
        self.processes[slot].as_ref().map(|process| process.id())
    }

    /// How a node has ended, if it has.
    pub(super) fn status(&mut self, slot: usize) -> Option<ExitStatus> {
        self.processes[slot].as_mut()?.try_wait().ok()?
    }

    /// Kills and reaps one node, and returns how it ended.
    pub(super) fn end(&mut self, slot: usize) -> Option<ExitStatus> {
        let mut process = self.processes[slot].take()?;
        let _ = process.kill();
        self.control.channels[slot] = None;
        self.forget_empty_group();
        process.wait().ok()
    }

    /// An empty group's number may be given to a stranger.
    fn forget_empty_group(&mut self) {
        if self.processes.iter().all(Option::is_none) {
            self.command.group = None;
        }
    }
}

/// Takes over the nodes of one fork server.
struct Adoption<'a> {
    children: &'a mut Children,
    nodes: &'a [(usize, Id, SocketAddr)],
    patience: Duration,
    on_start: &'a mut dyn FnMut(),
}

impl ForkParent for Adoption<'_> {
    fn spawn_server(&mut self, words: Vec<String>, input: Stdio) -> io::Result<std::process::Child> {
        self.children.command.spawn(words, input)
    }

    fn adopt(
        &mut self,
        order: usize,
        node: Box<dyn Process>,
        socket: io::Result<Box<dyn Socket>>,
    ) -> io::Result<()> {
        let slot = self.nodes[order].0;
        self.children.processes[slot] = Some(node);
        self.children.control.channels[slot] = Some(Channel::new(socket?));
        (self.on_start)();
        interrupt::check().map_err(|_| io::ErrorKind::Interrupted.into())
    }

    fn waits_after(&self, silence: Duration) -> bool {
        // A server that is at work gets to name its nodes, so that they can be reaped.
        let patience = if interrupt::check().is_ok() { self.patience } else { Duration::ZERO };
        silence < patience.max(LEAST_PATIENCE)
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        if self.processes.iter_mut().flatten().any(|process| matches!(process.try_wait(), Ok(None))) {
            self.command.group.iter().for_each(ProcessGroup::kill);
        }
        for process in self.processes.iter_mut().flatten() {
            let _ = (process.kill(), process.wait());
        }
    }
}
