//! Questions that take many simulated runs to answer.

pub(crate) mod costs;
pub(crate) mod explore;
pub(crate) mod grading;
pub(crate) mod monitor;
pub(crate) mod play;
pub(crate) mod replay;
pub(crate) mod sweep;
