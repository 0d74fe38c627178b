//! The one place where a node's process is made, watched and ended.
//!
//! Each is this same program run as `launcher node`, so it is never stale and never Node.js. One
//! process group holds them all: Ctrl-C passes it by, and one call ends it.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};

use anyhow::{Context, Result};
use spanlab_node::ProcessGroup;

use crate::system::{self, Process};

/// Dropping it kills and reaps them all.
pub(in crate::cluster) struct Processes {
    program: PathBuf,
    first_words: Vec<String>,
    log: Option<File>,
    /// `None` while there is no node.
    group: Option<ProcessGroup>,
    /// By slot: a node's number on this machine, or its position in its container.
    slots: Vec<Option<Box<dyn Process>>>,
}

impl Processes {
    /// With no `log`, their standard error is ours. `first_words` go before a node's own arguments.
    pub(in crate::cluster) fn new(log: Option<File>, first_words: Vec<String>) -> Result<Processes> {
        let program = std::env::current_exe().context("cannot find the launcher's own program")?;
        Ok(Processes { program, first_words, log, group: None, slots: Vec::new() })
    }

    /// For nodes that have no connection to us, and so would not notice our death. Call it before the first starts.
    pub(in crate::cluster) fn guard(&mut self) -> io::Result<()> {
        self.group = Some(ProcessGroup::guarded()?);
        Ok(())
    }

    /// Starts a node from the program's file.
    pub(in crate::cluster) fn spawn(
        &mut self,
        slot: usize,
        words: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: Stdio,
    ) -> io::Result<()> {
        let process = self.spawn_in_group(words, input)?;
        self.adopt(slot, Box::new(process));
        Ok(())
    }

    /// Starts this program again. The caller must reap it.
    pub(super) fn spawn_in_group(
        &mut self,
        words: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: Stdio,
    ) -> io::Result<Child> {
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

    /// Takes over a process of the group.
    pub(super) fn adopt(&mut self, slot: usize, process: Box<dyn Process>) {
        if self.slots.len() <= slot {
            self.slots.resize_with(slot + 1, || None);
        }
        self.slots[slot] = Some(process);
    }

    pub(super) fn pid(&self, slot: usize) -> Option<u32> {
        Some(self.slots.get(slot)?.as_ref()?.id())
    }

    /// How a node has ended, if it has.
    pub(in crate::cluster) fn status(&mut self, slot: usize) -> Option<ExitStatus> {
        self.slots.get_mut(slot)?.as_mut()?.try_wait().ok()?
    }

    /// Kills and reaps one node, and returns how it ended.
    pub(super) fn end(&mut self, slot: usize) -> Option<ExitStatus> {
        let mut process = self.slots.get_mut(slot)?.take()?;
        let _ = process.kill();
        self.forget_empty_group();
        process.wait().ok()
    }

    /// An empty group's number may be given to a stranger.
    pub(super) fn forget_empty_group(&mut self) {
        if self.slots.iter().all(Option::is_none) {
            self.group = None;
        }
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        let any_runs = self.slots.iter_mut().flatten().any(|process| matches!(process.try_wait(), Ok(None)));
        if any_runs && let Some(group) = &self.group {
            group.kill();
        }
        for process in self.slots.iter_mut().flatten() {
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}
