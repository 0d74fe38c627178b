//! What the other systems do in place of `linux`.

use std::fs::File;
use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use spanlab_node::Child;

use super::{ForkParent, FreeMemory};

pub(crate) const IS_LINUX: bool = false;

/// They page out where Linux would kill, so no figure says what cannot be had.
pub(crate) fn free_to_all() -> impl Iterator<Item = FreeMemory> {
    std::iter::empty()
}

pub(crate) use free_to_all as free_to_process;

pub(crate) fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub(crate) fn own_command(path: &Path) -> Command {
    Command::new(path)
}

pub(crate) fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn fork_nodes(_: &[(Child, SocketAddr)], _: &mut impl ForkParent) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn reserve_descriptors(_nodes: usize) {}

pub(crate) fn serve_forks(_words: &[String]) -> Option<ExitCode> {
    None
}

/// What one of the system's own tools prints.
pub(super) fn ask(tool: &str, words: &str) -> Option<String> {
    let ended = Command::new(tool).args(words.split(' ')).output().ok()?;
    ended.status.success().then(|| String::from_utf8_lossy(&ended.stdout).into())
}
