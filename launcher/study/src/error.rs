//! The failures that are not bad input. The launcher gives each its exit status.

use std::fmt;

/// The cluster failed or timed out.
#[derive(Debug)]
pub struct ClusterFailed(pub String);

/// We or the machine failed. Unlike a cluster that failed, this is never a finding about an algorithm.
#[derive(Debug)]
pub struct OwnFailure(String);

/// The user has asked for the work to stop.
#[derive(Debug)]
pub struct Interrupted;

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

pub fn cluster_failed(why: impl Into<String>) -> anyhow::Error {
    ClusterFailed(why.into()).into()
}

pub fn own_failure(why: impl Into<String>) -> anyhow::Error {
    OwnFailure(why.into()).into()
}
