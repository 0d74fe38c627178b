//! Starts nodes on this machine, on every core at once. How they are then reached is a [`Connector`]'s business.
//!
//! Each is this same program run as `launcher node`, so it is never stale and never Node.js. One
//! process group holds them all: Ctrl-C passes it by, and one call ends it.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread;

use anyhow::{Context, Result};
use spanlab_node::ProcessGroup;
use spanlab_proto::Id;

use crate::terminal::system::{self, Connector};
use crate::terminal::{interrupt, threads};

/// The threads that start them: so many for each core, since each waits for its child's `exec`.
const SPAWNERS_PER_CORE: usize = 2;
const SPAWNERS: usize = 16;

/// A node's number, and how its start went.
type Outcome = (usize, io::Result<Child>);

/// Work for one of those threads.
type Task = Box<dyn FnOnce() + Send>;

pub(super) struct Spawner {
    command: Arc<NodeCommand>,
    /// `None` while there is no node.
    group: Option<Arc<ProcessGroup>>,
    /// Linux kills a node when the thread that started it ends, so each waits until this is dropped.
    threads: Vec<Sender<Task>>,
}

struct NodeCommand {
    program: PathBuf,
    log: Option<File>,
    quiet: bool,
    prepare: Box<Prepare>,
}

/// Given a node's number, adds to its command before its own words are.
type Prepare = dyn Fn(usize, &mut Command) + Send + Sync;

impl Spawner {
    /// For nodes whose standard error is `log`.
    pub(super) fn new(log: File, quiet: bool) -> Result<Spawner> {
        Spawner::with(Some(log), quiet, |_, _| {})
    }

    /// With no `log`, their standard error is ours.
    pub(super) fn with(
        log: Option<File>,
        quiet: bool,
        prepare: impl Fn(usize, &mut Command) + Send + Sync + 'static,
    ) -> Result<Spawner> {
        let program = std::env::current_exe().context("cannot find the launcher's own program")?;
        Ok(Spawner {
            command: Arc::new(NodeCommand { program, log, quiet, prepare: Box::new(prepare) }),
            group: None,
            threads: Vec::new(),
        })
    }

    /// Starts these nodes, in no fixed order. Some are left out only after a failure or a signal.
    pub(super) fn spawn(
        &mut self,
        nodes: &[(usize, Id)],
        connector: &Arc<dyn Connector>,
    ) -> io::Result<impl Iterator<Item = Outcome> + use<>> {
        let (report, outcomes) = channel();
        let group = match &self.group {
            Some(group) => group.clone(),
            None => self.group.insert(ProcessGroup::new()?.into()).clone(),
        };
        let (command, connector) = (self.command.clone(), connector.clone());
        let start = move |(node, id): &(usize, Id)| {
            (*node, connector.input(*node).and_then(|input| command.spawn(*node, id, input, &group)))
        };
        // The first goes alone, since it may have to found the group.
        let first = nodes.first().map(&start);
        if let (Some((_, Ok(_))), [_, rest @ ..]) = (&first, nodes) {
            for (thread, share) in rest.chunks(rest.len().div_ceil(thread_count()).max(1)).enumerate() {
                let (nodes, start, reports) = (share.to_vec(), start.clone(), report.clone());
                let task = move || {
                    for outcome in nodes.iter().map(start) {
                        let has_failed = outcome.1.is_err();
                        if reports.send(outcome).is_err() || has_failed || interrupt::check().is_err() {
                            break;
                        }
                    }
                };
                if let Err(error) = self.delegate(thread, Box::new(task)) {
                    let _ = report.send((share[0].0, Err(io::Error::other(error))));
                    break;
                }
            }
        }
        Ok(first.into_iter().chain(outcomes))
    }

    fn delegate(&mut self, thread: usize, task: Task) -> Result<()> {
        if thread == self.threads.len() {
            let (sender, tasks) = channel::<Task>();
            threads::spawn("start nodes", move || tasks.into_iter().for_each(|task| task()))?;
            self.threads.push(sender);
        }
        self.threads[thread].send(task).expect("the thread waits for tasks");
        Ok(())
    }

    pub(super) fn kill_group(&self) {
        self.group.iter().for_each(|group| group.kill());
    }

    /// For when the last node has ended: an empty group's number may be given to a stranger.
    pub(super) fn forget_group(&mut self) {
        self.group = None;
    }
}

pub(super) fn thread_count() -> usize {
    SPAWNERS.min(SPAWNERS_PER_CORE * thread::available_parallelism().map_or(1, usize::from))
}

impl NodeCommand {
    fn spawn(&self, node: usize, id: &Id, input: Stdio, group: &ProcessGroup) -> io::Result<Child> {
        let mut command = system::own_command(&self.program);
        (self.prepare)(node, &mut command);
        command.args(spanlab_node::Child { id: id.as_str().into(), quiet: self.quiet }.words());
        if let Some(log) = &self.log {
            command.stderr(log.try_clone()?);
        }
        group.spawn(command.stdin(input).stdout(Stdio::null()))
    }
}
