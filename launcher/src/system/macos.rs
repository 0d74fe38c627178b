//! The limits of macOS, which are far lower than Linux's.

use rustix::process::{Resource::Nproc, getrlimit};

use super::not_linux::ask;
use super::{Allowance, Resource};

fn setting(name: &str) -> Option<u64> {
    ask("/usr/sbin/sysctl", &format!("-n {name}"))?.trim().parse().ok()
}

pub(crate) fn allowance(resource: Resource) -> Option<Allowance> {
    let (limit, used, remedy) = match resource {
        Resource::Processes => (
            setting("kern.maxprocperuid")?.min(getrlimit(Nproc).current.unwrap_or(u64::MAX)),
            ask("/bin/ps", "-x -o pid=")?.lines().count() as u64,
            "Close other programs, raise kern.maxprocperuid with `sudo sysctl` and then `ulimit -u`",
        ),
        Resource::Ports => (
            setting("net.inet.ip.portrange.last")? + 1,
            setting("net.inet.ip.portrange.first")?,
            "Widen their range (`sudo sysctl net.inet.ip.portrange.first=16384`)",
        ),
        Resource::OpenFiles => {
            (setting("kern.maxfiles")?, setting("kern.num_files")?, "Raise kern.maxfiles with `sudo sysctl`")
        }
    };
    Some(Allowance { amount: limit.saturating_sub(used), remedy })
}

pub(crate) fn how_to_open_more_files(needed: u64) -> String {
    format!("`ulimit -n {needed}`, after kern.maxfilesperproc with `sudo sysctl`")
}
