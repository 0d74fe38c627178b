//! What the launcher asks of the operating system, and all that differs from one to another.
//!
//! `unix` and `windows` offer the same items for files, streams and processes. `linux` and `not_linux`
//! do for what only Linux can tell, or can do more quickly. Each system has its own `allowance`.
//! `memory` refuses work that cannot fit.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(all(unix, not(target_os = "linux")))]
mod macos;
pub(crate) mod memory;
#[cfg(not(target_os = "linux"))]
mod not_linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::io;
use std::process::{Child, ExitStatus, Stdio};
use std::time::Duration;

use spanlab_node::Socket;

#[cfg(target_os = "linux")]
pub(crate) use linux::*;
#[cfg(all(unix, not(target_os = "linux")))]
pub(crate) use macos::*;
#[cfg(not(target_os = "linux"))]
pub(crate) use not_linux::*;
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// What is left under one limit on memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FreeMemory {
    pub(crate) bytes: u64,
    /// How the user can get more.
    pub(crate) remedy: &'static str,
}

/// What the processes of a local cluster share with all others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Resource {
    Processes,
    /// The TCP ports that the system chooses from.
    Ports,
    OpenFiles,
}

/// How much of a [`Resource`] there is for us.
pub(crate) struct Allowance {
    pub(crate) amount: u64,
    /// How the user can get more.
    pub(crate) remedy: &'static str,
}

/// What a path or a handle leads to.
#[derive(Clone, Copy)]
pub(crate) struct FileFacts {
    /// Its disk, and its number there. `None` for what any number of writers can share, as `/dev/null`.
    pub(crate) id: Option<(u64, u64)>,
    /// Whether it is no device, pipe or folder.
    pub(crate) is_file: bool,
    /// Its hard links.
    pub(crate) names: u64,
}

/// The one for whom nodes are forked.
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux forks"))]
pub(crate) trait ForkParent {
    /// Starts this program again, in a process group that holds only nodes.
    fn spawn_server(&mut self, words: Vec<String>, input: Stdio) -> io::Result<Child>;

    /// Takes the node of an order, with its connection. A failure ends the work.
    fn adopt(
        &mut self,
        order: usize,
        node: Box<dyn Process>,
        socket: io::Result<Box<dyn Socket>>,
    ) -> io::Result<()>;

    /// How long to wait for a silent server. It is asked again and again, so a signal can shorten the wait.
    fn patience(&self) -> Duration;
}

/// A child process, however it was started. The methods are those of [`Child`].
pub(crate) trait Process {
    fn id(&self) -> u32;
    fn kill(&mut self) -> io::Result<()>;
    fn try_wait(&mut self) -> io::Result<Option<ExitStatus>>;
    fn wait(&mut self) -> io::Result<ExitStatus>;
}

impl Process for Child {
    fn id(&self) -> u32 {
        Child::id(self)
    }

    fn kill(&mut self) -> io::Result<()> {
        Child::kill(self)
    }

    fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        Child::try_wait(self)
    }

    fn wait(&mut self) -> io::Result<ExitStatus> {
        Child::wait(self)
    }
}
