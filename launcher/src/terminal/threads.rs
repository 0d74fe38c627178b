//! Starting a thread. `std::thread::spawn` panics if the system refuses one.

use std::thread::{Builder, JoinHandle};

use anyhow::Result;

use super::exit::cluster_failed;
use crate::system::memory;

/// A thread's stack, and what it takes besides to start. It aborts if it gets only the stack.
const THREAD_BYTES: u64 = 3 << 20;

/// `purpose` follows "a thread to".
pub(crate) fn spawn<T: Send + 'static>(
    purpose: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>> {
    let what = format!("a thread to {purpose}");
    memory::ensure_available(THREAD_BYTES, &what)?;
    Builder::new()
        .spawn(work)
        .map_err(|error| cluster_failed(format!("cannot start {what}: {error}; see `ulimit -u`")))
}
