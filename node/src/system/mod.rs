//! All that differs between operating systems. `unix` and `windows` offer the same items.

mod alarm;
mod socket;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix as this;
#[cfg(windows)]
use windows as this;

pub(crate) use alarm::Alarm;
pub use socket::Socket;
pub(crate) use this::{
    BACKSLASH_ESCAPES, PYTHONS, allow_rebinding, die_with_parent, inherited_socket, is_program,
    on_stop_signals,
};
pub use this::{ProcessGroup, create_private, is_ignored, is_shortage, make_private, raise_descriptor_limit};
