//! The control connections to many nodes, used all at once.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result};
use spanlab_node::Channel;
use spanlab_proto::wire::control::{Reply, Request};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::runtime::{Builder, Runtime};

use crate::terminal::clock::timeout;
use crate::terminal::interrupt::unless_interrupted;

/// The wait for each further reply, once one node has used up the patience of all.
const LAST_CHANCE: Duration = Duration::from_millis(1);

pub(super) struct Connections<S> {
    /// By node. Declared first, since they must be dropped before their runtime.
    pub(super) channels: Vec<Option<Channel<S>>>,
    pub(super) runtime: Runtime,
}

impl<S: AsyncRead + AsyncWrite + Unpin> Connections<S> {
    pub(super) fn new(nodes: usize) -> Result<Self> {
        let runtime =
            Builder::new_current_thread().enable_all().build().context("cannot start the runtime")?;
        Ok(Connections { channels: std::iter::repeat_with(|| None).take(nodes).collect(), runtime })
    }

    /// Sends every request before it reads any reply, so that the nodes work side by side.
    pub(super) fn exchange(
        &mut self,
        requests: &[(usize, Request)],
        patience: Duration,
    ) -> Result<Vec<io::Result<Reply>>> {
        self.send(requests, patience)?;
        self.replies(requests.iter().map(|&(node, _)| node), patience)
    }

    /// A connection that has failed fails again when a reply is due, so that is no error here.
    pub(super) fn send(&mut self, requests: &[(usize, Request)], patience: Duration) -> Result<()> {
        Ok(self.runtime.block_on(unless_interrupted(async {
            for (node, request) in requests {
                if let Some(channel) = &mut self.channels[*node] {
                    let _ = timeout(patience, channel.send(request)).await;
                }
            }
        }))?)
    }

    /// One reply from each of these nodes. After an error a connection is out of step, and of no more use.
    pub(super) fn replies(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        mut patience: Duration,
    ) -> Result<Vec<io::Result<Reply>>> {
        Ok(self.runtime.block_on(unless_interrupted(async {
            let mut replies = Vec::new();
            for node in nodes {
                replies.push(match &mut self.channels[node] {
                    Some(channel) => timeout(patience, channel.receive()).await.unwrap_or_else(|| {
                        patience = LAST_CHANCE;
                        Err(io::ErrorKind::TimedOut.into())
                    }),
                    None => Err(io::ErrorKind::NotConnected.into()),
                });
            }
            replies
        }))?)
    }
}
