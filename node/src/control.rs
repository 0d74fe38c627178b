//! One launcher's connection: requests go to the loop, and replies come back.

use std::time::Duration;

use spanlab_proto::wire::control::{Reply, Request};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::sync::mpsc::Sender;
use tokio::sync::oneshot;

use crate::Channel;
use crate::daemon::Event;

/// Returns when the connection ends.
pub(crate) async fn serve(mut channel: Channel<impl AsyncRead + AsyncWrite + Unpin>, events: Sender<Event>) {
    while let Ok(request) = channel.receive().await {
        let patience = match request {
            Request::AwaitLinks(ms) | Request::AwaitEnd(ms) => Some(Duration::from_millis(ms)),
            _ => None,
        };
        let (reply_to, reply) = oneshot::channel();
        let _ = events.send(Event::Request(request, reply_to)).await;
        let reply = match patience {
            Some(patience) => tokio::time::timeout(patience, reply).await.unwrap_or(Ok(Reply::NotYet)),
            None => reply.await,
        };
        let Ok(reply) = reply else { return };
        if channel.send(&reply).await.is_err() {
            return;
        }
    }
}
