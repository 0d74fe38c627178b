//! Exit statuses. An error is bad input unless it is one of the three types here, or a shortage of the machine's.

use std::process::ExitCode;

pub(crate) use spanlab_study::error::{ClusterFailed, Interrupted, OwnFailure, cluster_failed, own_failure};

pub(crate) const INTERRUPTED: u8 = 130;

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

/// Keeps an error's words and gives it status 2, which is the released status of an `up` that cannot begin.
pub(crate) fn as_refusal(error: anyhow::Error) -> anyhow::Error {
    anyhow::anyhow!("{error:#}")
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
