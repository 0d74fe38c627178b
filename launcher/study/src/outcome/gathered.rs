//! What a cluster gives when it has come to rest.

use std::time::Duration;

use spanlab_proto::model::NodeOutput;
use spanlab_proto::{Damage, Tally};

use crate::judge::{Measures, Timeline};

/// What a cluster holds when it is at rest, and what that cost since the start or the last fault.
pub struct Gathered {
    /// By node; the default for one that is down.
    pub outputs: Vec<NodeOutput>,
    pub damage: Damage,
    /// By node, or empty if the nodes are not the launcher's own processes.
    pub pids: Vec<Option<u32>>,
    pub messages: Tally,
    /// `None` on real nodes.
    pub measures: Option<Measures>,
    pub timeline: Timeline,
    /// Starting and linking the nodes, or applying the fault. `None` if someone else started them.
    pub setup: Option<Duration>,
    /// From the first step, or the fault, to termination or the last change.
    pub algorithm: Duration,
    pub warnings: Vec<String>,
    /// What went wrong on the way, and cannot be seen in the outputs.
    pub violations: Vec<String>,
}

/// A machine that is gone, and the nodes that were running on it.
#[derive(Clone)]
pub struct Loss {
    pub machine: String,
    pub nodes: Vec<usize>,
}
