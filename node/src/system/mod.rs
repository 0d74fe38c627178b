//! All that differs between operating systems. `unix` and `windows` offer the same items.

mod alarm;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use tokio::io::{AsyncRead, AsyncWrite};
#[cfg(unix)]
use unix as this;
#[cfg(windows)]
use windows as this;

pub(crate) use alarm::Alarm;
pub(crate) use this::{
    BACKSLASH_ESCAPES, PYTHONS, allow_rebinding, die_with_parent, inherited_socket, is_program,
    on_stop_signals,
};
pub use this::{ProcessGroup, create_private, is_ignored, is_shortage, make_private, raise_descriptor_limit};

/// A connection between a launcher and its child, of whatever kind.
pub trait Socket: AsyncRead + AsyncWrite + Unpin {}

impl<S: AsyncRead + AsyncWrite + Unpin> Socket for S {}
