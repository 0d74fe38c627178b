//! Windows.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::{Mutex, PoisonError};

use tokio::net::TcpSocket;
use tokio::signal::windows::{ctrl_break, ctrl_c};
use win32job::{ExtendedLimitInfo, Job};
use windows_permissions::constants::{AccessRights, SeObjectType, SecurityInformation};
use windows_permissions::utilities::current_process_sid;
use windows_permissions::wrappers::SetSecurityInfo;
use windows_permissions::{LocalBox, SecurityDescriptor};

use super::Socket;

/// A backslash in a command is part of a path.
pub(crate) const BACKSLASH_ESCAPES: bool = false;

/// The names that Python may have, the likeliest first.
pub(crate) const PYTHONS: [&str; 3] = ["python", "py", "python3"];

/// What a disk says that has no access lists, as a memory stick may.
const ERROR_INVALID_FUNCTION: i32 = 1;
const ERROR_NOT_SUPPORTED: i32 = 50;

const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

/// Whether this folder of PATH holds a program of this name. The `python` that comes with Windows, in
/// WindowsApps, only opens the Store.
pub(crate) fn is_program(folder: &Path, name: &str) -> bool {
    !folder.ends_with("WindowsApps") && folder.join(format!("{name}.exe")).is_file()
}

/// Creates a new file that only its owner can open.
pub fn create_private(path: &Path) -> io::Result<File> {
    let access = AccessRights::GenericWrite | AccessRights::WriteDac;
    // Shared with nobody, so that nobody can open it before it is private.
    let mut file =
        File::options().write(true).create_new(true).access_mode(access.bits()).share_mode(0).open(path)?;
    admit_only_us(&mut file).map(|()| file)
}

/// Shuts everyone but its owner out of a file.
pub fn make_private(path: &Path) -> io::Result<()> {
    let access = AccessRights::ReadControl | AccessRights::WriteDac;
    admit_only_us(&mut File::options().access_mode(access.bits()).open(path)?)
}

fn admit_only_us(file: &mut File) -> io::Result<()> {
    // A list that inherits nothing, and whose one entry allows this user everything.
    let list: LocalBox<SecurityDescriptor> = format!("D:P(A;;FA;;;{})", *current_process_sid()?).parse()?;
    let part = SecurityInformation::Dacl | SecurityInformation::ProtectedDacl;
    match SetSecurityInfo(file, SeObjectType::SE_FILE_OBJECT, part, None, None, list.dacl(), None) {
        Err(error) if matches!(error.raw_os_error(), Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED)) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Windows gives a restarted node its port back unasked. SO_REUSEADDR would let it take a running node's.
pub(crate) fn allow_rebinding(_: &TcpSocket) -> io::Result<()> {
    Ok(())
}

/// Returns the limit on a process's handles, which cannot be raised.
pub fn raise_descriptor_limit() -> u64 {
    1 << 24
}

/// Whether this process ignores a signal. Windows never delivers one that is ignored.
pub fn is_ignored(_signal: i32) -> bool {
    false
}

/// Calls `stop` with the name of a key that asks this process to end.
pub(crate) fn on_stop_signals(stop: impl AsyncFn(&str) + Clone + 'static) -> io::Result<()> {
    let mut interrupts = ctrl_c()?;
    let mut breaks = ctrl_break()?;
    tokio::task::spawn_local(async move {
        let name = tokio::select! {
            _ = interrupts.recv() => "Ctrl-C",
            _ = breaks.recv() => "Ctrl-Break",
        };
        stop(name).await;
    });
    Ok(())
}

pub(crate) fn inherited_socket() -> io::Result<Option<Box<dyn Socket>>> {
    Ok(None)
}

/// The launcher's job object sees to that.
pub(crate) fn die_with_parent() -> io::Result<()> {
    Ok(())
}

/// Child processes, with all that they start. Ctrl-C passes them by, and one call ends them.
///
/// It is a job object. Windows kills its members when its handle is closed, as it is when we die.
pub struct ProcessGroup(Mutex<Option<Job>>);

impl ProcessGroup {
    /// For children that notice our end by themselves. Here a guard costs nothing, so they have one too.
    pub fn new() -> io::Result<ProcessGroup> {
        ProcessGroup::guarded()
    }

    /// A group that cannot outlive this value, or this process.
    pub fn guarded() -> io::Result<ProcessGroup> {
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close())?;
        Ok(ProcessGroup(Some(job).into()))
    }

    /// Starts a member.
    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let job = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let job = job.as_ref().ok_or_else(|| io::Error::other("its group has been killed"))?;
        let mut child = command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()?;
        match job.assign_process(child.as_raw_handle() as isize) {
            // A process that has already ended cannot join.
            Err(error) if child.try_wait()?.is_none() => {
                let _ = (child.kill(), child.wait());
                Err(error.into())
            }
            _ => Ok(child),
        }
    }

    /// Kills every member.
    pub fn kill(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Whether the system refused something for want of processes, threads, open files or memory.
pub fn is_shortage(error: &io::Error) -> bool {
    const TOO_MANY_OPEN_FILES: i32 = 4;
    const NO_SYSTEM_RESOURCES: i32 = 1450;
    const COMMITMENT_LIMIT: i32 = 1455;
    const NOT_ENOUGH_QUOTA: i32 = 1816;
    let codes = [TOO_MANY_OPEN_FILES, NO_SYSTEM_RESOURCES, COMMITMENT_LIMIT, NOT_ENOUGH_QUOTA];
    error.kind() == io::ErrorKind::OutOfMemory
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}
