//! Exit statuses. An error is bad input unless it is one of the two types here.

use std::fmt;
use std::process::ExitCode;

pub(crate) const INTERRUPTED: u8 = 130;

/// The cluster failed or timed out.
#[derive(Debug)]
pub(crate) struct ClusterFailed(pub(crate) String);

/// SIGINT, SIGTERM or SIGHUP arrived.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl fmt::Display for ClusterFailed {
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
impl std::error::Error for Interrupted {}

pub(crate) fn cluster_failed(why: impl Into<String>) -> anyhow::Error {
    ClusterFailed(why.into()).into()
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

pub(crate) fn of_error(error: &anyhow::Error) -> ExitCode {
    ExitCode::from(match () {
        () if error.is::<Interrupted>() => INTERRUPTED,
        () if error.is::<ClusterFailed>() => 3,
        () => 2,
    })
}
