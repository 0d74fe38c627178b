//! Linux and macOS.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use rustix::io::Errno;
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use tokio::net::TcpSocket;
use tokio::signal::unix::{SignalKind, signal};

use super::Socket;

/// Whether a backslash in a command escapes what follows it.
pub(crate) const BACKSLASH_ESCAPES: bool = true;

/// The names that Python may have, the likeliest first.
pub(crate) const PYTHONS: [&str; 3] = ["python3", "python", "py"];

const OWNER_ONLY: u32 = 0o600;

/// Whether this folder of PATH holds a program of this name.
pub(crate) fn is_program(folder: &Path, name: &str) -> bool {
    folder.join(name).is_file()
}

/// Creates a new file that only its owner can open.
pub fn create_private(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(OWNER_ONLY).open(path)
}

/// Shuts everyone but its owner out of a file.
pub fn make_private(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(OWNER_ONLY))
}

/// Lets a restarted node have its port back at once.
pub(crate) fn allow_rebinding(socket: &TcpSocket) -> io::Result<()> {
    socket.set_reuseaddr(true)
}

/// Raises this process's limit on open descriptors as far as it may, and returns the limit.
pub fn raise_descriptor_limit() -> u64 {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    // macOS reports no maximum, and refuses more than this.
    let wanted = maximum.unwrap_or(10_240);
    let current = current.unwrap_or(u64::MAX);
    let raised =
        current < wanted && setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum }).is_ok();
    if raised { wanted } else { current }
}

/// Whether the system refused something for want of processes, threads, open files or memory.
pub fn is_shortage(error: &io::Error) -> bool {
    matches!(Errno::from_io_error(error), Some(Errno::AGAIN | Errno::MFILE | Errno::NFILE | Errno::NOMEM))
}

/// Whether this process ignores a signal, as `nohup` has it ignore SIGHUP. Catching the signal would
/// undo that. Only Linux tells without `unsafe`; elsewhere this is false.
pub fn is_ignored(signal: i32) -> bool {
    if !cfg!(target_os = "linux") {
        return false;
    }
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| (1..=128).contains(&signal) && mask >> (signal - 1) & 1 == 1)
}

/// Calls `stop` with the name of a signal that asks this process to end.
pub(crate) fn on_stop_signals(stop: impl AsyncFn(&str) + Clone + 'static) -> io::Result<()> {
    for (kind, name) in [(SignalKind::interrupt(), "SIGINT"), (SignalKind::terminate(), "SIGTERM")] {
        let mut arrivals = signal(kind)?;
        let stop = stop.clone();
        tokio::task::spawn_local(async move {
            arrivals.recv().await;
            stop(name).await;
        });
    }
    Ok(())
}

/// The connection to the launcher, if it gave one as standard input. Only Linux's does.
#[cfg(target_os = "linux")]
pub(crate) fn inherited_socket() -> io::Result<Option<Box<dyn Socket>>> {
    use std::os::fd::AsFd;

    use rustix::fs::{FileType, fstat};

    let input = io::stdin();
    if FileType::from_raw_mode(fstat(&input)?.st_mode) != FileType::Socket {
        return Ok(None);
    }
    rustix::thread::set_name(c"node")?;
    let socket = std::os::unix::net::UnixStream::from(input.as_fd().try_clone_to_owned()?);
    socket.set_nonblocking(true)?;
    Ok(Some(Box::new(tokio::net::UnixStream::from_std(socket)?)))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn inherited_socket() -> io::Result<Option<Box<dyn Socket>>> {
    Ok(None)
}

/// Has the kernel kill this process when its present parent ends. Only Linux can.
pub(crate) fn die_with_parent() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
    Ok(())
}

/// Child processes, with all that they start. Ctrl-C passes them by, and one call ends them.
pub struct ProcessGroup {
    leader: OnceLock<Pid>,
    /// Leads the group, and kills it when its input ends: that is, when we die, however we do.
    guard: Option<Child>,
}

impl ProcessGroup {
    /// For children that notice our end by themselves.
    pub fn new() -> io::Result<ProcessGroup> {
        Ok(ProcessGroup { leader: OnceLock::new(), guard: None })
    }

    /// A group that cannot outlive this value, or this process.
    pub fn guarded() -> io::Result<ProcessGroup> {
        let mut group = ProcessGroup::new()?;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read -r never; kill -s KILL 0"]);
        // An image may have no shell. There, all ends with the container.
        group.guard =
            match group.spawn(shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null())) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => None,
                other => Some(other?),
            };
        Ok(group)
    }

    /// Starts a member. The first founds the group.
    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let child = command.process_group(Pid::as_raw(self.leader.get().copied())).spawn()?;
        self.leader.get_or_init(|| Pid::from_child(&child));
        Ok(child)
    }

    /// Kills every member. One at least must not have been waited for: an empty group's number may be
    /// given to a stranger.
    pub fn kill(&self) {
        if let Some(&leader) = self.leader.get() {
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        if let Some(mut guard) = self.guard.take() {
            self.kill();
            let _ = guard.wait();
        }
    }
}
