//! Refusing work that cannot fit. An allocation that fails aborts the process, and a machine that
//! runs out kills one, so the time to say so is before the work begins.

use anyhow::{Result, bail};
use spanlab_formats::words::grouped;

use super::{FreeMemory, free_to_all, free_to_process};

/// Fails, as bad input, unless the launcher can have so many bytes more than it has now. `what` is
/// the subject of "needs about 3 MiB of memory".
pub(crate) fn ensure_available(bytes: u64, what: &str) -> Result<()> {
    ensure_within(free_to_process().chain(free_to_all()), bytes, what)
}

/// How many bytes more the launcher can have, if the system tells.
pub(crate) fn free_bytes() -> Option<u64> {
    free_to_process().chain(free_to_all()).map(|free| free.bytes).min()
}

/// As [`ensure_available`], for bytes that are spread over many child processes, each with a `ulimit` of its own.
pub(crate) fn ensure_available_to_children(bytes: u64, what: &str) -> Result<()> {
    ensure_within(free_to_all(), bytes, what)
}

fn ensure_within(limits: impl Iterator<Item = FreeMemory>, bytes: u64, what: &str) -> Result<()> {
    match limits.min_by_key(|free| free.bytes) {
        Some(FreeMemory { bytes: free, remedy }) if free < bytes => bail!(
            "{what} needs about {} MiB of memory, but only {} MiB can be had; {remedy}, or try a smaller graph",
            grouped(bytes.div_ceil(1 << 20)),
            grouped(free >> 20),
        ),
        _ => Ok(()),
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux says what memory is left")]
fn a_little_can_be_had_and_a_petabyte_cannot() {
    ensure_available(1 << 20, "this").unwrap();
    let error = ensure_available(1 << 50, "that").unwrap_err().to_string();
    assert!(error.starts_with("that needs about 1,073,741,824 MiB of memory, but only "), "{error}");
}
