//! The nodes of this machine or container, each a child process with a control connection.
//!
//! When that connection ends the node does, however its parent died. [`Children::start`] gives every
//! caller the same: a process that is connected, and that says where it listens and awaits its config.
//! Linux forks the nodes with their connections ready; elsewhere `callbacks` makes those.

mod callbacks;
mod processes;

use std::io;
use std::net::SocketAddr;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use anyhow::Result;
use callbacks::{CALLS, Callbacks};
pub(super) use processes::Processes;
use spanlab_node::{Channel, Child, Socket};
use spanlab_proto::Id;

use super::control::Connections;
use crate::system::{self, ForkParent, IS_LINUX, Process};
use crate::terminal::clock::{self, Moment};
use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt;

/// If this variable is set, Linux starts and reaches its nodes as the other systems do.
const PORTABLE_VARIABLE: &str = "SPANLAB_PORTABLE";

/// The nodes of one fork server share its pages. To age or reclaim one, the kernel visits them all,
/// and holds up further forks meanwhile.
const NODES_PER_SERVER: usize = 512;

/// The pause between two looks for nodes that have yet to connect.
const CONNECT_PAUSE: Duration = Duration::from_millis(1);

/// How a process comes to be, and gets its connection.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Fork,
    /// The node is loaded from the program's file, and calls back. It listens on any port of 127.0.0.1.
    CallBack,
}

impl Method {
    pub(super) fn of_this_machine() -> Method {
        if IS_LINUX && std::env::var_os(PORTABLE_VARIABLE).is_none() {
            Method::Fork
        } else {
            Method::CallBack
        }
    }
}

pub(super) struct NewNode {
    pub(super) slot: usize,
    pub(super) id: Id,
    /// Where it is to listen, if the method lets us choose.
    pub(super) address: SocketAddr,
}

pub(super) enum NotStarted {
    Interrupted,
    /// The system gave us no process.
    Refused(io::Error),
    /// We could not take the nodes' calls.
    Unconnected(io::Error),
    /// The node in this slot ended or stayed silent, and never called.
    Absent(usize),
}

impl From<Interrupted> for NotStarted {
    fn from(_: Interrupted) -> NotStarted {
        NotStarted::Interrupted
    }
}

pub(super) struct Children {
    /// Declared first, so that the nodes are killed before they see their connections end.
    processes: Processes,
    method: Method,
    /// Whether they leave single messages out of their logs.
    quiet: bool,
    /// By slot.
    pub(super) control: Connections<Box<dyn Socket>>,
}

impl Children {
    pub(super) fn new(processes: Processes, method: Method, quiet: bool) -> Result<Children> {
        Ok(Children { processes, method, quiet, control: Connections::new(0)? })
    }

    /// Makes room for so many nodes.
    pub(super) fn reserve(&mut self, slots: usize) {
        if self.control.channels.len() < slots {
            self.control.channels.resize_with(slots, || None);
        }
    }

    /// Starts nodes in reserved slots, and connects to them. It stops at a signal, or at the first that fails.
    pub(super) fn start(
        &mut self,
        nodes: &[NewNode],
        patience: Duration,
        on_start: &mut dyn FnMut(),
    ) -> Result<(), NotStarted> {
        let runtime = self.control.runtime.handle().clone();
        let _within = runtime.enter();
        let mut start = Start { children: self, nodes, patience, on_start };
        match start.children.method {
            Method::Fork => start.by_forking(),
            Method::CallBack => start.by_callbacks(),
        }
    }

    pub(super) fn is_connected(&self, slot: usize) -> bool {
        self.control.channels[slot].is_some()
    }

    pub(super) fn pid(&self, slot: usize) -> Option<u32> {
        self.processes.pid(slot)
    }

    /// How a node has ended, if it has.
    pub(super) fn status(&mut self, slot: usize) -> Option<ExitStatus> {
        self.processes.status(slot)
    }

    /// Kills and reaps one node, and returns how it ended.
    pub(super) fn end(&mut self, slot: usize) -> Option<ExitStatus> {
        let status = self.processes.end(slot);
        self.control.channels[slot] = None;
        status
    }

    fn command_line(&self, node: &NewNode) -> Child {
        Child { id: node.id.as_str().into(), quiet: self.quiet }
    }
}

/// One call of [`Children::start`].
struct Start<'a> {
    children: &'a mut Children,
    /// While a fork server runs, only its own.
    nodes: &'a [NewNode],
    patience: Duration,
    on_start: &'a mut dyn FnMut(),
}

impl Start<'_> {
    fn by_forking(&mut self) -> Result<(), NotStarted> {
        system::reserve_descriptors(self.children.control.channels.len());
        for nodes in self.nodes.chunks(NODES_PER_SERVER) {
            self.nodes = nodes;
            let orders: Vec<_> =
                nodes.iter().map(|node| (self.children.command_line(node), node.address)).collect();
            if let Err(error) = system::fork_nodes(&orders, self) {
                self.children.processes.forget_empty_group();
                interrupt::check()?;
                return Err(NotStarted::Refused(error));
            }
        }
        Ok(())
    }

    fn by_callbacks(&mut self) -> Result<(), NotStarted> {
        let mut callbacks = Callbacks::new().map_err(NotStarted::Unconnected)?;
        for batch in self.nodes.chunks(CALLS) {
            for node in batch {
                interrupt::check()?;
                let words = self.children.command_line(node).words();
                let input = callbacks.input(node.slot).map_err(NotStarted::Refused)?;
                self.children.processes.spawn(node.slot, words, input).map_err(NotStarted::Refused)?;
                (self.on_start)();
            }
            self.await_calls(batch, &mut callbacks)?;
        }
        Ok(())
    }

    fn await_calls(&mut self, nodes: &[NewNode], callbacks: &mut Callbacks) -> Result<(), NotStarted> {
        let mut last_arrival = Moment::now();
        loop {
            for (slot, socket) in callbacks.take().map_err(NotStarted::Unconnected)? {
                self.children.control.channels[slot] = Some(Channel::new(socket));
                last_arrival = Moment::now();
            }
            let Some(late) = nodes.iter().find(|node| !self.children.is_connected(node.slot)) else {
                return Ok(());
            };
            if self.children.status(late.slot).is_some() || last_arrival.elapsed() > self.patience {
                return Err(NotStarted::Absent(late.slot));
            }
            clock::sleep(CONNECT_PAUSE)?;
        }
    }
}

impl ForkParent for Start<'_> {
    fn spawn_server(&mut self, words: Vec<String>, input: Stdio) -> io::Result<std::process::Child> {
        self.children.processes.spawn_in_group(words, input)
    }

    fn adopt(
        &mut self,
        order: usize,
        node: Box<dyn Process>,
        socket: io::Result<Box<dyn Socket>>,
    ) -> io::Result<()> {
        let slot = self.nodes[order].slot;
        self.children.processes.adopt(slot, node);
        self.children.control.channels[slot] = Some(Channel::new(socket?));
        (self.on_start)();
        interrupt::check().map_err(|_| io::ErrorKind::Interrupted.into())
    }

    fn patience(&self) -> Duration {
        if interrupt::check().is_ok() { self.patience } else { Duration::ZERO }
    }
}
