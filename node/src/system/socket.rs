//! What each system gives a node to reach its parent with.

use tokio::io::{AsyncRead, AsyncWrite};

/// A connection between a launcher and its child, of whatever kind.
pub trait Socket: AsyncRead + AsyncWrite + Unpin {}

impl<S: AsyncRead + AsyncWrite + Unpin> Socket for S {}
