//! Signals, `/proc` and shells. A module of tests that uses any of this is marked in `main.rs`.

use std::fs;
use std::process::Command;

pub(crate) use rustix::process::Signal;
use rustix::process::{Pid, kill_process};

use super::{Ended, Running};

pub(crate) fn signal(pid: u32, signal: Signal) {
    kill_process(Pid::from_raw(pid as i32).unwrap(), signal).unwrap();
}

/// A zombie does not count: it only waits for init.
pub(crate) fn is_running(pid: u32) -> bool {
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// Tests that were started with `&` or `nohup` ignore some signals, and so would their children. A
/// child inherits no handler, so one that does nothing gives it the default back.
pub(super) fn restore_signals() {
    for signal in [Signal::INT, Signal::HUP, Signal::TERM].map(Signal::as_raw) {
        if spanlab_node::is_ignored(signal) {
            signal_hook::flag::register(signal, std::sync::Arc::new(false.into())).unwrap();
        }
    }
}

/// The command, after a shell has run this line, such as a `ulimit`.
pub(crate) fn after(line: &str, command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("{line} && exec \"$@\""), "sh"])
        .arg(command.get_program())
        .args(command.get_args());
    shell
}

/// The process ids of a process's children, whichever thread started them.
fn children_of(pid: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten();
    let listed: String =
        threads.filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("children")).ok()).collect();
    listed.split_whitespace().map(|pid| pid.parse().unwrap()).collect()
}

impl Running {
    pub(crate) fn children(&self) -> Vec<u32> {
        children_of(self.pid())
    }

    /// The process ids of a launcher's numbered nodes, by ascending node id.
    pub(crate) fn nodes(&self) -> Vec<u32> {
        let id = |pid: u32| {
            let words = fs::read_to_string(format!("/proc/{pid}/cmdline")).ok()?;
            words.split('\0').find_map(|word| word.strip_prefix("--child=")?.parse::<u32>().ok())
        };
        // The fork server bears the arguments of its latest node, and is the parent of some for a moment.
        let is_server =
            |pid| fs::read_to_string(format!("/proc/{pid}/comm")).is_ok_and(|name| name == "fork-server\n");
        let all = self
            .children()
            .into_iter()
            .flat_map(|pid| if is_server(pid) { children_of(pid) } else { vec![pid] });
        let mut nodes: Vec<_> = all.filter_map(|pid| Some((id(pid)?, pid))).collect();
        nodes.sort_unstable();
        nodes.into_iter().map(|(_, pid)| pid).collect()
    }

    #[track_caller]
    pub(crate) fn stop(self, with: Signal) -> Ended {
        signal(self.pid(), with);
        self.wait_with_input_open()
    }
}
