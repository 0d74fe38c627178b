//! What a backend of real nodes must do.

use std::time::Duration;

use anyhow::Result;
use spanlab_proto::wire::control::{Reply, Request};

use spanlab_study::outcome::Loss;

/// Real nodes, wherever they run. Dropping it removes all that it started.
pub(crate) trait Fleet {
    /// Sends each request to its node, and returns the reply or why there is none.
    /// Fails if it knows that a node has died.
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<Result<Reply, String>>>;

    /// Ends a node with SIGKILL.
    fn kill(&mut self, node: usize) -> Result<()>;

    /// Starts a killed node afresh. It answers requests, and waits for [`Request::Start`].
    fn revive(&mut self, node: usize) -> Result<()>;

    /// The slowest heartbeat among the nodes. All of their own waits follow from it.
    fn heartbeat(&self) -> Duration;

    /// The machines that were found to be lost since the last call. Their nodes count as killed.
    fn take_losses(&mut self) -> Vec<Loss> {
        Vec::new()
    }

    /// What the user should know of a verdict on these nodes.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The node's process id, if it is a child of the launcher.
    fn pid(&self, _node: usize) -> Option<u32> {
        None
    }
}
