//! Exit statuses. An error is bad input unless it is one of the types here, or a shortage of the machine's.

use std::fmt;
use std::process::ExitCode;

pub(crate) const INTERRUPTED: u8 = 130;

/// The cluster failed or timed out.
#[derive(Debug)]
pub(crate) struct ClusterFailed(pub(crate) String);

/// We or the machine failed. Unlike a cluster that failed, this is never a finding about an algorithm.
#[derive(Debug)]
pub(crate) struct OwnFailure(String);

/// SIGINT, SIGTERM or SIGHUP arrived.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl fmt::Display for ClusterFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Display for OwnFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for ClusterFailed {}
impl std::error::Error for OwnFailure {}
impl std::error::Error for Interrupted {}

pub(crate) fn cluster_failed(why: impl Into<String>) -> anyhow::Error {
    ClusterFailed(why.into()).into()
}

pub(crate) fn own_failure(why: impl Into<String>) -> anyhow::Error {
    OwnFailure(why.into()).into()
}

/// As [`Result::and`], but if both have failed, the second error is told rather than lost.
pub(crate) fn both<T>(first: anyhow::Result<()>, second: anyhow::Result<T>) -> anyhow::Result<T> {
    if let (Err(_), Err(error)) = (&first, &second) {
        say!("error: {error:#}");
    }
    first.and(second)
}

pub(crate) fn of_verdict(passed: bool) -> ExitCode {
    ExitCode::from(u8::from(!passed))
}

/// Whether the system refused us a process, a thread, an open file or memory.
pub(crate) fn is_shortage(error: &anyhow::Error) -> bool {
    error.chain().filter_map(|cause| cause.downcast_ref()).any(spanlab_node::is_shortage)
}

pub(crate) fn of_error(error: &anyhow::Error) -> ExitCode {
    if error.is::<Interrupted>() {
        ExitCode::from(INTERRUPTED)
    } else if error.is::<ClusterFailed>() || error.is::<OwnFailure>() || is_shortage(error) {
        ExitCode::from(3)
    } else {
        ExitCode::from(2)
    }
}
