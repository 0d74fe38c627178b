//! Files, streams and processes on Linux and macOS.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind};
pub(crate) use std::os::fd::AsFd as Handle;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::os::unix::process::CommandExt;
use std::os::unix::thread::JoinHandleExt;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread::JoinHandle;

use nix::sys::pthread::{Pthread, pthread_kill};
use nix::sys::signal::Signal;
use rustix::fs::{FileType, flistxattr, fstat};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag;

use super::FileFacts;

/// The variable that names the folder for temporary files.
pub(crate) const TEMPORARY_FOLDER: &str = "TMPDIR";

/// When the user asks the launcher to end, it exits with `status` if `at_once` is set, and otherwise
/// sets `arrived`. A hang-up that is ignored, as under `nohup`, stays so. SIGINT is always caught: a
/// shell has a background job ignore it, and a script may still send it one.
pub(crate) fn on_stop_signals(
    at_once: &Arc<AtomicBool>,
    status: i32,
    arrived: &Arc<AtomicBool>,
) -> io::Result<()> {
    // While SIGCHLD is ignored, the kernel forgets a child's status and may reuse its id at once.
    if spanlab_node::is_ignored(SIGCHLD) {
        flag::register(SIGCHLD, Arc::default())?;
    }
    let hang_up = (!spanlab_node::is_ignored(SIGHUP)).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
        flag::register_conditional_shutdown(signal, status, at_once.clone())?;
        flag::register(signal, arrived.clone())?;
    }
    Ok(())
}

/// A path as one word of a command that can be pasted into a shell.
pub(crate) fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// A terminal here always takes them.
pub(crate) fn enable_escape_codes() {}

/// Ctrl-C will pass this command by.
pub(crate) fn shield(command: &mut Command) -> &mut Command {
    command.process_group(0)
}

/// Whether a write may wait for another process to read.
pub(crate) fn has_reader(stream: &impl Handle) -> bool {
    matches!(
        fstat(stream).map(|file| FileType::from_raw_mode(file.st_mode)),
        Ok(FileType::Fifo | FileType::Socket)
    )
}

/// One write, with no buffer and no lock.
pub(crate) fn write(stream: &impl Handle, bytes: &[u8]) -> io::Result<usize> {
    Ok(rustix::io::write(stream, bytes)?)
}

fn facts(file: Metadata) -> FileFacts {
    let id = |file: &Metadata| (file.dev(), file.ino());
    let is_null = fs::metadata("/dev/null").is_ok_and(|null| id(&null) == id(&file));
    FileFacts { id: (!is_null).then(|| id(&file)), is_file: file.is_file(), names: file.nlink() }
}

pub(crate) fn facts_of_path(path: &Path) -> io::Result<FileFacts> {
    fs::metadata(path).map(facts)
}

pub(crate) fn facts_of(stream: &impl Handle) -> io::Result<FileFacts> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata().map(facts)
}

/// Whether this names a file that our caller holds open.
pub(crate) fn is_descriptor(path: &Path) -> bool {
    ["/dev/fd", "/dev/stdin", "/dev/stderr", "/proc"].iter().any(|names| path.starts_with(names))
}

/// Fails unless the new file can be open to just those whom the old one is open to.
pub(crate) fn match_access(new: &File, old: &File) -> io::Result<()> {
    // An access control list is one of the extended attributes.
    let attributes = |file: &File| flistxattr(file, &mut [0u8; 0][..]).unwrap_or(0);
    if attributes(new) != attributes(old) {
        return Err(ErrorKind::Unsupported.into());
    }
    let old = old.metadata()?;
    fchown(new, Some(old.uid()), Some(old.gid()))?;
    new.set_permissions(old.permissions())
}

/// Lets every user run this file or enter this folder.
pub(crate) fn make_runnable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

/// While the line editor reads, it catches SIGINT itself, but notices that only if its own thread is
/// interrupted. This interrupts it, with a signal that it takes for a change of the window's size.
pub(crate) fn wake_line_editor<T>(thread: &JoinHandle<T>) {
    let _ = pthread_kill(thread.as_pthread_t() as Pthread, Signal::SIGWINCH);
}

/// Tells the line editor to put the terminal back as it was, and returns whether it has been told.
pub(crate) fn stop_line_editor<T>(thread: &JoinHandle<T>) -> bool {
    pthread_kill(thread.as_pthread_t() as Pthread, Signal::SIGINT).is_ok()
}
