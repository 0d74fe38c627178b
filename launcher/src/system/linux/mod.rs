//! What only Linux can tell, or can do more quickly.

mod fork_server;
mod memory;

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) use fork_server::{fork_nodes, reserve_descriptors, serve_forks};
pub(crate) use memory::{free_to_all, free_to_process};
use rustix::fs::{AtFlags, CWD, linkat};

use super::{Allowance, Resource};

/// Whether this very program can fork its nodes, and run in a container.
pub(crate) const IS_LINUX: bool = true;

/// The defaults allow the largest local cluster, in which many connections share each port.
pub(crate) fn allowance(_: Resource) -> Option<Allowance> {
    None
}

pub(crate) fn how_to_open_more_files(needed: u64) -> String {
    format!("`ulimit -n {needed}` as root, or nofile in /etc/security/limits.conf")
}

/// This name still means the running program after a rebuild has replaced its file.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    Ok(format!("/proc/{}/exe", std::process::id()).into())
}

/// Starts the running program again. `path` is where it was, and is what `ps` shows.
pub(crate) fn own_command(path: &Path) -> Command {
    let mut command = Command::new("/proc/self/exe");
    command.arg0(path);
    command
}

/// Gives a nameless file a name.
pub(crate) fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}
