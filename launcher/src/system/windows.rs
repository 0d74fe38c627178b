//! Files, streams, processes and limits on Windows.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::windows::fs::OpenOptionsExt;
pub(crate) use std::os::windows::io::AsHandle as Handle;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
use winapi_util::console::Console;
use winapi_util::file::{information, typ};
use windows_permissions::constants::{SeObjectType, SecurityInformation};
use windows_permissions::wrappers::{ConvertSecurityDescriptorToStringSecurityDescriptor, GetSecurityInfo};

use super::not_linux::ask;
use super::{Allowance, FileFacts, Resource};

/// The variable that names the folder for temporary files.
pub(crate) const TEMPORARY_FOLDER: &str = "TMP";

const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

/// The ports that Windows chooses from, unless it was told otherwise.
const DEFAULT_PORTS: u64 = 16_384;

/// When the user asks the launcher to end, it exits with `status` if `at_once` is set, and otherwise
/// sets `arrived`.
pub(crate) fn on_stop_signals(
    at_once: &Arc<AtomicBool>,
    status: i32,
    arrived: &Arc<AtomicBool>,
) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let mut interrupts = ctrl_c()?;
    let mut breaks = ctrl_break()?;
    let mut closings = ctrl_close()?;
    let at_once = at_once.clone();
    let arrived = arrived.clone();
    let listen = async move {
        loop {
            tokio::select! {
                _ = interrupts.recv() => {}
                _ = breaks.recv() => {}
                _ = closings.recv() => {}
            }
            if at_once.load(SeqCst) {
                std::process::exit(status);
            }
            arrived.store(true, SeqCst);
        }
    };
    std::thread::Builder::new().spawn(move || runtime.block_on(listen)).map(drop)
}

/// The older console shows colours and cursor movements as text until it is told.
pub(crate) fn enable_escape_codes() {
    for mut console in [Console::stdout(), Console::stderr()].into_iter().flatten() {
        let _ = console.set_virtual_terminal_processing(true);
    }
}

/// A path, or a program's command, as one word that can be pasted into cmd or PowerShell. They escape
/// a double quote differently, but no path has one, and a program's command takes either kind.
pub(crate) fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "\\/:._-".contains(c));
    if is_plain { text } else { format!("\"{}\"", text.replace('"', "'")) }
}

/// Ctrl-C will pass this command by.
pub(crate) fn shield(command: &mut Command) -> &mut Command {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP)
}

fn as_file(stream: &impl Handle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Whether a write may wait for another process to read.
pub(crate) fn has_reader(stream: &impl Handle) -> bool {
    as_file(stream).and_then(typ).is_ok_and(|kind| kind.is_pipe())
}

/// One write, with no buffer. A console would take the bytes to be in its code page, and garble box
/// lines. The standard library's streams hand it UTF-16, which is right in any.
pub(crate) fn write(stream: &impl Handle, bytes: &[u8]) -> io::Result<usize> {
    let whole = |to: &mut dyn Write| to.write_all(bytes).and_then(|()| to.flush()).map(|()| bytes.len());
    match stream.as_handle() {
        other if !other.is_terminal() => as_file(stream)?.write(bytes),
        console if console.as_raw_handle() == io::stdout().as_raw_handle() => whole(&mut io::stdout()),
        console if console.as_raw_handle() == io::stderr().as_raw_handle() => whole(&mut io::stderr()),
        _ => as_file(stream)?.write(bytes),
    }
}

pub(crate) fn facts_of_path(path: &Path) -> io::Result<FileFacts> {
    facts_of(&File::options().access_mode(0).open(path)?)
}

pub(crate) fn facts_of(stream: &impl Handle) -> io::Result<FileFacts> {
    let file = as_file(stream)?;
    if !typ(&file)?.is_disk() {
        return Ok(FileFacts { id: None, is_file: false, names: 1 });
    }
    let file = information(&file)?;
    let id = Some((file.volume_serial_number(), file.file_index()));
    Ok(FileFacts { id, is_file: true, names: file.number_of_links() })
}

/// No path names a file that our caller holds open.
pub(crate) fn is_descriptor(_: &Path) -> bool {
    false
}

/// Fails unless the new file is open to just those whom the old one is open to.
pub(crate) fn match_access(new: &File, old: &File) -> io::Result<()> {
    let parts = SecurityInformation::Owner | SecurityInformation::Dacl;
    let access = |file: &File| {
        let descriptor = GetSecurityInfo(file, SeObjectType::SE_FILE_OBJECT, parts)?;
        ConvertSecurityDescriptorToStringSecurityDescriptor(&descriptor, parts)
    };
    if access(new)? == access(old)? { Ok(()) } else { Err(ErrorKind::Unsupported.into()) }
}

/// A file has no mode here, and Docker makes all that it copies runnable.
pub(crate) fn make_runnable(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Only memory bounds processes and handles.
pub(crate) fn allowance(resource: Resource) -> Option<Allowance> {
    (resource == Resource::Ports).then(|| {
        // Its words are in the user's language, but the last is always the number of ports.
        let range = ask("netsh", "int ipv4 show dynamicport tcp").unwrap_or_default();
        Allowance {
            amount: range.split_whitespace().last().and_then(|last| last.parse().ok()).unwrap_or(DEFAULT_PORTS),
            remedy: "Widen their range (`netsh int ipv4 set dynamicport tcp start=16384 num=49152` as administrator)",
        }
    })
}

pub(crate) fn how_to_open_more_files(_needed: u64) -> String {
    "Windows has no way to".into()
}

/// There is no need, since a shell here sets the console's mode itself.
pub(crate) fn stop_line_editor<T>(_: &std::thread::JoinHandle<T>) -> bool {
    false
}

/// The line editor catches no signals here.
pub(crate) fn wake_line_editor<T>(_: &std::thread::JoinHandle<T>) {}
